/*
 * swap.c
 *		Looks for a smaller set with all degrees at least k, by swapping nodes in and out.
 *
 * Local search with constraint weights, as is usual for covering problems.  The set is held at one
 * node fewer than the best so far.  Each step drops the member whose going costs least, takes the
 * best neighbour of a random short member, and adds to the weight of members that are still short,
 * which drives the search out of local optima.  A node that has just moved may not move back, and
 * ties go to the node that has rested longest.
 */
#include "search/swap.h"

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
consider(const Selection *selection, Choice *choice, int32 node, int64 cost)
{
	int32 moved;

	if (cost > choice->cost)
		return;
	moved = selection->moved[node];
	if (moved <= choice->latest && (cost < choice->cost || moved < choice->moved))
		*choice = (Choice){choice->latest, node, moved, cost};
}

/* What a node's own missing edges cost, while it is a member. */
static inline int64
own_cost(const Selection *selection, int32 node)
{
	return (int64) selection->weight[node] * shortfall(selection, node);
}

static void
drop_member(Selection *selection, int32 pinned, int32 step)
{
	Choice choice = {step - STAY_IN, NO_NODE, 0, PG_INT64_MAX};
	int32 count = selection->members.count - pinned;
	int32 sample = Min(count, SAMPLE_SIZE);
	int32 next = random_below(selection->search, count);

	for (int32 i = 0; i < sample; i++)
	{
		int32 node = selection->members.nodes[pinned + next];

		consider(selection, &choice, node, selection->loss[node] - own_cost(selection, node));
		next = next + 1 < count ? next + 1 : 0;
	}
	for (int32 i = 0; i < selection->short_members.count; i++)
	{
		int32 node = selection->short_members.nodes[i];

		if (selection->position[node] >= pinned)
			consider(selection, &choice, node, selection->loss[node] - own_cost(selection, node));
	}
	selection->search->vicinity->work += 2 * ((int64) SAMPLE_SIZE + selection->short_members.count);
	if (choice.node == NO_NODE)
		return;
	selection_remove(selection, choice.node);
	selection->moved[choice.node] = step;
}

static int32
random_short_member(Selection *selection)
{
	const NodeSet *short_members = &selection->short_members;

	return short_members->nodes[random_below(selection->search, short_members->count)];
}

static void
take_newcomer(Selection *selection, int32 step)
{
	Search *search = selection->search;
	Choice choice = {step - STAY_OUT - random_below(search, STAY_OUT), NO_NODE, 0, PG_INT64_MAX};
	NodeList list = vicinity_neighbors(search->vicinity, random_short_member(selection));

	for (int32 i = 0; i < list.count; i++)
	{
		int32 node = list.nodes[i];

		if (!is_selected(selection, node))
			consider(selection, &choice, node, own_cost(selection, node) - selection->gain[node]);
	}
	if (choice.node == NO_NODE)
		return;
	selection_add(selection, choice.node);
	selection->moved[choice.node] = step;
}

bool
swap_down(Selection *selection, int32 pinned, int32 size, int64 work, NodeSet *found)
{
	Vicinity *vicinity = selection->search->vicinity;
	const NodeSet *members = &selection->members;
	const NodeSet *short_members = &selection->short_members;
	int32 least = Max(pinned, selection->search->k + 1);
	int64 end = vicinity->work + work;
	bool success = false;

	for (int32 step = 2 * STAY_OUT; size > least && vicinity->work < end; step++)
	{
		smcs_check_interrupts();
		if (members->count >= size - 1)
			drop_member(selection, pinned, step);
		if (short_members->count > 0 && members->count < size - 1)
		{
			take_newcomer(selection, step);
			for (int32 i = 0; i < Min(short_members->count, STRESSED); i++)
				selection_stress(selection, random_short_member(selection));
		}
		if (short_members->count == 0 && members->count < size)
		{
			set_assign(found, set_list(members));
			size = members->count;
			vicinity->work += size / 8;
			success = true;
		}
	}
	return success;
}
