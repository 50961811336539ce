/*
 * grow.h
 *		Grows a set of nodes greedily into a k-edge-connected candidate.
 */
#ifndef SMCS_GROW_H
#define SMCS_GROW_H

#include "search/selection.h"

/* How a node's claims to join are weighed. */
typedef struct Taste
{
	int32 service; /* for each short member that it would serve */
	int32 support; /* for each member neighbour, up to k */
	int32 degree;  /* for each doubling of its degree in the graph */
	int32 noise;   /* at most this much is added at random */
} Taste;

/*
 * Adds members until some of them are a k-edge-connected set that holds the query nodes, and puts
 * those in `candidate`.  Returns false if there would be more than `bound` members first, or if
 * the vicinity lists no further neighbour.
 */
extern bool grow(Selection *selection, Taste taste, int32 bound, NodeSet *candidate);

/* Adds up to `count` of the members' neighbours, those with the most links first. */
extern void add_best_linked(Selection *selection, int32 count);

#endif
