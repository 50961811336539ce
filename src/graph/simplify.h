/*
 * simplify.h
 *		Turns rows of two node numbers into a simple graph and a count of rows for each edge.
 */
#ifndef SMCS_SIMPLIFY_H
#define SMCS_SIMPLIFY_H

#include "graph/keyed_graph.h"

/*
 * Fills all of `result` but its keys, and frees the rows, none of which is a self-loop.  Lists are
 * sorted, and usual_rows is the most common count.  Takes O(n + rows) time.
 */
extern void simplify_rows(KeyedGraph *result, int32 node_count, Edge *rows, int64 row_count);

#endif
