/*
 * prover.c
 *		The exact search, with heuristics that turn its fractional solutions into groups.
 *
 * The nodes that have a share are pruned.  If they hold no group, one is grown from those with
 * most.  Swaps then try to make it smaller.  Growth and swaps each find 5 in 100 of the smallest
 * answers that smcs_minimal gives.
 */
#include "minimal/prover.h"

#include "minimal/greedy_growth.h"
#include "minimal/shrink_by_degree.h"
#include "minimal/swap_search.h"

/* A set grows to this many times the size sought, and swaps go on for longer than all that took. */
#define GROWTH_FACTOR 3
#define GREATEST_GROWTH 4096
#define SWAP_FACTOR 4

static bool
round_solution(void *context, NodeList support, int32 favored, int32 max_size, IntList *group)
{
	Prover *prover = context;
	Search *search = &prover->search;
	MemberSet *member_set = &prover->member_set;
	Budget *budget = search->vicinity->budget;
	int64 start = budget->spent;
	IntList swapped = {0};
	int64 steps;

	int_list_assign(group, support);
	if (!shrink_by_degree(search, group, favored))
	{
		int32 limit = (int32) Min(GROWTH_FACTOR * (int64) max_size, GREATEST_GROWTH);

		member_set_reset(member_set, (NodeList){support.nodes, favored});
		if (!grow_greedily(member_set, limit, group) || !shrink_by_degree(search, group, 0))
			return false;
	}
	steps = SWAP_FACTOR * (budget->spent - start);
	member_set_reset(member_set, int_list_nodes(group));
	if (swap_down(member_set, group->count, steps, &swapped) && swapped.count <= max_size &&
		shrink_by_degree(search, &swapped, 0))
		int_list_assign(group, int_list_nodes(&swapped));
	int_list_free(&swapped);
	return true;
}

Prover *
prover_create(GraphView *view, NodeList query, int32 k, int32 seed, Budget *budget)
{
	Prover *prover = NEW_ARRAY(Prover, 1);
	Vicinity *vicinity = vicinity_create(view, query, list_limit_for(k), budget);

	*prover = (Prover){.search = {.vicinity = vicinity, .k = k, .ratio = 1},
					   .member_set = {.search = &prover->search}};
	pg_prng_seed(&prover->search.random, (uint64) seed);
	prover->exact =
		exact_search_create(vicinity, k, &prover->search.random, round_solution, prover);
	return prover;
}

void
prover_free(Prover *prover)
{
	exact_search_free(prover->exact);
	member_set_free(&prover->member_set);
	vicinity_free(prover->search.vicinity);
	smcs_free(prover);
}
