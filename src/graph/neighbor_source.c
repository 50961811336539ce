/*
 * neighbor_source.c
 *		The lists in which a source hands over neighbours.
 */
#include "graph/neighbor_source.h"

#include "graph/keyed_edges.h"
#include "graph/loop.h"

#define ST_SORT sort_neighbors
#define ST_ELEMENT_TYPE Neighbor
#define ST_COMPARE(a, b) node_key_compare((a)->key, (b)->key)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

void
neighbor_list_add(NeighborList *list, NodeKey key, int32 degree)
{
	if (list->count == MAX_DEGREE)
		smcs_fail(FAILURE_LIMIT, "a node has more than %d neighbors", MAX_DEGREE);
	RESERVE(list->items, list->room, list->count + 1);
	list->items[list->count++] = (Neighbor){node_key_copy(key), degree};
}

void
neighbor_list_sort(NeighborList *list)
{
	Neighbor *items = list->items;
	int32 last = 0;

	if (list->count < 2)
		return;
	sort_neighbors(items, list->count);
	for (int32 i = 1; i < list->count; i++)
	{
		check_interrupts_at(i);
		if (node_key_compare(items[i].key, items[last].key) != 0)
			items[++last] = items[i];
		else
		{
			items[last].degree = Max(items[last].degree, items[i].degree);
			smcs_free(unconstify(char *, items[i].key.bytes));
		}
	}
	list->count = last + 1;
}

void
neighbor_list_clear(NeighborList *list)
{
	while (list->count > 0)
		smcs_free(unconstify(char *, list->items[--list->count].key.bytes));
}
