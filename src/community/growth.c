/*
 * growth.c
 *		A set that grows from the query nodes, by the outsider that belongs most.
 *
 * An outsider's priority is the share of its edges that lead to members, times the square root of
 * its PageRank.  The share alone drifts away from the query, and PageRank alone blurs the border of
 * a community.  On the way to a large one, the degree counts for more, which keeps to low cuts.
 *
 * A hub says little about any one of its neighbours, and its list is long.  So it brings in no new
 * nodes until there are no other outsiders left.  Edges among members are all known even so, since
 * each is recorded by its later end.
 */
#include "community/growth.h"

#include <math.h>

/* Above any priority that comes of PageRank. */
#define REQUIRED_PULL 1e30

static void
cover_area(Growth *growth)
{
	RESERVE(growth->prospects, growth->prospect_room, growth->area->count);
	while (growth->prospect_count < growth->area->count)
		growth->prospects[growth->prospect_count++] = (Prospect){.position = OUTSIDE};
}

static inline bool
comes_before(Growth *growth, int32 one, int32 other)
{
	double first = growth->prospects[one].pull * growth->prospects[one].links;
	double second = growth->prospects[other].pull * growth->prospects[other].links;

	return first > second || (first >= second && area_compare(growth->area, one, other) < 0);
}

static inline void
put_in_heap(Growth *growth, int32 slot, int32 place)
{
	growth->heap.items[place] = slot;
	growth->prospects[slot].place = place;
}

static void
sift_up(Growth *growth, int32 slot, int32 place)
{
	for (; place > 0 && comes_before(growth, slot, growth->heap.items[(place - 1) / 2]);
		 place = (place - 1) / 2)
		put_in_heap(growth, growth->heap.items[(place - 1) / 2], place);
	put_in_heap(growth, slot, place);
}

/* Moves the gap down to a leaf, and fills it with the last slot. */
static void
remove_from_heap(Growth *growth, int32 place)
{
	const int32 *heap = growth->heap.items;
	int32 last = --growth->heap.count;

	if (place == last)
		return;
	for (int32 child; (child = 2 * place + 1) < last; place = child)
	{
		child += child + 1 < last && comes_before(growth, heap[child + 1], heap[child]);
		put_in_heap(growth, heap[child], place);
	}
	sift_up(growth, heap[last], place);
}

static void
link_outsider(Growth *growth, int32 slot)
{
	Prospect *prospect = &growth->prospects[slot];

	if (prospect->links++ == 0)
	{
		prospect->pull = sqrt((double) growth->area->nodes[slot].mass + 1) /
						 pow(area_degree(growth->area, slot), growth->rules.degree_power) *
						 (prospect->is_required ? REQUIRED_PULL : 1);
		prospect->place = growth->heap.count;
		int_list_add(&growth->heap, slot);
	}
	sift_up(growth, slot, prospect->place);
}

void
growth_add(Growth *growth, int32 slot)
{
	Area *area = growth->area;
	int32 position = growth->count;
	ArcRange range = area_degree(area, slot) > growth->rules.hub_degree ? area_read_met(area, slot)
																		: area_read(area, slot);
	NodeList list = area_arcs(area, range);

	cover_area(growth);
	if (growth->prospects[slot].links > 0)
		remove_from_heap(growth, growth->prospects[slot].place);
	growth->prospects[slot].position = position;
	growth->prospects[slot].links = 0;
	for (int32 i = 0; i < list.count; i++)
	{
		Prospect *neighbor = &growth->prospects[list.nodes[i]];

		check_interrupts_at(i);
		if (neighbor->position == OUTSIDE)
		{
			link_outsider(growth, list.nodes[i]);
			continue;
		}
		RESERVE(growth->edges, growth->edge_room, growth->edge_count + 1);
		growth->edges[growth->edge_count++] = (Edge){position, neighbor->position};
		neighbor->links++;
		growth->prospects[slot].links++;
	}
	RESERVE(growth->members, growth->room, position + 1);
	growth->members[growth->count++] = (Joined){
		slot, range, growth->edge_count,
		area_degree(area, slot) + (position > 0 ? growth->members[position - 1].volume : 0)};
}

Growth
growth_begin(Area *area, NodeList query, NodeList required, GrowthRules rules)
{
	Growth growth = {.area = area, .rules = rules, .query_count = query.count};

	RESERVE(growth.prospects, growth.prospect_room, 1);
	RESERVE(growth.heap.items, growth.heap.room, 1);
	cover_area(&growth);
	for (int32 i = 0; i < required.count; i++)
		growth.prospects[required.nodes[i]].is_required = true;
	for (int32 i = 0; i < query.count; i++)
		growth_add(&growth, query.nodes[i]);
	return growth;
}

void
growth_end(Growth *growth)
{
	smcs_free(growth->members);
	smcs_free(growth->edges);
	smcs_free(growth->prospects);
	int_list_free(&growth->heap);
}

NodeList
growth_open(Growth *growth, int32 position)
{
	Area *area = growth->area;
	Joined *member = &growth->members[position];
	ArcRange counted = member->list;
	int32 newest = -1;
	NodeList list;

	member->list = area_read(area, member->slot);
	list = area_arcs(area, member->list);
	if (list.count == counted.count)
		return list;

	/* Slots are handed out in order, so the neighbours that were not met then have higher ones. */
	cover_area(growth);
	for (int32 i = 0; i < counted.count; i++)
		newest = Max(newest, area->arcs.items[counted.start + i]);
	for (int32 i = 0; i < list.count; i++)
	{
		check_interrupts_at(i);
		if (list.nodes[i] > newest && growth->prospects[list.nodes[i]].position == OUTSIDE)
			link_outsider(growth, list.nodes[i]);
	}
	return list;
}

/* O(log n) for each edge of a new member. */
void
growth_extend(Growth *growth, int32 size)
{
	while (growth->count < size)
	{
		smcs_check_interrupts();
		if (growth->heap.count > 0)
			growth_add(growth, growth->heap.items[0]);
		else if (growth->opened < growth->count)
			growth_open(growth, growth->opened++);
		else
			break;
	}
}

Graph
growth_prefix(const Growth *growth, int32 size)
{
	return graph_from_edges(size, growth->edges, growth->members[size - 1].edge_count);
}
