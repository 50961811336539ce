/*
 * moves.c
 *		Growing and shrinking a group one node at a time.
 *
 * A choice compares a bounded number of nodes from the end of the buckets, so it costs no more in a
 * large group, or next to a hub, than in a small one.
 */
#include "friendly/steps.h"

#include <math.h>

#define STEP_WORK 1000000
#define STEP_WORK_PER_VOLUME 16
#define FIRST_GROWTH 32

static const Preference by_links = {.max_in_conflict = PG_INT32_MAX, .window = 64};
static const Preference by_links_alone = {.max_in_conflict = PG_INT32_MAX, .window = 1};

void
search_allow_work(FriendlySearch *search)
{
	const Group *group = search->group;

	search->work_limit = group->work + STEP_WORK + STEP_WORK_PER_VOLUME * group->volume;
}

static void
keep_as_best(FriendlySearch *search)
{
	Group *group = search->group;
	BestGroup *best = &search->best;

	RESERVE(best->nodes, best->room, group->members.count);
	best->size = group->members.count;
	for (int32 i = 0; i < best->size; i++)
		best->nodes[i] = group->slots[group->members.items[i]].node;
	best->feasible = search_is_feasible(search);
	best->in_conflict = group->in_conflict;
	best->density = group_density(group);
	group->work += best->size;
}

void
search_record(FriendlySearch *search)
{
	const Group *group = search->group;
	const BestGroup *best = &search->best;

	if (search_is_feasible(search)
			? !best->feasible || group->in_conflict < best->in_conflict
			: !best->feasible && group->members.count <= search->options->max_size &&
				  group_density(group) > best->density)
		keep_as_best(search);
}

void
search_return_to_best(FriendlySearch *search)
{
	group_assign(search->group, (NodeList){search->best.nodes, search->best.size});
}

static double
chance(FriendlySearch *search, const Preference *preference)
{
	return preference->noise > 0 ? preference->noise * pg_prng_double(&search->random) : 0;
}

/* Less than one link: among equals, a node of high degree leads to denser parts. */
static double
promise(Group *group, Slot *slot)
{
	if (slot->degree == 0)
		slot->degree = group->view->degree(group->view, slot->node);
	return slot->degree / (slot->degree + 64.0);
}

int32
choose_outsider(FriendlySearch *search, const Preference *preference, int32 min_links)
{
	Group *group = search->group;
	int32 chosen = NO_SLOT;
	double best_score = -INFINITY;
	int32 window = preference->window;

	for (; group->most_links > 0 && group->buckets[group->most_links].outsiders == NO_SLOT;
		 group->most_links--)
		group->work++;
	for (int32 links = group->most_links;
		 links >= Max(min_links, 1) && window > 0 && links + 1 + preference->noise > best_score;
		 links--)
	{
		int32 next = group->buckets[links].outsiders;

		group->work++;
		while (next != NO_SLOT && window > 0)
		{
			int32 number = next;
			Slot *slot = &group->slots[number];
			double score = links - preference->conflict_weight * joining_cost(slot);

			next = slot->next;
			group->work++;
			if (joining_cost(slot) > preference->max_in_conflict - group->in_conflict)
			{
				group_set_aside(group, number);
				continue;
			}
			window--;
			score += promise(group, slot) + chance(search, preference);
			if (score > best_score)
			{
				best_score = score;
				chosen = number;
			}
		}
	}
	return chosen;
}

static int32
weakest_member(FriendlySearch *search, const Preference *preference)
{
	Group *group = search->group;
	int32 chosen = NO_SLOT;
	double least_score = INFINITY;
	int32 window = preference->window;
	int32 size = group->members.count;

	for (; group->fewest_links < size && group->buckets[group->fewest_links].members == NO_SLOT;
		 group->fewest_links++)
		group->work++;
	for (int32 links = group->fewest_links;
		 links < size && window > 0 &&
		 links - preference->conflict_weight * group->in_conflict < least_score;
		 links++)
	{
		group->work++;
		for (int32 number = group->buckets[links].members; number != NO_SLOT && window > 0;
			 number = group->slots[number].next, window--)
		{
			double score = links + chance(search, preference) -
						   preference->conflict_weight * leaving_relief(&group->slots[number]);

			group->work++;
			if (score < least_score)
			{
				least_score = score;
				chosen = number;
			}
		}
	}
	return chosen;
}

int32
choose_member(FriendlySearch *search, const Preference *preference)
{
	while (search_has_work_left(search))
	{
		int32 slot = weakest_member(search, preference);

		if (slot == NO_SLOT || group_can_spare(search->group, slot))
			return slot;
		group_set_aside(search->group, slot);
	}
	return NO_SLOT;
}

/* Adds up to `count` nodes while the average degree does not fall, and says whether it ran out. */
static bool
raise_average_degree(FriendlySearch *search, int64 count)
{
	Group *group = search->group;

	for (; count > 0; count--)
	{
		int32 size = group->members.count;
		int32 slot = choose_outsider(search, &by_links, (int32) ((group->edges + size - 1) / size));

		if (slot == NO_SLOT)
			return false;
		group_join(group, slot);
	}
	return true;
}

/* Removes members while that raises the density, or while there are too many. */
static void
raise_density(FriendlySearch *search)
{
	Group *group = search->group;
	int32 slot;

	while ((slot = choose_member(search, &by_links_alone)) != NO_SLOT)
	{
		int32 size = group->members.count;

		if (size <= search->options->max_size &&
			(int64) group->slots[slot].links * size >= 2 * group->edges)
			break;
		group_leave(group, slot);
	}
	group_restore(group);
}

/*
 * Algorithm 6 of Kim et al.  Left alone, its adding step swallows the graph's whole dense core, so
 * a round adds a bounded number of nodes.  The bound doubles while rounds bring no denser group,
 * and the search ends when that has used up one step's work.
 */
void
steiner_quasi(FriendlySearch *search)
{
	Group *group = search->group;
	int64 growth = Max(FIRST_GROWTH, group->members.count);
	int64 work_limit = 0;
	bool progress = true;

	search_record(search);
	for (int32 round = 0; round < search->options->max_iterations && !search->best.feasible;
		 round++)
	{
		double density = search->best.density;
		bool cut_short;

		if (progress)
		{
			search_allow_work(search);
			work_limit = search->work_limit;
		}
		cut_short = raise_average_degree(search, growth);
		search_allow_work(search);
		raise_density(search);
		search_record(search);
		progress = search->best.density > density;
		if (!progress && (!cut_short || group->work > work_limit))
			break;
		if (!progress)
			growth *= 2;
	}
}

void
peel_group(FriendlySearch *search)
{
	Group *group = search->group;
	int32 slot;

	search_allow_work(search);
	search_record(search);
	while (!search->best.feasible && (slot = choose_member(search, &by_links_alone)) != NO_SLOT)
	{
		group_leave(group, slot);
		search_record(search);
	}
	group_restore(group);
}

/*
 * The last loop of Algorithm 7, which here also leaves out nodes that would upset a member.  Those
 * are barred for good: a hub that came back with each new link would make every choice walk down
 * from its bucket.
 */
void
fill_group(FriendlySearch *search)
{
	Group *group = search->group;
	Preference peaceful = {.max_in_conflict = group->in_conflict, .window = 8};
	int32 slot;

	while ((slot = choose_outsider(search, &peaceful, 1)) != NO_SLOT &&
		   search_allows(search, group->edges + group->slots[slot].links, group->members.count + 1))
	{
		while (group->aside.count > 0)
			group_bar(group, group->aside.items[--group->aside.count], true);
		group_join(group, slot);
	}
}
