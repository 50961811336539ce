/*
 * member_set.h
 *		A changing set of nodes that knows what each node would do for the members' degrees.
 */
#ifndef SMCS_MEMBER_SET_H
#define SMCS_MEMBER_SET_H

#include "minimal/search.h"

/*
 * A member is short if it has fewer than k neighbours among the members, and tight if it has at
 * most k.  The arrays are by node.  Figures are exact for members; for others they may miss a hub.
 */
typedef struct MemberSet
{
	Search *search;
	IntList members; /* the query nodes first, then in order of joining until one leaves */
	IntList short_members;
	int32 *position;       /* in `members`, or NO_NODE */
	int32 *short_position; /* in `short_members`, for those in it */
	int32 *links;          /* neighbours that are members */
	int32 *weight;         /* what each edge that the node lacks costs, if it is a member */
	int32 *gain;           /* the weight of its short neighbours */
	int32 *loss;           /* the weight of its tight neighbours */
	int32 *moved;          /* for the caller: 0 after a reset */
	int32 room;
} MemberSet;

/* Makes these the members, with all weights 1.  Start from {.search = search}. */
extern void member_set_reset(MemberSet *member_set, NodeList nodes);
extern void member_set_free(MemberSet *member_set);

extern void member_set_add(MemberSet *member_set, int32 node);
extern void member_set_remove(MemberSet *member_set, int32 node);

/* Adds to a short member's weight. */
extern void member_set_stress(MemberSet *member_set, int32 node);

static inline bool
is_member(const MemberSet *member_set, int32 node)
{
	return member_set->position[node] != NO_NODE;
}

/* How many more member neighbours a node needs. */
static inline int32
shortfall(const MemberSet *member_set, int32 node)
{
	return Max(member_set->search->k - member_set->links[node], 0);
}

#endif
