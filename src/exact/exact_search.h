/*
 * exact_search.h
 *		Branch and cut for a smallest k-edge-connected group, which can be paused and resumed.
 */
#ifndef SMCS_EXACT_SEARCH_H
#define SMCS_EXACT_SEARCH_H

#include "exact/vicinity.h"

#include "common/pg_prng.h"

typedef struct ExactSearch ExactSearch;

/*
 * Sets `group` to a minimal group near a fractional solution, or returns false.  The support has
 * the nodes with a share, and its first `favored` have more than a half.  If the support holds a
 * group, the result is no larger.  One of more than max_size nodes is of no use.
 */
typedef bool (*Rounding)(void *context, NodeList support, int32 favored, int32 max_size,
						 IntList *group);

/* The vicinity's view need not have such a group.  All that is passed must outlive the search. */
extern ExactSearch *exact_search_create(Vicinity *vicinity, int32 k, pg_prng_state *random,
										Rounding rounding, void *context);
extern void exact_search_free(ExactSearch *exact);

/*
 * Spends up to `steps` more of the budget on looking for groups of at most `max_size` nodes, which
 * may only fall from call to call.  If it finds any, it sets `group` to the smallest, a minimal
 * one, in the view's numbers with the query nodes first.  With `any`, it pauses at the first.
 */
extern void exact_search_run(ExactSearch *exact, int32 max_size, bool any, int64 steps,
							 IntList *group);

/* No group has fewer nodes. */
extern int32 exact_search_bound(const ExactSearch *exact);

#endif
