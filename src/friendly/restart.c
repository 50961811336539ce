/*
 * restart.c
 *		Getting out of the local optimum in which SteinerSwap ends.
 *
 * The way from one feasible group to a better one mostly leads through groups that are too sparse.
 * So each round bars a few members of the best group, grows a group past feasibility and shrinks
 * it again, weighing links against conflicts at a rate drawn anew.  Some rounds start from the best
 * group, others from a Steiner tree that goes around the barred nodes.  The rounds share a budget
 * of work, and stop as soon as only the conflicts among the query nodes are left.
 */
#include "friendly/steps.h"

#include "steiner/steiner.h"

#define WORK_PER_ROUND 30000
#define MAX_BARRED 3
#define SWINGS 3

/* The graph without barred nodes and without those whose joining costs more than a limit. */
typedef struct DetourView
{
	GraphView view;
	FriendlySearch *search;
	int32 max_cost;
	int32 *nodes;
	int32 room;
} DetourView;

static bool
is_hidden(const DetourView *detour, int32 node)
{
	const Group *group = detour->search->group;
	int32 slot = node_map_get(&group->numbers, node);

	return slot >= group->query_count &&
		   (group->slots[slot].barred || joining_cost(&group->slots[slot]) > detour->max_cost);
}

static NodeList
detour_neighbors(GraphView *view, int32 node)
{
	DetourView *detour = (DetourView *) view;
	Group *group = detour->search->group;
	NodeList all = {NULL, 0};
	int32 count = 0;

	/* Once the work is spent the graph has no more edges, which ends the search for a tree. */
	if (search_has_work_left(detour->search))
		all = group->view->neighbors(group->view, node);
	RESERVE(detour->nodes, detour->room, all.count + 1);
	for (int32 i = 0; i < all.count; i++)
		if (!is_hidden(detour, all.nodes[i]))
			detour->nodes[count++] = all.nodes[i];
	group->work += 2 * (int64) all.count;
	return (NodeList){detour->nodes, count};
}

static int32
detour_degree(GraphView *view, int32 node)
{
	GraphView *whole = ((DetourView *) view)->search->group->view;

	return whole->degree(whole, node);
}

static void
detour_list_nodes(GraphView *view, int32 *nodes)
{
	GraphView *whole = ((DetourView *) view)->search->group->view;

	whole->list_nodes(whole, nodes);
}

static int32
random_below(FriendlySearch *search, int32 limit)
{
	return (int32) pg_prng_uint64_range(&search->random, 0, limit - 1);
}

/* Makes the group a tree that avoids the barred nodes, if there is one. */
static bool
start_from_detour(FriendlySearch *search, NodeList query)
{
	Group *group = search->group;
	DetourView detour = {.view = {.node_count = group->view->node_count,
								  .node_limit = group->view->node_limit,
								  .neighbors = detour_neighbors,
								  .degree = detour_degree,
								  .list_nodes = detour_list_nodes},
						 .search = search,
						 .max_cost = PG_INT32_MAX};
	Tree tree;

	if (search->best.feasible)
		detour.max_cost = random_below(search, search->best.in_conflict - search->unavoidable);
	group_assign(group, query);
	tree = steiner_tree(&detour.view, query);
	smcs_free(detour.nodes);
	if (tree.size == 0)
		return false;
	group_assign(group, (NodeList){tree.nodes, tree.size});
	tree_free(&tree);
	return true;
}

/* Bars a few members at random, those in conflict rather than others. */
static void
bar_members(FriendlySearch *search, IntList *barred)
{
	Group *group = search->group;
	int32 choices = group->members.count - group->query_count;

	for (int32 left = random_below(search, MAX_BARRED + 1); left > 0 && choices > 0; left--)
	{
		int32 slot = NO_SLOT;

		for (int32 tries = 0; tries < 3; tries++)
			if (slot == NO_SLOT || leaving_relief(&group->slots[slot]) == 0)
				slot = group->members.items[group->query_count + random_below(search, choices)];
		group_bar(group, slot, true);
		int_list_add(barred, slot);
	}
}

static void
drop_barred(FriendlySearch *search, const IntList *barred)
{
	Group *group = search->group;

	for (int32 i = 0; i < barred->count; i++)
		if (group->slots[barred->items[i]].member && group_can_spare(group, barred->items[i]))
			group_leave(group, barred->items[i]);
}

static void
grow(FriendlySearch *search, const Preference *preference, int32 count)
{
	int32 slot;

	while (count-- > 0 && search_has_work_left(search) && !search_is_optimal(search) &&
		   (slot = choose_outsider(search, preference, 1)) != NO_SLOT)
	{
		group_join(search->group, slot);
		search_record(search);
	}
	group_restore(search->group);
}

static void
shrink(FriendlySearch *search, const Preference *preference, int32 size)
{
	int32 slot;

	while (search->group->members.count > size && !search_is_optimal(search) &&
		   (slot = choose_member(search, preference)) != NO_SLOT)
	{
		group_leave(search->group, slot);
		search_record(search);
	}
	group_restore(search->group);
}

/* Grows and shrinks the group a few times, ending near the size of the best. */
static void
swing(FriendlySearch *search, const IntList *barred)
{
	static const double weights[] = {0.25, 0.5, 1, 2, 4};
	Group *group = search->group;
	Preference preference = {.noise = 0.5 + pg_prng_double(&search->random),
							 .max_in_conflict = PG_INT32_MAX,
							 .window = 128};

	if (search->best.feasible)
	{
		preference.conflict_weight = weights[random_below(search, lengthof(weights))];
		if (pg_prng_bool(&search->random))
			preference.max_in_conflict = search->best.in_conflict - 1;
	}
	for (int32 i = 0; i < SWINGS; i++)
	{
		int32 size = Max(search->best.size, group->query_count);
		int32 reach = 2 + random_below(search, Max(size, 12));

		grow(search, &preference, Max(size - group->members.count, 0) + reach);
		drop_barred(search, barred);
		shrink(search, &preference, size - random_below(search, size / 2 + 1));
	}
}

void
search_further(FriendlySearch *search, NodeList query)
{
	Group *group = search->group;
	int32 rounds = search->options->max_iterations;
	IntList barred = {0};

	search->work_limit = group->work + (int64) rounds * WORK_PER_ROUND;
	for (int32 round = 0;
		 round < rounds && search_has_work_left(search) && !search_is_optimal(search); round++)
	{
		BestGroup before = search->best;
		bool started = before.size > 0;

		if (started)
			search_return_to_best(search);
		bar_members(search, &barred);
		if (round % 3 == 0 || !started)
			started = start_from_detour(search, query);
		if (started)
		{
			drop_barred(search, &barred);
			search_record(search);
			swing(search, &barred);
		}
		while (barred.count > 0)
			group_bar(group, barred.items[--barred.count], false);
		if (search->best.feasible &&
			(!before.feasible || search->best.in_conflict < before.in_conflict))
		{
			search_return_to_best(search);
			hate_swap(search);
		}
	}
	smcs_free(barred.items);
}
