/*
 * expand.h
 *		A candidate answer from a breadth-first ball: Expand and Bounded-Expand of Hu et al.
 */
#ifndef SMCS_EXPAND_H
#define SMCS_EXPAND_H

#include "exact/vicinity.h"
#include "minimal/options.h"

/*
 * Algorithms 2 and 6.  Sets `candidate` to a k-edge-connected set that holds the query nodes, as
 * the view has one, and returns k.  If the ball reaches `bound` nodes first, it settles for the
 * highest connectivity there and returns that.  The ball always has the Steiner tree, and two
 * nodes.  The vicinity has no list limit.
 */
extern int32 paper_expand(Vicinity *vicinity, int32 k, int32 bound, IntList *candidate);

/* Sets `nodes` to the seed and the nodes nearest to the query, up to `size` in all. */
extern void expand_ball(Vicinity *vicinity, NodeList seed, int32 size, IntList *nodes);

#endif
