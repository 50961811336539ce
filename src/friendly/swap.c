/*
 * swap.c
 *		Lowering f(S) in a group that stays feasible: GreedyRemove and HateSwap of Kim et al.
 *
 * Both work in passes over the members, the most troublesome first, in place of a scan for the best
 * move before each one.  Every pass but the last lowers f(S) or the size, so they end.
 */
#include "friendly/steps.h"

/* Most relief first, then fewest links. */
static inline int
compare_trouble(int32 a, int32 b, const Slot *slots)
{
	if (leaving_relief(&slots[a]) != leaving_relief(&slots[b]))
		return leaving_relief(&slots[b]) - leaving_relief(&slots[a]);
	return slots[a].links != slots[b].links ? slots[a].links - slots[b].links : a - b;
}

#define ST_SORT sort_by_trouble
#define ST_ELEMENT_TYPE int32
#define ST_COMPARE(a, b, slots) compare_trouble(*(a), *(b), slots)
#define ST_COMPARE_ARG_TYPE Slot
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

typedef bool (*Move)(FriendlySearch *search, int32 slot);

/* Tries a move on the members from position `first` on, until `wanted` have succeeded. */
static bool
pass_over_members(FriendlySearch *search, Move move, int32 first, int32 wanted)
{
	Group *group = search->group;
	IntList *order = &search->scratch;
	int32 done = 0;

	order->count = 0;
	for (int32 i = first; i < group->members.count; i++)
		int_list_add(order, group->members.items[i]);
	if (order->count > 1)
		sort_by_trouble(order->items, order->count, group->slots);
	group->work += 4 * (int64) group->members.count;
	for (int32 i = 0; i < order->count && done < wanted && search_has_work_left(search) &&
					  group->in_conflict > search->unavoidable;
		 i++)
	{
		smcs_check_interrupts();
		if (group->slots[order->items[i]].member)
			done += move(search, order->items[i]);
	}
	return done > 0;
}

static bool
remove_member(FriendlySearch *search, int32 slot)
{
	Group *group = search->group;

	if (!search_allows(search, group->edges - group->slots[slot].links, group->members.count - 1) ||
		!group_can_spare(group, slot))
		return false;
	group_leave(group, slot);
	return true;
}

static bool
remove_for_relief(FriendlySearch *search, int32 slot)
{
	return leaving_relief(&search->group->slots[slot]) > 0 && remove_member(search, slot);
}

/* Removes all that a member dislikes, if that is several, or else none of them. */
static bool
remove_disliked(FriendlySearch *search, int32 slot)
{
	Group *group = search->group;
	NodeList dislikes = group->slots[slot].ties->dislikes;
	int64 count = group->slots[slot].disliked;
	int64 most_edges = group->edges + count * (count - 1) / 2;
	IntList removed = {0};
	bool done;

	if (count < 2)
		return false;
	group->work += dislikes.count;
	for (int32 i = 0; i < dislikes.count; i++)
	{
		if (dislikes.nodes[i] < group->query_count)
			return false;
		if (group->slots[dislikes.nodes[i]].member)
			most_edges -= group->slots[dislikes.nodes[i]].links;
	}
	if (!search_allows(search, most_edges, group->members.count - (int32) count))
		return false;

	for (int32 i = 0; i < dislikes.count && search_has_work_left(search); i++)
		if (group->slots[dislikes.nodes[i]].member && group_can_spare(group, dislikes.nodes[i]))
		{
			group_leave(group, dislikes.nodes[i]);
			int_list_add(&removed, dislikes.nodes[i]);
		}
	done = removed.count == count && search_is_feasible(search);
	while (!done && removed.count > 0)
		group_join(group, removed.items[--removed.count]);
	smcs_free(removed.items);
	return done;
}

static bool
remove_conflicts(FriendlySearch *search)
{
	return pass_over_members(search, remove_for_relief, search->group->query_count, PG_INT32_MAX) ||
		   pass_over_members(search, remove_disliked, 0, PG_INT32_MAX);
}

static bool
remove_any(FriendlySearch *search, int32 wanted)
{
	return pass_over_members(search, remove_member, search->group->query_count, wanted);
}

/*
 * Algorithm 3.  Members in no conflict go too when nothing else can, as the density that this gains
 * may free others; the group recorded is the first, and so the largest, with the final f(S).
 */
void
greedy_remove(FriendlySearch *search)
{
	Group *group = search->group;
	bool removed;

	do
	{
		removed = remove_conflicts(search);
		search_record(search);

		/* In a large group a pass is dear, and most members in conflict hold others in place. */
		if (!group_is_small(group))
			removed |= remove_any(search, group->members.count / 4);
		else if (!removed)
			removed = remove_any(search, 1 + group->members.count / 16);
		search_record(search);
	} while (removed);
}

/* Of the outsiders next to stranded members, the best that also touches the rest of the group. */
static int32
choose_bridge(FriendlySearch *search, int32 min_links, int32 max_cost)
{
	Group *group = search->group;
	IntList touched = {0};
	int32 chosen = NO_SLOT;
	int64 best_score = PG_INT64_MIN;

	for (int32 i = 0; i < group->members.count; i++)
	{
		NodeList neighbors = group->slots[group->members.items[i]].ties->neighbors;

		if (group_reached(group, group->members.items[i]))
			continue;
		for (int32 j = 0; j < neighbors.count; j++)
			if (group->slots[neighbors.nodes[j]].tally++ == 0)
				int_list_add(&touched, neighbors.nodes[j]);
		group->work += neighbors.count;
		smcs_check_interrupts();
	}
	for (int32 i = 0; i < touched.count; i++)
	{
		Slot *slot = &group->slots[touched.items[i]];
		int64 score = slot->links - (int64) joining_cost(slot) * group->members.count;

		if (!slot->member && slot->links > slot->tally && slot->links >= min_links &&
			joining_cost(slot) <= max_cost && score > best_score)
		{
			best_score = score;
			chosen = touched.items[i];
		}
		slot->tally = 0;
	}
	smcs_free(touched.items);
	return chosen;
}

/* The fewest links with which one more node makes the group dense enough. */
static int32
links_needed(const FriendlySearch *search)
{
	const Group *group = search->group;
	int32 size = group->members.count + 1;
	double missing = search->options->min_density * size * (size - 1) / 2 - (double) group->edges;
	int32 links = missing < 2 ? 1 : (int32) missing - 1;

	while (links < size && !search_allows(search, group->edges + links, size))
		links++;
	return links;
}

/* Replaces a member by an outsider, if that lowers f(S): the paper's types 2 and 3. */
static bool
swap_member(FriendlySearch *search, int32 slot)
{
	Group *group = search->group;
	Preference fewer_conflicts = {.conflict_weight = group->members.count,
								  .max_in_conflict = group->in_conflict - 1,
								  .window = 64};
	bool cuts;
	int32 other;

	if (leaving_relief(&group->slots[slot]) == 0)
		return false;
	cuts = !group_can_spare(group, slot);
	if (cuts && !group_is_small(group))
		return false;
	group_leave(group, slot);
	other = cuts ? choose_bridge(search, links_needed(search),
								 fewer_conflicts.max_in_conflict - group->in_conflict)
				 : choose_outsider(search, &fewer_conflicts, links_needed(search));
	group_restore(group);
	if (other != NO_SLOT)
	{
		group_join(group, other);
		if (!cuts || group_reorder(group, NO_SLOT))
			return true;
		group_leave(group, other);
	}
	group_join(group, slot);
	if (cuts)
		group_reorder(group, NO_SLOT);
	return false;
}

/* Adds nodes that upset no one and bring more edges than the density asks for, a bounded number. */
static bool
add_slack(FriendlySearch *search)
{
	Group *group = search->group;
	Preference peaceful = {.max_in_conflict = group->in_conflict, .window = 16};
	int32 before = group->members.count;

	while (group->members.count < Min(search->options->max_size, 2 * before) &&
		   search_has_work_left(search))
	{
		int32 needed = (int32) (search->options->min_density * group->members.count) + 1;
		int32 slot = choose_outsider(search, &peaceful, needed);

		if (slot == NO_SLOT)
			break;
		group_join(group, slot);
	}
	group_restore(group);
	return group->members.count > before;
}

/*
 * Algorithm 7.  It also swaps members that are only disliked, and between rounds adds only nodes
 * that leave room for more removals.  The rest are added once, by fill_group.
 */
void
hate_swap(FriendlySearch *search)
{
	Group *group = search->group;

	for (int32 round = 0; round < search->options->max_iterations; round++)
	{
		int32 before = group->in_conflict;

		pass_over_members(search, swap_member, group->query_count, PG_INT32_MAX);
		search_record(search);
		greedy_remove(search);
		if (group->in_conflict == search->unavoidable ||
			(!add_slack(search) && group->in_conflict == before) ||
			(round > 0 && group->in_conflict == before))
			break;
	}
}
