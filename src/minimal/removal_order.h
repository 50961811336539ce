/*
 * removal_order.h
 *		The order in which nodes are tried for removal: those of least use to needed nodes first.
 */
#ifndef SMCS_REMOVAL_ORDER_H
#define SMCS_REMOVAL_ORDER_H

#include "graph/score_sort.h"
#include "minimal/cascade.h"

typedef struct RemovalOrder
{
	Search *search;
	Cascade *cascade;
	int32 favored; /* nodes below this come last */
	RankedItem *items;
	int32 count;
	int32 fixed;  /* the order of the items from here on may still change */
	float *worth; /* by node */
	float *offer; /* by node: what it passes to each neighbour */
} RemovalOrder;

/* Lists the nodes that are present and not known to be needed. */
extern RemovalOrder removal_order_create(Search *search, Cascade *cascade, int32 favored);
extern void removal_order_free(RemovalOrder *order);

extern void removal_order_extend(RemovalOrder *order);

/* Positions are first asked for in ascending order.  The node may have been settled meanwhile. */
static inline int32
removal_order_node(RemovalOrder *order, int32 position)
{
	if (position == order->fixed)
		removal_order_extend(order);
	return order->items[position].item;
}

#endif
