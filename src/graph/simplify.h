/*
 * simplify.h
 *		Turns rows of two node numbers into a simple graph and a count of rows for each edge.
 */
#ifndef SMCS_SIMPLIFY_H
#define SMCS_SIMPLIFY_H

#include "graph/keyed_graph.h"

/*
 * Fills all of `result` but its keys, and frees the rows: Edges, none of which is a self-loop.  If
 * there is a `rank`, which is freed too, an end stands for the node rank[end].
 */
extern void simplify_rows(KeyedGraph *result, Spill *spill, int32 node_count, Spool *rows,
						  int32 *rank);

#endif
