/*
 * friendly.c
 *		The three algorithms for friendly communities, put together from their steps.
 *
 *	baseline		a Steiner tree, SteinerQuasi
 *	greedy			GreedyQuasi, GreedyRemove
 *	steiner_swap	the baseline, HateSwap, further rounds from other starts, then filling up
 *
 * So steiner_swap finds a group whenever the baseline does, and never one with a higher f(S).
 */
#include "friendly/friendly.h"

#include "friendly/steps.h"

#include "steiner/steiner.h"

static void
run_greedy(FriendlySearch *search, NodeList query)
{
	NodeList rest = peel_component(search, query);

	if (rest.count == 0)
		return;
	group_assign(search->group, rest);
	peel_group(search);
	if (search->best.feasible)
	{
		search_allow_work(search);
		greedy_remove(search);
	}
}

/* Says whether the query nodes are connected. */
static bool
run_baseline(FriendlySearch *search, NodeList query)
{
	Tree tree = steiner_tree(search->group->view, query);

	if (tree.size == 0)
		return false;
	group_assign(search->group, (NodeList){tree.nodes, tree.size});
	steiner_quasi(search);
	return true;
}

static void
run_steiner_swap(FriendlySearch *search, NodeList query)
{
	if (!run_baseline(search, query))
		return;
	if (search->best.feasible)
	{
		search_allow_work(search);
		hate_swap(search);
	}
	search_further(search, query);
}

FriendlyAnswer
friendly_community(GraphView *view, NodeList query, ConflictView *conflicts,
				   const FriendlyOptions *options)
{
	Group *group = group_create(view, query, conflicts);
	FriendlySearch search = {.options = options, .group = group, .unavoidable = group->in_conflict};
	FriendlyAnswer answer = {0};

	pg_prng_seed(&search.random, options->seed);
	if (options->algorithm == FRIENDLY_GREEDY)
		run_greedy(&search, query);
	else if (options->algorithm == FRIENDLY_BASELINE)
		run_baseline(&search, query);
	else
		run_steiner_swap(&search, query);
	if (!search.best.feasible)
		return (FriendlyAnswer){.density = search.best.density, .steps = group->work};

	search_return_to_best(&search);
	if (options->algorithm == FRIENDLY_STEINER_SWAP)
		fill_group(&search);
	answer.size = group->members.count;
	answer.density = group_density(group);
	answer.steps = group->work;
	answer.nodes = NEW_ARRAY(int32, answer.size);
	answer.in_conflict = NEW_ARRAY(bool, answer.size);
	for (int32 i = 0; i < answer.size; i++)
	{
		const Slot *slot = &group->slots[group->members.items[i]];

		answer.nodes[i] = slot->node;
		answer.in_conflict[i] = slot->disliked > 0;
	}
	return answer;
}
