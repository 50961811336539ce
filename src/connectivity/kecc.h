/*
 * kecc.h
 *		The maximal k-edge-connected subgraphs of a graph, for one k.
 */
#ifndef SMCS_KECC_H
#define SMCS_KECC_H

#include "graph/graph.h"

/*
 * Sets label[u] to one node of u's maximal k-edge-connected subgraph, the same for all of its
 * nodes; a node in none is its own label.  k is at least 1.  Parallel edges count, so a caller may
 * contract nodes.  Lists need not be sorted.  Frees all that it allocates.
 */
extern void kecc_label(const Graph *graph, int32 k, int32 *label);

#endif
