/*
 * grow.h
 *		Grows a set of nodes greedily into a k-edge-connected candidate.
 */
#ifndef SMCS_GROW_H
#define SMCS_GROW_H

#include "search/selection.h"

/*
 * Adds members until some of them are a k-edge-connected set that holds the query nodes, and puts
 * those in `candidate`.  Returns false if there would be more than `bound` members first, or if
 * the vicinity lists no further neighbour.
 */
extern bool grow(Selection *selection, int32 bound, NodeSet *candidate);

/* Adds up to `count` of the members' neighbours, those with the most links first. */
extern void add_best_linked(Selection *selection, int32 count);

#endif
