/*
 * grower.h
 *		A set of nodes that grows by proving each new member k-edge-connected to those before.
 *
 * No cut of fewer than k edges in the piece at hand (cutter.h) parts two members.  Private to this
 * folder.
 */
#ifndef SMCS_GROWER_H
#define SMCS_GROWER_H

#include "connectivity/cutter.h"

typedef struct Grower
{
	Cutter cutter;
	int32 *members;
	int32 member_count;
	int32 members_scanned; /* only their edges count as attachments yet */
	int32 *borrowed;       /* nodes that were open when a path through them brought another in */
	int32 borrowed_count;
	int32 *helpers;                /* the middle nodes of two-edge paths */
	int64 failures[SEARCH_LEVELS]; /* searches that gave up since one did not */
	int64 work;                    /* list entries read, other than by searches */

	/* The pace is judged whenever the searches' work reaches `next_review`. */
	int64 next_review;
	int32 open_at_review; /* the open nodes at the last one */
	int32 misses;         /* tries of branchings in this piece that brought nothing */
} Grower;

typedef enum Progress
{
	PROGRESS_COMPLETE, /* fewer than k edges leave the group */
	PROGRESS_CUT,      /* the same holds of preflow_reached, which must be removed or taken in */
	PROGRESS_SLOW      /* searches have read much of the piece and settled little of it */
} Progress;

extern void grower_begin(Grower *grower, const Graph *graph, int32 k);
extern void grower_end(Grower *grower);

/* cutter_open_piece. */
extern bool grower_open_piece(Grower *grower);

/* Starts anew from one open node. */
extern void grower_seed(Grower *grower, int32 seed);

/* Takes in an open node without a proof. */
extern void grower_join(Grower *grower, int32 node);

/*
 * Grows by paths of one and two edges.  False if it stopped because grower->work passed the limit.
 */
extern bool grower_grow_nearby(Grower *grower, int64 work_limit);

/* Grows by any proof but branchings, until there is something to report.  May be called again. */
extern Progress grower_grow(Grower *grower);

/*
 * Takes in the nodes that k branchings reach, which is the cure for slow growth in a random graph.
 */
extern void grower_branch(Grower *grower);

/* Ends the growth.  True if all paths lay within the group, which is then k-edge-connected. */
extern bool grower_finish(Grower *grower);

static inline NodeList
grower_members(const Grower *grower)
{
	return (NodeList){grower->members, grower->member_count};
}

#endif
