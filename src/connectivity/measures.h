/*
 * measures.h
 *		The subgraph that a set of nodes induces, and its measures.
 */
#ifndef SMCS_MEASURES_H
#define SMCS_MEASURES_H

#include "graph/view.h"

/* The nodes are distinct and ascending; node i of the result is nodes[i].  Lists are sorted. */
extern Graph induced_subgraph(GraphView *view, NodeList nodes);

/* The fewest edges whose removal disconnects a simple graph; 0 for fewer than two nodes. */
extern int32 edge_connectivity(const Graph *graph);

/* 0 for a graph with no nodes. */
extern int32 least_degree(const Graph *graph);

/* True if any simple graph of this size has its least degree as connectivity (Chartrand 1966). */
static inline bool
degree_is_connectivity(int32 least, int32 node_count)
{
	return least >= node_count / 2;
}

#endif
