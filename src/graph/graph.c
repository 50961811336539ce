/*
 * graph.c
 *		An undirected graph in adjacency arrays.
 */
#include "graph/graph.h"

#include "graph/scatter.h"

/* Each list is in the order of the edges.  Takes O(n + m) time. */
Graph
graph_from_edges(int32 node_count, const Edge *edges, int64 edge_count)
{
	Graph graph = {node_count, NEW_ZEROED(int64, (size_t) node_count + 1),
				   NEW_ARRAY(int32, 2 * edge_count)};
	int64 *cursors = graph.offsets + 1;
	Scatter scatter;

	for (int64 i = 0; i < edge_count; i++)
	{
		check_interrupts_at(i);
		if (++cursors[edges[i].u] > PG_INT32_MAX || ++cursors[edges[i].v] > PG_INT32_MAX)
			smcs_fail(FAILURE_LIMIT, "more than %d edges meet at one node or component",
					  PG_INT32_MAX);
	}
	lengths_to_starts(cursors, node_count);
	scatter_begin(&scatter, cursors, graph.neighbors);
	for (int64 i = 0; i < edge_count; i++)
	{
		scatter_append(&scatter, edges[i].u, edges[i].v);
		scatter_append(&scatter, edges[i].v, edges[i].u);
	}
	scatter_flush(&scatter);
	return graph;
}

void
graph_free(Graph *graph)
{
	smcs_free(graph->offsets);
	smcs_free(graph->neighbors);
	*graph = (Graph){0};
}
