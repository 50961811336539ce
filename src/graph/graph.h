/*
 * graph.h
 *		An undirected graph in adjacency arrays.
 */
#ifndef SMCS_GRAPH_H
#define SMCS_GRAPH_H

#include "graph/runtime.h"

#define NO_NODE (-1)
#define MAX_NODES 1000000000
#define MAX_DEGREE ((1 << 28) - 1)

/*
 * Nodes are numbered from 0.  Every edge is listed at both ends: u's neighbours are
 * neighbors[offsets[u]] up to, but without, neighbors[offsets[u + 1]].
 */
typedef struct Graph
{
	int32 node_count;
	int64 *offsets;
	int32 *neighbors;
} Graph;

typedef struct Edge
{
	int32 u;
	int32 v;
} Edge;

typedef struct NodeList
{
	const int32 *nodes;
	int32 count;
} NodeList;

static inline NodeList
graph_neighbors(const Graph *graph, int32 node)
{
	int64 start = graph->offsets[node];

	return (NodeList){graph->neighbors + start, (int32) (graph->offsets[node + 1] - start)};
}

/* Lists the edges, none a self-loop, at both ends.  Repeats are kept and lists are not sorted. */
extern Graph graph_from_edges(int32 node_count, const Edge *edges, int64 edge_count);
extern void graph_free(Graph *graph);

#endif
