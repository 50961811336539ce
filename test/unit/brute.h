/*
 * brute.h
 *		Right answers for small graphs, from the definitions, sharing no code with the product.
 *
 * Parallel edges count.  A node set's connectivity is the fewest edges whose removal disconnects
 * the subgraph that it induces, and 0 for fewer than two nodes.
 */
#ifndef SMCS_BRUTE_H
#define SMCS_BRUTE_H

#include "graph/graph.h"

#define BRUTE_MAX_NODES 16

/*
 * The connectivity of every node set, indexed by its bit mask, by trying every cut.  Takes O(3^n)
 * time: about a millisecond at 11 nodes.  The caller frees the result.
 */
extern int32 *brute_all_connectivities(const Graph *graph);

/* One set's connectivity by Stoer and Wagner's minimum cut, in O(count^3).  No node repeats. */
extern int32 brute_connectivity(const Graph *graph, const int32 *nodes, int32 count);

/*
 * Sets label[u] to the lowest node of u's maximal k-edge-connected subgraph, or to u if it is in
 * none, by splitting at minimum cuts.  Takes O(n^4): for up to about a hundred nodes.
 */
extern void brute_kecc_label(const Graph *graph, int32 k, int32 *label);

/*
 * result[u * node_count + v] is the highest connectivity of a set that holds u and v, which may be
 * the same node.  Takes O(n^4) for all k together.  The caller frees the result.
 */
extern int32 *brute_pair_connectivities(const Graph *graph);

#endif
