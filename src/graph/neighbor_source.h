/*
 * neighbor_source.h
 *		A graph of unknown size that gives one node's neighbours at a time, by id.
 */
#ifndef SMCS_NEIGHBOR_SOURCE_H
#define SMCS_NEIGHBOR_SOURCE_H

#include "graph/node_key.h"

typedef struct Neighbor
{
	NodeKey key;
	int32 degree; /* 0 if not known */
} Neighbor;

/* Start from {0}.  The list owns copies of its strings. */
typedef struct NeighborList
{
	Neighbor *items;
	int32 count;
	int32 room;
} NeighborList;

extern void neighbor_list_add(NeighborList *list, NodeKey key, int32 degree);

/* Sorts by id and drops repeats, of which the highest degree stays. */
extern void neighbor_list_sort(NeighborList *list);
extern void neighbor_list_clear(NeighborList *list);

typedef struct NeighborSource NeighborSource;

struct NeighborSource
{
	/* Adds a node's neighbours in any order.  Repeats and the node itself do no harm. */
	void (*look_up)(NeighborSource *source, NodeKey node, NeighborList *result);

	/*
	 * NULL, or adds these nodes with their degrees, in any order.  It is asked about a node at most
	 * once, and only when a choice depends on the answer.
	 */
	void (*count_neighbors)(NeighborSource *source, const NodeKey *nodes, int32 count,
							NeighborList *result);
};

#endif
