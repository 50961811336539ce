/*
 * subgraph.c
 *		smcs_subgraph and smcs_describe, with which users check an answer.
 */
#include "api/subgraph.h"

#include "connectivity/measures.h"

bool
call_open_subgraph(Call *call, Subgraph *subgraph)
{
	KeyList ids = arg_ids(call, 1, "nodes");

	if (arg_is_null(call, 0) || arg_is_null(call, 1))
		return false;
	if (ids.count == 0)
		reject_argument("nodes", "must hold at least one node");
	call_open(call);
	subgraph->nodes = call_find_listed(call, ids, "nodes", &subgraph->isolated);
	subgraph->graph =
		induced_subgraph(graph_index_view(call->index, NO_COMPONENT), subgraph->nodes);
	return true;
}

static void
list_subgraph(Call *call)
{
	Subgraph subgraph;

	if (!call_open_subgraph(call, &subgraph))
		return;
	for (int32 u = 0; u < subgraph.graph.node_count; u++)
	{
		NodeList neighbors = graph_neighbors(&subgraph.graph, u);

		for (int32 i = 0; i < neighbors.count && neighbors.nodes[i] < u; i++)
			call_emit_edge(call, subgraph.nodes.nodes[u], subgraph.nodes.nodes[neighbors.nodes[i]],
						   0);
	}
}
SQL_FUNCTION(smcs_subgraph, list_subgraph);

static int32
min_degree(const Graph *graph)
{
	int32 least = PG_INT32_MAX;

	for (int32 node = 0; node < graph->node_count; node++)
		least = Min(least, graph_neighbors(graph, node).count);
	return least;
}

static void
emit_description(Call *call, const Subgraph *subgraph)
{
	const Graph *graph = &subgraph->graph;
	bool has_isolated = subgraph->isolated.count > 0;
	int64 nodes = (int64) graph->node_count + subgraph->isolated.count;
	int64 edges = graph->offsets[graph->node_count] / 2;
	double density = nodes < 2 ? 0 : 2.0 * (double) edges / (double) (nodes * (nodes - 1));
	Datum values[] = {Int64GetDatum(nodes), Int64GetDatum(edges), Float8GetDatum(density),
					  Int32GetDatum(has_isolated ? 0 : min_degree(graph)),
					  Int32GetDatum(has_isolated ? 0 : edge_connectivity(graph))};

	call_emit(call, values, NULL);
}

static void
describe(Call *call)
{
	Subgraph subgraph;

	if (call_open_subgraph(call, &subgraph))
		emit_description(call, &subgraph);
}
SQL_FUNCTION(smcs_describe, describe);
