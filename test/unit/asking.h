/*
 * asking.h
 *		Asks for minimal and smallest answers on a test graph, in that graph's own node numbers.
 */
#ifndef SMCS_ASKING_H
#define SMCS_ASKING_H

#include "smallest/smallest.h"

/* An index in which each node's id is its number in the graph. */
extern GraphIndex *index_of_graph(const Graph *graph);

/*
 * minimal_search with ids for the query, the avoided nodes and the answer.  Each given node has an
 * edge, and the query may repeat one.  Fails if the search keeps memory or its nodes don't ascend.
 */
extern Community ask_minimal(GraphIndex *index, NodeList query, MinimalOptions options);

/* Likewise smallest_search. */
extern Smallest ask_smallest(GraphIndex *index, NodeList query, SmallestOptions options);

/*
 * The body of an oracle program, given a file of edges.  Each line of its input is three options,
 * the number of query nodes, these, and any avoided nodes.
 */
typedef void (*LineAnswerer)(GraphIndex *index, const int32 *options, NodeList query,
							 NodeList avoid);
extern int answer_lines(const char *path, LineAnswerer answer);

/* Ends a line with the connectivity and the nodes. */
extern void print_community(Community community);

/* One with no limit. */
extern Budget *new_budget(void);

/* The nodes whose bits are set, written into `nodes`. */
extern NodeList list_of(uint32 set, int32 *nodes);

#endif
