/*
 * asking.h
 *		Asks for minimal answers on a test graph, in that graph's own node numbers.
 */
#ifndef SMCS_ASKING_H
#define SMCS_ASKING_H

#include "minimal/minimal.h"

/* An index in which each node's id is its number in the graph. */
extern GraphIndex *index_of_graph(const Graph *graph);

/*
 * minimal_search with ids for the query, the avoided nodes and the answer.  Each given node has an
 * edge, and the query may repeat one.  Fails if the search keeps memory or its nodes don't ascend.
 */
extern Community ask_minimal(GraphIndex *index, NodeList query, MinimalOptions options);

#endif
