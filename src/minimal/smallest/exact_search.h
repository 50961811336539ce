/*
 * exact_search.h
 *		Branch and cut for a smallest k-edge-connected group, which can be paused and resumed.
 */
#ifndef SMCS_EXACT_SEARCH_H
#define SMCS_EXACT_SEARCH_H

#include "minimal/vicinity.h"

typedef struct ExactSearch ExactSearch;

/* The view need not have such a group, and must outlive the search. */
extern ExactSearch *exact_search_create(GraphView *view, NodeList query, int32 k, int32 seed);
extern void exact_search_free(ExactSearch *exact);

/*
 * Spends about `steps` more on looking for groups of at most `max_size` nodes, which may only fall
 * from call to call.  If it finds any, it sets `group` to the smallest, a minimal one, in the
 * view's numbers with the query nodes first.  With `any`, it pauses at the first.  Returns the
 * steps spent.
 */
extern int64 exact_search_run(ExactSearch *exact, int32 max_size, bool any, int64 steps,
							  IntList *group);

/* No group has fewer nodes. */
extern int32 exact_search_bound(const ExactSearch *exact);

#endif
