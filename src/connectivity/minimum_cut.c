/*
 * minimum_cut.c
 *		One of the smallest sets of edges whose removal disconnects a graph.
 *
 * The edge connectivity is found first.  Most often a node has just that many edges, and they are a
 * minimum cut.  Otherwise each node in turn is linked to those before it by one path more than the
 * connectivity, and the first that falls short shows a cut.
 */
#include "connectivity/minimum_cut.h"

#include "connectivity/local_flow.h"
#include "connectivity/measures.h"

/* Nodes take their turns breadth first, so that each is next to a sink and its paths are short. */
static void
mark_side_by_flow(const Graph *graph, int32 connectivity, bool *on_side)
{
	int32 count = graph->node_count;
	bool *present = memset(NEW_ARRAY(bool, count), true, count);
	bool *queued = NEW_ZEROED(bool, count);
	int32 *queue = NEW_ZEROED(int32, count);
	Network *network = network_create(graph, present, connectivity + 1);
	int32 queued_count = 1;
	int32 next = 0;

	network_reset(network, 0);
	queued[0] = true;
	do
	{
		NodeList list = graph_neighbors(graph, queue[next++]);

		for (int32 i = 0; i < list.count; i++)
			if (!queued[list.nodes[i]])
			{
				queued[list.nodes[i]] = true;
				queue[queued_count++] = list.nodes[i];
			}
		if (next == queued_count)
			smcs_fail(FAILURE_INTERNAL, "found no cut of %d edges", connectivity);
	} while (network_link(network, queue[next], PG_INT64_MAX) == LINKED);

	memset(on_side, network->side.count > count / 2, count);
	for (int32 i = 0; i < network->side.count; i++)
		on_side[network->side.nodes[i]] = network->side.count <= count / 2;
	network_free(network);
	smcs_free(queue);
	smcs_free(queued);
	smcs_free(present);
}

/* Takes edge_connectivity's time, and at most one search of the graph for each of k n paths. */
Cut
minimum_cut(const Graph *graph)
{
	Cut cut = {edge_connectivity(graph)};

	if (cut.edge_count == 0)
		return cut;
	cut.on_smaller_side = NEW_ZEROED(bool, graph->node_count);
	for (int32 node = 0; node < graph->node_count; node++)
		if (graph_neighbors(graph, node).count == cut.edge_count)
		{
			cut.on_smaller_side[node] = true;
			return cut;
		}
	mark_side_by_flow(graph, cut.edge_count, cut.on_smaller_side);
	return cut;
}
