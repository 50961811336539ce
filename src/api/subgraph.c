/*
 * subgraph.c
 *		smcs_subgraph, smcs_describe and smcs_cut, with which users check an answer.
 */
#include "api/subgraph.h"

#include "connectivity/measures.h"
#include "connectivity/minimum_cut.h"
#include "graph/sort.h"

bool
call_open_nodes(Call *call, NodeList *nodes, KeyList *isolated)
{
	KeyList ids = arg_ids(call, 1, "nodes");

	if (arg_is_null(call, 0) || arg_is_null(call, 1))
		return false;
	if (ids.count == 0)
		reject_argument("nodes", "must hold at least one node");
	call_open(call);
	*nodes = call_find_listed(call, ids, "nodes", isolated);
	return true;
}

bool
call_open_subgraph(Call *call, Subgraph *subgraph)
{
	if (!call_open_nodes(call, &subgraph->nodes, &subgraph->isolated))
		return false;
	subgraph->graph =
		induced_subgraph(graph_index_view(call->index, NO_COMPONENT), subgraph->nodes);
	return true;
}

Edge *
edges_in_order(const Graph *graph, const int32 *order, int64 *edge_count)
{
	int32 *position = NEW_ARRAY(int32, graph->node_count);
	int32 *later = NEW_ARRAY(int32, graph->node_count);
	Edge *edges = NEW_ARRAY(Edge, graph->offsets[graph->node_count] / 2);

	*edge_count = 0;
	for (int32 i = 0; i < graph->node_count; i++)
		position[order[i]] = i;
	for (int32 u = 0; u < graph->node_count; u++)
	{
		NodeList neighbors = graph_neighbors(graph, order[u]);
		int32 count = 0;

		CHECK_FOR_INTERRUPTS();
		for (int32 i = 0; i < neighbors.count; i++)
			if (position[neighbors.nodes[i]] > u)
				later[count++] = position[neighbors.nodes[i]];
		sort_nodes(later, count);
		for (int32 i = 0; i < count; i++)
			edges[(*edge_count)++] = (Edge){u, later[i]};
	}
	return edges;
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

static void
emit_description(Call *call, const Subgraph *subgraph)
{
	const Graph *graph = &subgraph->graph;
	bool has_isolated = subgraph->isolated.count > 0;
	int64 nodes = (int64) graph->node_count + subgraph->isolated.count;
	int64 edges = graph->offsets[graph->node_count] / 2;
	double density = nodes < 2 ? 0 : 2.0 * (double) edges / (double) (nodes * (nodes - 1));
	Datum values[] = {Int64GetDatum(nodes), Int64GetDatum(edges), Float8GetDatum(density),
					  Int32GetDatum(has_isolated ? 0 : least_degree(graph)),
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

/* Nodes are numbered by id first, so that the choice among cuts depends on the subgraph alone. */
static int32
emit_cut(Call *call, Subgraph *subgraph)
{
	int32 *order = call_order_by_id(call, subgraph->nodes);
	int64 edge_count;
	Edge *edges = edges_in_order(&subgraph->graph, order, &edge_count);
	Graph graph;
	Cut cut;

	graph_free(&subgraph->graph);
	graph = graph_from_edges(subgraph->nodes.count, edges, edge_count);
	cut = minimum_cut(&graph);
	for (int64 i = 0; cut.edge_count > 0 && i < edge_count; i++)
	{
		int32 source = cut.on_smaller_side[edges[i].u] ? edges[i].u : edges[i].v;
		int32 target = cut.on_smaller_side[edges[i].u] ? edges[i].v : edges[i].u;

		check_interrupts_at(i);
		if (cut.on_smaller_side[source] && !cut.on_smaller_side[target])
		{
			Datum values[] = {call_node(call, subgraph->nodes.nodes[order[source]]),
							  call_node(call, subgraph->nodes.nodes[order[target]])};

			call_emit(call, values, NULL);
		}
	}
	return cut.edge_count;
}

static void
list_cut(Call *call)
{
	Subgraph subgraph;

	if (!call_open_subgraph(call, &subgraph))
		return;
	if (subgraph.nodes.count + subgraph.isolated.count == 1)
		call_no_answer(call, "a single node has no cut");
	else if (subgraph.isolated.count > 0 || emit_cut(call, &subgraph) == 0)
		call_no_answer(call, "the nodes are not connected, so no edge need be cut");
}
SQL_FUNCTION(smcs_cut, list_cut);
