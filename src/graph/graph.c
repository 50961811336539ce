/*
 * graph.c
 *		An undirected graph in adjacency arrays.
 */
#include "graph/graph.h"

/* Each list is in the order of the edges.  Takes O(n + m) time. */
Graph
graph_from_edges(int32 node_count, const Edge *edges, int64 edge_count)
{
	int64 *offsets = NEW_ZEROED(int64, (size_t) node_count + 1);
	int32 *neighbors = NEW_ARRAY(int32, 2 * edge_count);

	for (int64 i = 0; i < edge_count; i++)
	{
		check_interrupts_at(i);
		if (++offsets[edges[i].u] > PG_INT32_MAX || ++offsets[edges[i].v] > PG_INT32_MAX)
			smcs_fail(FAILURE_LIMIT, "more than %d edges meet at one node or component",
					  PG_INT32_MAX);
	}
	for (int32 node = 0; node < node_count; node++)
		offsets[node + 1] += offsets[node];

	/* Each offset moves from the end of its list to the start. */
	for (int64 i = edge_count - 1; i >= 0; i--)
	{
		Edge edge = edges[i];

		check_interrupts_at(i);
		neighbors[--offsets[edge.u]] = edge.v;
		neighbors[--offsets[edge.v]] = edge.u;
	}
	return (Graph){node_count, offsets, neighbors};
}

void
graph_free(Graph *graph)
{
	smcs_free(graph->offsets);
	smcs_free(graph->neighbors);
	*graph = (Graph){0};
}
