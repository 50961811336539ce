/*
 * peeling.h
 *		A graph's cores, as the order in which repeatedly removing a lightest node takes it apart.
 */
#ifndef SMCS_PEELING_H
#define SMCS_PEELING_H

#include "graph/spooled_graph.h"

/*
 * Shell k is the nodes whose core number is k.  Each edge is listed once, at its earlier end, so a
 * node of shell k lists at most k.
 */
typedef struct Peeling
{
	int32 max_core;
	int32 *shell_start; /* shell k has the positions from shell_start[k] up to shell_start[k + 1] */
	int32 *order;       /* the node at each position */
	int32 *later_count; /* by position: how many of the node's neighbours come after it */
	int32 *later;       /* those neighbours, one position's after another's */
	Spool *spooled_later; /* the same, in place of `later` */
} Peeling;

/* Core decomposition of a simple graph, in O(n + m) time. */
extern Peeling peel_graph(const Graph *graph);

/*
 * The same, with `spooled_later`.  If all lists fit in memory at once, they are left in `whole`.
 * If not, `whole` has no offsets, and the shells are only nearly the cores: a node may be in a
 * higher shell than its own, and one that comes after all its neighbours may be left out.
 */
extern Peeling peel_spooled_graph(const SpooledGraph *graph, Graph *whole);

extern void peeling_free(Peeling *peeling);

#endif
