/*
 * area.c
 *		The part of a graph that one search has met, with the avoided nodes taken out.
 *
 * Degrees, lists and ids each lie on pages of their own, so each is read when first needed.
 */
#include "community/area.h"

#include "graph/keyed_edges.h"
#include "graph/sort.h"

/* The slot of an avoided node. */
#define AVOIDED (-2)

/* A list this many times longer than the area is searched, not scanned. */
#define SEARCH_RATIO 8

typedef struct NamedNode
{
	NodeKey key;
	int32 node;
} NamedNode;

#define ST_SORT sort_named
#define ST_ELEMENT_TYPE NamedNode
#define ST_COMPARE(a, b) node_key_compare((a)->key, (b)->key)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static void
remove_avoided(Area *area)
{
	GraphView *whole = graph_index_view(area->index, NO_COMPONENT);

	for (int32 i = 0; i < area->avoid.count; i++)
	{
		NodeList list = whole->neighbors(whole, area->avoid.nodes[i]);

		node_map_put(&area->slots, area->avoid.nodes[i], AVOIDED);
		area->volume -= list.count;
		for (int32 j = 0; j < list.count; j++)
		{
			check_interrupts_at(j);
			if (sorted_contains(area->avoid.nodes, area->avoid.count, list.nodes[j]))
				continue;
			++*node_map_slot(&area->lost_edges, list.nodes[j]);
			area->volume--;
		}
	}
	graph_index_view_free(whole);
}

/* Reads the list of each avoided node. */
Area
area_open(GraphIndex *index, int32 component, NodeList avoid)
{
	Area area = {.index = index,
				 .view = graph_index_view(index, component),
				 .avoid = avoid,
				 .volume = 2 * graph_index_summary(index).edge_count};

	RESERVE(area.arcs.items, area.arcs.room, 1);
	remove_avoided(&area);
	return area;
}

int32
area_meet(Area *area, int32 node)
{
	int32 *slot = node_map_slot(&area->slots, node);

	if (*slot == NOT_MAPPED)
	{
		RESERVE(area->nodes, area->room, area->count + 1);
		area->nodes[area->count] = (AreaNode){node, NOT_READ, {0, NOT_READ}, NOT_READ, 0};
		*slot = area->count++;
	}
	return *slot;
}

int32
area_node_degree(Area *area, int32 node)
{
	return area->view->degree(area->view, node) - (node_map_get(&area->lost_edges, node) + 1);
}

ArcRange
area_read(Area *area, int32 slot)
{
	int32 start = area->arcs.count;
	NodeList list;

	if (area->nodes[slot].list.count != NOT_READ)
		return area->nodes[slot].list;
	list = area->view->neighbors(area->view, area->nodes[slot].node);
	for (int32 i = 0; i < list.count; i++)
	{
		int32 neighbor = area_meet(area, list.nodes[i]);

		check_interrupts_at(i);
		if (neighbor != AVOIDED)
			int_list_add(&area->arcs, neighbor);
	}
	area->nodes[slot].list = (ArcRange){start, area->arcs.count - start};
	return area->nodes[slot].list;
}

ArcRange
area_read_met(Area *area, int32 slot)
{
	int32 start = area->arcs.count;
	NodeList list;

	if (area->nodes[slot].list.count != NOT_READ)
		return area->nodes[slot].list;
	list = area->view->neighbors(area->view, area->nodes[slot].node);
	if (list.count / SEARCH_RATIO > area->count)
		for (int32 other = 0; other < area->count; other++)
		{
			check_interrupts_at(other);
			if (sorted_contains(list.nodes, list.count, area->nodes[other].node))
				int_list_add(&area->arcs, other);
		}
	else
		for (int32 i = 0; i < list.count; i++)
		{
			int32 neighbor = node_map_get(&area->slots, list.nodes[i]);

			check_interrupts_at(i);
			if (neighbor >= 0)
				int_list_add(&area->arcs, neighbor);
		}
	return (ArcRange){start, area->arcs.count - start};
}

static NodeKey
key_of(Area *area, int32 slot)
{
	AreaNode *met = &area->nodes[slot];

	if (met->key == NOT_READ)
	{
		RESERVE(area->keys, area->key_room, area->key_count + 1);
		met->key = area->key_count++;
		area->keys[met->key] = node_key_copy(graph_index_key(area->index, met->node));
	}
	return area->keys[met->key];
}

int
area_compare(Area *area, int32 one, int32 other)
{
	NodeKey first = key_of(area, one);

	return node_key_compare(first, key_of(area, other));
}

void
sort_by_id(GraphIndex *index, int32 *nodes, int32 count)
{
	NamedNode *named = NEW_ARRAY(NamedNode, count);

	for (int32 i = 0; i < count; i++)
	{
		smcs_check_interrupts();
		named[i] = (NamedNode){node_key_copy(graph_index_key(index, nodes[i])), nodes[i]};
	}
	sort_named(named, count);
	for (int32 i = 0; i < count; i++)
	{
		check_interrupts_at(i);
		nodes[i] = named[i].node;
		smcs_free(unconstify(char *, named[i].key.bytes));
	}
	smcs_free(named);
}
