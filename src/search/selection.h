/*
 * selection.h
 *		A changing set of nodes that knows what each node would do for the members' degrees.
 */
#ifndef SMCS_SELECTION_H
#define SMCS_SELECTION_H

#include "search/search.h"

/*
 * A member is short if it has fewer than k neighbours among the members, and tight if it has at
 * most k.  The arrays are by node.  Figures are exact for members; for others they may miss a hub.
 */
typedef struct Selection
{
	Search *search;
	NodeSet members; /* the query nodes first, then in order of joining until one leaves */
	NodeSet short_members;
	int32 *position;       /* in `members`, or NO_NODE */
	int32 *short_position; /* in `short_members`, for those in it */
	int32 *links;          /* neighbours that are members */
	int32 *weight;         /* what each edge that the node lacks costs, if it is a member */
	int32 *gain;           /* the weight of its short neighbours */
	int32 *loss;           /* the weight of its tight neighbours */
	int32 *moved;          /* for the caller: 0 after a reset */
	int32 room;
} Selection;

/* Makes these the members, with all weights 1.  Start from {.search = search}. */
extern void selection_reset(Selection *selection, NodeList nodes);
extern void selection_free(Selection *selection);

extern void selection_add(Selection *selection, int32 node);
extern void selection_remove(Selection *selection, int32 node);

/* Adds to a short member's weight. */
extern void selection_stress(Selection *selection, int32 node);

static inline bool
is_selected(const Selection *selection, int32 node)
{
	return selection->position[node] != NO_NODE;
}

/* How many more member neighbours a node needs. */
static inline int32
shortfall(const Selection *selection, int32 node)
{
	return Max(selection->search->k - selection->links[node], 0);
}

#endif
