/*
 * group.h
 *		A group that nodes join and leave, and what each such move would do to density and f(S).
 *
 * Every node that the group has met has a slot, and all functions here speak in slot numbers.  The
 * query nodes have the first slots and are always members.
 */
#ifndef SMCS_GROUP_H
#define SMCS_GROUP_H

#include "friendly/conflicts.h"
#include "graph/int_list.h"
#include "graph/node_map.h"
#include "graph/view.h"

#define NO_SLOT (-1)

/* An edge to a member, which is stale once that member's `stay` is another. */
typedef struct InnerEdge
{
	int32 slot;
	uint32 stay;
} InnerEdge;

/* What is kept only for nodes that have been members. */
typedef struct Ties
{
	NodeList neighbors;
	NodeList dislikes;
	NodeList disliked_by;
	InnerEdge *inner;
	int32 inner_count;
	int32 inner_room;
	uint32 stay;    /* counts joins and leaves */
	int32 position; /* in the list of members */
	int64 rank;     /* in the connecting order */
	int32 supports; /* adjacent members of lower rank */
	int64 visit;    /* the last search that reached it */
} Ties;

typedef struct Slot
{
	int32 links; /* adjacent members */
	int32 next;  /* in its bucket */
	int32 previous;
	bool member;
	bool listed; /* it is in a bucket */
	bool barred; /* it is not offered as an outsider */
	int32 node;
	int32 degree;       /* in the graph; 0 until asked for */
	int32 disliked;     /* members that it dislikes */
	int32 disliked_xor; /* of their slots: the member itself, where there is one */
	int32 would_upset;  /* members that dislike it and no member */
	int32 alone_upsets; /* members that dislike it and no other member */
	int32 tally;        /* zero between uses */
	Ties *ties;
} Slot;

/* The first slot with a given number of links.  Query nodes are in no bucket. */
typedef struct Bucket
{
	int32 outsiders;
	int32 members;
} Bucket;

typedef struct Group
{
	GraphView *view;
	ConflictView *conflicts;
	int32 query_count;

	NodeMap numbers;
	Slot *slots;
	int32 slot_count;
	int32 slot_room;

	IntList members;
	int64 edges;
	int64 volume;      /* the lengths of all the members' lists */
	int32 in_conflict; /* f(S) */

	Bucket *buckets;
	int32 bucket_count;
	int32 most_links;   /* no listed outsider has more */
	int32 fewest_links; /* no listed member has fewer */
	IntList aside;

	IntList queue;
	int64 clock;      /* gives ranks and visits */
	int64 work;       /* list entries read so far */
	int64 ordered_at; /* `work` at the last search */
} Group;

static inline double
edge_density(int64 edges, int64 size)
{
	return size < 2 ? 1.0 : 2.0 * (double) edges / (double) (size * (size - 1));
}

static inline double
group_density(const Group *group)
{
	return edge_density(group->edges, group->members.count);
}

/* How much f(S) rises if an outsider joins. */
static inline int32
joining_cost(const Slot *slot)
{
	return slot->would_upset + (slot->disliked > 0);
}

/* How much f(S) falls if a member leaves. */
static inline int32
leaving_relief(const Slot *slot)
{
	return slot->alone_upsets + (slot->disliked > 0);
}

/* The group of the query nodes alone, which need not be connected. */
extern Group *group_create(GraphView *view, NodeList query, ConflictView *conflicts);

/* A node's slot, made if need be.  This and group_join may move the array of slots. */
extern int32 group_slot(Group *group, int32 node);

/*
 * Both take time linear in the node's neighbours and conflicts.  The group stays in order if a node
 * with a link joins, or one leaves that group_can_spare; otherwise call group_reorder.
 */
extern void group_join(Group *group, int32 slot);
extern void group_leave(Group *group, int32 slot);

/* Makes these nodes and the query nodes the members, and reorders. */
extern void group_assign(Group *group, NodeList nodes);

/*
 * Says whether the members other than `without`, which may be NO_SLOT, are connected, and if so
 * puts the group in order.  If not, group_reached tells those that are joined to the first.
 */
extern bool group_reorder(Group *group, int32 without);

static inline bool
group_reached(const Group *group, int32 slot)
{
	return group->slots[slot].ties->visit == group->clock;
}

/* True if searching all of the group costs about as much as a move. */
static inline bool
group_is_small(const Group *group)
{
	return group->edges <= 4096;
}

/*
 * True only if the group, which is in order, stays connected without this member.  Exact for a
 * small group; a large one is searched no more often than other work pays for.
 */
extern bool group_can_spare(Group *group, int32 slot);

/* Takes a slot out of its bucket until its links change or group_restore is called. */
extern void group_set_aside(Group *group, int32 slot);
extern void group_restore(Group *group);

extern void group_bar(Group *group, int32 slot, bool barred);

#endif
