/*
 * improve.c
 *		The default algorithm: a first minimal answer, and smaller ones as the effort allows.
 */
#include "search/improve.h"

#include "search/expand.h"
#include "search/grow.h"

static const Taste FIRST_TASTE = {.service = 16, .support = 16, .degree = 16};

int32
find_small_answer(Vicinity *vicinity, int32 k, int32 bound, const MinimalOptions *options,
				  NodeSet *answer)
{
	Search search = {.vicinity = vicinity, .k = k, .ratio = Max(options->ratio, 1)};
	Selection selection = {.search = &search};
	NodeSet tree = {0};

	pg_prng_seed(&search.random, (uint64) options->seed);
	if (!vicinity_steiner_nodes(vicinity, &tree))
		smcs_fail(FAILURE_DAMAGED, "a component of the hierarchy is not connected");
	selection_reset(&selection, set_list(&tree));
	if (!grow(&selection, FIRST_TASTE, bound, answer))
	{
		vicinity_lift_limit(vicinity);
		search.k = expand(vicinity, k, bound, answer);
	}
	prune(&search, answer, 0);
	selection_free(&selection);
	set_free(&tree);
	return search.k;
}
