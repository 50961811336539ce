/*
 * greedy_growth.h
 *		Grows a set of nodes greedily until it holds an answer.
 */
#ifndef SMCS_GREEDY_GROWTH_H
#define SMCS_GREEDY_GROWTH_H

#include "minimal/member_set.h"

/*
 * Adds members until they hold a minimal answer, and sets `answer` to one.  Returns false if there
 * would be more than `bound` members first, if the budget is spent first, or if the vicinity lists
 * no further neighbour.
 */
extern bool grow_greedily(MemberSet *member_set, int32 bound, IntList *answer);

/*
 * Whether the view has a k-edge-connected subgraph that holds the query nodes.  False says nothing
 * if the budget is spent.
 */
extern bool can_grow_answer(Vicinity *vicinity, int32 k);

/* Adds up to `count` neighbours of some members, those with the most links first, at least two. */
extern void add_best_linked(MemberSet *member_set, NodeList around, int32 count);

#endif
