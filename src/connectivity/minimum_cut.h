/*
 * minimum_cut.h
 *		One of the smallest sets of edges whose removal disconnects a graph.
 */
#ifndef SMCS_MINIMUM_CUT_H
#define SMCS_MINIMUM_CUT_H

#include "graph/graph.h"

typedef struct Cut
{
	int32 edge_count;      /* the graph's edge connectivity */
	bool *on_smaller_side; /* by node; NULL if edge_count is 0 */
} Cut;

/* The graph is simple. */
extern Cut minimum_cut(const Graph *graph);

#endif
