/*
 * search_space.h
 *		The part of the graph in which a query's answers of some connectivity lie.
 */
#ifndef SMCS_SEARCH_SPACE_H
#define SMCS_SEARCH_SPACE_H

#include "index/graph_index.h"

/*
 * A view of the k-edge-connected component around `component`, whose connectivity is at least k,
 * without the avoided nodes.  With none of those in it, it is k-edge-connected.
 */
typedef struct SearchSpace
{
	GraphView *view;
	GraphView *whole; /* the same with the avoided nodes; equal to `view` if it has none */
} SearchSpace;

extern SearchSpace search_space_open(GraphIndex *index, int32 component, int32 k, NodeList avoid);
extern void search_space_close(SearchSpace *space);

#endif
