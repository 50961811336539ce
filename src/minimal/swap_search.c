/*
 * swap_search.c
 *		Looks for a smaller set with all degrees at least k, by swapping nodes in and out.
 *
 * Local search with constraint weights, as is usual for covering problems.  The set is held at one
 * node fewer than the best so far.  Each step drops the member whose going costs least, takes the
 * best neighbour of a random short member, and adds to the weight of members that are still short,
 * which drives the search out of local optima.  A node that has just moved may not move back, and
 * ties go to the node that has rested longest.
 */
#include "minimal/swap_search.h"

/* The member to drop is the best of this many, and of the short ones. */
#define SAMPLE_SIZE 64

/* How many short members gain weight at each step. */
#define STRESSED 3

/* For how many steps a node stays in; and out, with as many again at random. */
#define STAY_IN 2
#define STAY_OUT 4

typedef struct Choice
{
	int32 latest; /* a node that has moved after this step is not free to */
	int32 node;
	int32 moved;
	int64 cost;
} Choice;

static inline void
consider(const MemberSet *member_set, Choice *choice, int32 node, int64 cost)
{
	int32 moved;

	if (cost > choice->cost)
		return;
	moved = member_set->moved[node];
	if (moved <= choice->latest && (cost < choice->cost || moved < choice->moved))
		*choice = (Choice){choice->latest, node, moved, cost};
}

/* What a node's own missing edges cost, while it is a member. */
static inline int64
own_cost(const MemberSet *member_set, int32 node)
{
	return (int64) member_set->weight[node] * shortfall(member_set, node);
}

static void
drop_member(MemberSet *member_set, int32 pinned, int32 step)
{
	Choice choice = {step - STAY_IN, NO_NODE, 0, PG_INT64_MAX};
	int32 count = member_set->members.count - pinned;
	int32 sample = Min(count, SAMPLE_SIZE);
	int32 next = random_below(member_set->search, count);

	for (int32 i = 0; i < sample; i++)
	{
		int32 node = member_set->members.items[pinned + next];

		consider(member_set, &choice, node, member_set->loss[node] - own_cost(member_set, node));
		next = next + 1 < count ? next + 1 : 0;
	}
	for (int32 i = 0; i < member_set->short_members.count; i++)
	{
		int32 node = member_set->short_members.items[i];

		if (member_set->position[node] >= pinned)
			consider(member_set, &choice, node,
					 member_set->loss[node] - own_cost(member_set, node));
	}
	member_set->search->vicinity->budget->spent +=
		2 * ((int64) SAMPLE_SIZE + member_set->short_members.count);
	if (choice.node == NO_NODE)
		return;
	member_set_remove(member_set, choice.node);
	member_set->moved[choice.node] = step;
}

static int32
random_short_member(MemberSet *member_set)
{
	const IntList *short_members = &member_set->short_members;

	return short_members->items[random_below(member_set->search, short_members->count)];
}

static void
take_newcomer(MemberSet *member_set, int32 step)
{
	Search *search = member_set->search;
	Choice choice = {step - STAY_OUT - random_below(search, STAY_OUT), NO_NODE, 0, PG_INT64_MAX};
	NodeList list = vicinity_neighbors(search->vicinity, random_short_member(member_set));

	for (int32 i = 0; i < list.count; i++)
	{
		int32 node = list.nodes[i];

		if (!is_member(member_set, node))
			consider(member_set, &choice, node,
					 own_cost(member_set, node) - member_set->gain[node]);
	}
	if (choice.node == NO_NODE)
		return;
	member_set_add(member_set, choice.node);
	member_set->moved[choice.node] = step;
}

bool
swap_down(MemberSet *member_set, int32 size, int64 work, IntList *found)
{
	Vicinity *vicinity = member_set->search->vicinity;
	const IntList *members = &member_set->members;
	const IntList *short_members = &member_set->short_members;
	int32 pinned = vicinity->query_count;
	int32 least = Max(pinned, member_set->search->k + 1);
	int64 end = Min(vicinity->budget->spent + work, vicinity->budget->limit);
	bool success = false;

	for (int32 step = 2 * STAY_OUT; size > least && vicinity->budget->spent < end; step++)
	{
		smcs_check_interrupts();
		if (members->count >= size - 1)
			drop_member(member_set, pinned, step);
		if (short_members->count > 0 && members->count < size - 1)
		{
			take_newcomer(member_set, step);
			for (int32 i = 0; i < Min(short_members->count, STRESSED); i++)
				member_set_stress(member_set, random_short_member(member_set));
		}
		if (short_members->count == 0 && members->count < size)
		{
			int_list_assign(found, int_list_nodes(members));
			size = members->count;
			vicinity->budget->spent += size / 8;
			success = true;
		}
	}
	return success;
}
