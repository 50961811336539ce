/*
 * int_list.h
 *		A growable list of int32: nodes, slots, arcs.  Start from {0}.
 */
#ifndef SMCS_INT_LIST_H
#define SMCS_INT_LIST_H

#include "graph/graph.h"

typedef struct IntList
{
	int32 *items;
	int32 count;
	int32 room;
} IntList;

static inline void
int_list_add(IntList *list, int32 item)
{
	if (unlikely(list->count == PG_INT32_MAX))
		smcs_fail(FAILURE_LIMIT, "a list has more than %d entries", PG_INT32_MAX);
	RESERVE(list->items, list->room, list->count + 1);
	list->items[list->count++] = item;
}

/* Good until the list grows. */
static inline NodeList
int_list_nodes(const IntList *list)
{
	return (NodeList){list->items, list->count};
}

/* The nodes may be a part of the list itself. */
static inline void
int_list_assign(IntList *list, NodeList nodes)
{
	RESERVE(list->items, list->room, Max(nodes.count, 1));
	memmove(list->items, nodes.nodes, nodes.count * sizeof(int32));
	list->count = nodes.count;
}

/* Leaves the list empty and usable. */
static inline void
int_list_free(IntList *list)
{
	smcs_free(list->items);
	*list = (IntList){0};
}

#endif
