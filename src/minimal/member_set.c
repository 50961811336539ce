/*
 * member_set.c
 *		A changing set of nodes that knows what each node would do for the members' degrees.
 *
 * A move reads the moved node's list, and the list of each member that starts or stops being short
 * or tight.  A node's own figures are counted afresh when it joins, as a hub's list may have left
 * it out until then.
 */
#include "minimal/member_set.h"

static void
clear_from(MemberSet *member_set, int32 first)
{
	for (int32 node = first; node < member_set->room; node++)
	{
		member_set->position[node] = NO_NODE;
		member_set->weight[node] = 1;
		member_set->links[node] = member_set->gain[node] = member_set->loss[node] = 0;
		member_set->moved[node] = 0;
	}
	member_set->search->vicinity->budget->spent += member_set->room - first;
}

/* Gives the arrays room for all that the vicinity has met. */
static void
keep_up(MemberSet *member_set)
{
	int32 **arrays[] = {&member_set->position, &member_set->short_position, &member_set->links,
						&member_set->weight,   &member_set->gain,           &member_set->loss,
						&member_set->moved};
	int32 old_room = member_set->room;

	if (member_set->search->vicinity->count <= old_room)
		return;
	member_set->room = member_set->search->vicinity->room;
	for (size_t i = 0; i < lengthof(arrays); i++)
		*arrays[i] = smcs_resize(*arrays[i], member_set->room, sizeof(int32));
	clear_from(member_set, old_room);
}

void
member_set_free(MemberSet *member_set)
{
	int_list_free(&member_set->members);
	int_list_free(&member_set->short_members);
	smcs_free(member_set->position);
	smcs_free(member_set->short_position);
	smcs_free(member_set->links);
	smcs_free(member_set->weight);
	smcs_free(member_set->gain);
	smcs_free(member_set->loss);
	smcs_free(member_set->moved);
}

static inline void
spread(MemberSet *member_set, int32 node, int32 *figures, int32 amount)
{
	NodeList list = vicinity_neighbors(member_set->search->vicinity, node);

	for (int32 i = 0; i < list.count; i++)
		figures[list.nodes[i]] += amount;
}

static void
put_in(IntList *set, int32 *position, int32 node)
{
	position[node] = set->count;
	int_list_add(set, node);
}

static void
take_out(IntList *set, int32 *position, int32 node)
{
	int32 last = set->items[--set->count];

	set->items[position[node]] = last;
	position[last] = position[node];
	position[node] = NO_NODE;
}

static void
set_short(MemberSet *member_set, int32 node, bool is_short)
{
	int32 weight = member_set->weight[node];

	spread(member_set, node, member_set->gain, is_short ? weight : -weight);
	if (is_short)
		put_in(&member_set->short_members, member_set->short_position, node);
	else
		take_out(&member_set->short_members, member_set->short_position, node);
}

static void
set_tight(MemberSet *member_set, int32 node, bool is_tight)
{
	int32 weight = member_set->weight[node];

	spread(member_set, node, member_set->loss, is_tight ? weight : -weight);
}

/* Tells a node's neighbours that it has, or has no longer, the standing that its links give it. */
static void
set_standing(MemberSet *member_set, int32 node, bool is_member)
{
	if (member_set->links[node] < member_set->search->k)
		set_short(member_set, node, is_member);
	if (member_set->links[node] <= member_set->search->k)
		set_tight(member_set, node, is_member);
}

void
member_set_reset(MemberSet *member_set, NodeList nodes)
{
	Vicinity *vicinity = member_set->search->vicinity;

	for (int32 i = 0; i < nodes.count; i++)
		vicinity_neighbors(vicinity, nodes.nodes[i]);
	member_set->members.count = member_set->short_members.count = 0;
	clear_from(member_set, 0);
	keep_up(member_set);
	for (int32 i = 0; i < nodes.count; i++)
	{
		smcs_check_interrupts();
		put_in(&member_set->members, member_set->position, nodes.nodes[i]);
		spread(member_set, nodes.nodes[i], member_set->links, 1);
	}
	for (int32 i = 0; i < nodes.count; i++)
	{
		smcs_check_interrupts();
		set_standing(member_set, nodes.nodes[i], true);
	}
}

static void
count_afresh(MemberSet *member_set, int32 node, NodeList list)
{
	int32 k = member_set->search->k;

	member_set->links[node] = member_set->gain[node] = member_set->loss[node] = 0;
	for (int32 i = 0; i < list.count; i++)
	{
		int32 neighbor = list.nodes[i];

		if (!is_member(member_set, neighbor))
			continue;
		member_set->links[node]++;
		member_set->gain[node] +=
			member_set->links[neighbor] < k ? member_set->weight[neighbor] : 0;
		member_set->loss[node] +=
			member_set->links[neighbor] <= k ? member_set->weight[neighbor] : 0;
	}
}

void
member_set_add(MemberSet *member_set, int32 node)
{
	NodeList list = vicinity_neighbors(member_set->search->vicinity, node);
	int32 k = member_set->search->k;

	smcs_check_interrupts();
	keep_up(member_set);
	if (member_set->search->vicinity->cut_short > 0)
		count_afresh(member_set, node, list);
	for (int32 i = 0; i < list.count; i++)
	{
		int32 neighbor = list.nodes[i];
		int32 links = ++member_set->links[neighbor];

		if ((uint32) (links - k) > 1 || !is_member(member_set, neighbor))
			continue;
		if (links == k)
			set_short(member_set, neighbor, false);
		else
			set_tight(member_set, neighbor, false);
	}
	put_in(&member_set->members, member_set->position, node);
	set_standing(member_set, node, true);
}

void
member_set_remove(MemberSet *member_set, int32 node)
{
	NodeList list = vicinity_neighbors(member_set->search->vicinity, node);
	int32 k = member_set->search->k;

	smcs_check_interrupts();
	set_standing(member_set, node, false);
	take_out(&member_set->members, member_set->position, node);
	for (int32 i = 0; i < list.count; i++)
	{
		int32 neighbor = list.nodes[i];
		int32 links = member_set->links[neighbor]--;

		if ((uint32) (links - k) > 1 || !is_member(member_set, neighbor))
			continue;
		if (links == k)
			set_short(member_set, neighbor, true);
		else
			set_tight(member_set, neighbor, true);
	}
}

void
member_set_stress(MemberSet *member_set, int32 node)
{
	NodeList list = vicinity_neighbors(member_set->search->vicinity, node);

	member_set->weight[node]++;
	for (int32 i = 0; i < list.count; i++)
	{
		member_set->gain[list.nodes[i]]++;
		member_set->loss[list.nodes[i]]++;
	}
}
