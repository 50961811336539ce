/*
 * selection.c
 *		A changing set of nodes that knows what each node would do for the members' degrees.
 *
 * A move reads the moved node's list, and the list of each member that starts or stops being short
 * or tight.  A node's own figures are counted afresh when it joins, as a hub's list may have left
 * it out until then.
 */
#include "search/selection.h"

static void
clear_from(Selection *selection, int32 first)
{
	for (int32 node = first; node < selection->room; node++)
	{
		selection->position[node] = NO_NODE;
		selection->weight[node] = 1;
		selection->links[node] = selection->gain[node] = selection->loss[node] = 0;
		selection->moved[node] = 0;
	}
	selection->search->vicinity->work += selection->room - first;
}

/* Gives the arrays room for all that the vicinity has met. */
static void
keep_up(Selection *selection)
{
	int32 **arrays[] = {&selection->position, &selection->short_position, &selection->links,
						&selection->weight,   &selection->gain,           &selection->loss,
						&selection->moved};
	int32 old_room = selection->room;

	if (selection->search->vicinity->count <= old_room)
		return;
	selection->room = selection->search->vicinity->room;
	for (size_t i = 0; i < lengthof(arrays); i++)
		*arrays[i] = smcs_resize(*arrays[i], selection->room, sizeof(int32));
	clear_from(selection, old_room);
}

void
selection_free(Selection *selection)
{
	set_free(&selection->members);
	set_free(&selection->short_members);
	smcs_free(selection->position);
	smcs_free(selection->short_position);
	smcs_free(selection->links);
	smcs_free(selection->weight);
	smcs_free(selection->gain);
	smcs_free(selection->loss);
	smcs_free(selection->moved);
}

static inline void
spread(Selection *selection, int32 node, int32 *figures, int32 amount)
{
	NodeList list = vicinity_neighbors(selection->search->vicinity, node);

	for (int32 i = 0; i < list.count; i++)
		figures[list.nodes[i]] += amount;
}

static void
put_in(NodeSet *set, int32 *position, int32 node)
{
	position[node] = set->count;
	set_append(set, node);
}

static void
take_out(NodeSet *set, int32 *position, int32 node)
{
	int32 last = set->nodes[--set->count];

	set->nodes[position[node]] = last;
	position[last] = position[node];
	position[node] = NO_NODE;
}

static void
set_short(Selection *selection, int32 node, bool is_short)
{
	int32 weight = selection->weight[node];

	spread(selection, node, selection->gain, is_short ? weight : -weight);
	if (is_short)
		put_in(&selection->short_members, selection->short_position, node);
	else
		take_out(&selection->short_members, selection->short_position, node);
}

static void
set_tight(Selection *selection, int32 node, bool is_tight)
{
	int32 weight = selection->weight[node];

	spread(selection, node, selection->loss, is_tight ? weight : -weight);
}

/* Tells a node's neighbours that it has, or has no longer, the standing that its links give it. */
static void
set_standing(Selection *selection, int32 node, bool is_member)
{
	if (selection->links[node] < selection->search->k)
		set_short(selection, node, is_member);
	if (selection->links[node] <= selection->search->k)
		set_tight(selection, node, is_member);
}

void
selection_reset(Selection *selection, NodeList nodes)
{
	Vicinity *vicinity = selection->search->vicinity;

	for (int32 i = 0; i < nodes.count; i++)
		vicinity_neighbors(vicinity, nodes.nodes[i]);
	selection->members.count = selection->short_members.count = 0;
	clear_from(selection, 0);
	keep_up(selection);
	for (int32 i = 0; i < nodes.count; i++)
	{
		smcs_check_interrupts();
		put_in(&selection->members, selection->position, nodes.nodes[i]);
		spread(selection, nodes.nodes[i], selection->links, 1);
	}
	for (int32 i = 0; i < nodes.count; i++)
	{
		smcs_check_interrupts();
		set_standing(selection, nodes.nodes[i], true);
	}
}

static void
count_afresh(Selection *selection, int32 node, NodeList list)
{
	int32 k = selection->search->k;

	selection->links[node] = selection->gain[node] = selection->loss[node] = 0;
	for (int32 i = 0; i < list.count; i++)
	{
		int32 neighbor = list.nodes[i];

		if (!is_selected(selection, neighbor))
			continue;
		selection->links[node]++;
		selection->gain[node] += selection->links[neighbor] < k ? selection->weight[neighbor] : 0;
		selection->loss[node] += selection->links[neighbor] <= k ? selection->weight[neighbor] : 0;
	}
}

void
selection_add(Selection *selection, int32 node)
{
	NodeList list = vicinity_neighbors(selection->search->vicinity, node);
	int32 k = selection->search->k;

	smcs_check_interrupts();
	keep_up(selection);
	if (selection->search->vicinity->cut_short > 0)
		count_afresh(selection, node, list);
	for (int32 i = 0; i < list.count; i++)
	{
		int32 neighbor = list.nodes[i];
		int32 links = ++selection->links[neighbor];

		if ((uint32) (links - k) > 1 || !is_selected(selection, neighbor))
			continue;
		if (links == k)
			set_short(selection, neighbor, false);
		else
			set_tight(selection, neighbor, false);
	}
	put_in(&selection->members, selection->position, node);
	set_standing(selection, node, true);
}

void
selection_remove(Selection *selection, int32 node)
{
	NodeList list = vicinity_neighbors(selection->search->vicinity, node);
	int32 k = selection->search->k;

	smcs_check_interrupts();
	set_standing(selection, node, false);
	take_out(&selection->members, selection->position, node);
	for (int32 i = 0; i < list.count; i++)
	{
		int32 neighbor = list.nodes[i];
		int32 links = selection->links[neighbor]--;

		if ((uint32) (links - k) > 1 || !is_selected(selection, neighbor))
			continue;
		if (links == k)
			set_short(selection, neighbor, true);
		else
			set_tight(selection, neighbor, true);
	}
}

void
selection_stress(Selection *selection, int32 node)
{
	NodeList list = vicinity_neighbors(selection->search->vicinity, node);

	selection->weight[node]++;
	for (int32 i = 0; i < list.count; i++)
	{
		selection->gain[list.nodes[i]]++;
		selection->loss[list.nodes[i]]++;
	}
}
