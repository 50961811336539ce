/*
 * cutter.h
 *		A graph being cut into pieces along cuts of fewer than k edges.  Private to this folder.
 *
 * No k-edge-connected subgraph crosses such a cut, so each lies within one piece.  One piece is at
 * hand at a time: its nodes are open or in the group, and all others stand aside.
 */
#ifndef SMCS_CUTTER_H
#define SMCS_CUTTER_H

#include "connectivity/preflow.h"

/* A search's budget grows this much from one level to the next.  The last level has none. */
#define LEVEL_RATIO 4
#define SEARCH_LEVELS 16

typedef struct Piece
{
	int32 size;
	int32 passes; /* how many pieces its nodes were in before */
} Piece;

typedef struct Cutter
{
	const Graph *graph;
	int32 k;
	CutNode *nodes;
	Preflow *flow; /* NULL until the first search */

	/* Pieces still to do, and their nodes */
	Piece *pieces;
	int32 piece_count;
	int32 piece_room;
	int32 *stacked;
	int32 stacked_count;

	/* The piece at hand */
	Piece piece;
	int32 *piece_nodes;
	int32 open_count;
	int64 volume; /* the sum of its degrees when it was opened */
	int32 *light; /* nodes whose degree fell below k */
	int32 light_count;
	int64 boundary; /* the sum of the attachments */
	bool is_hunting;

	/* Nodes to test: a ring of those that changed since their last test, then stacks by level */
	int32 *fresh;
	int32 fresh_start;
	int32 fresh_count;
	int32 waiting[SEARCH_LEVELS];
	uint32 waiting_levels; /* a bit for each stack that isn't empty */
} Cutter;

/* The level that cutter_next_test gives for a fresh node. */
#define LEVEL_FRESH (-1)

/* Starts with the whole graph as the one piece to do. */
extern void cutter_begin(Cutter *cutter, const Graph *graph, int32 k);
extern void cutter_end(Cutter *cutter);

/* Opens a piece, if any is left.  Its nodes come with the longest lists first, to a factor of 2. */
extern bool cutter_open_piece(Cutter *cutter);

/* Keeps a set of nodes as a piece to do. */
extern void cutter_push_piece(Cutter *cutter, NodeList side);

/* Takes one side of a cut out of the piece at hand, and then the nodes that this leaves light. */
extern void cutter_remove(Cutter *cutter, NodeList side, bool has_edges_out);

/* Makes a piece of the nodes that the last search reached, and removes them. */
extern void cutter_split_reached(Cutter *cutter);

extern Preflow *cutter_flow(Cutter *cutter);
extern int64 cutter_budget(const Cutter *cutter, int level);

/* A node that is waiting already stays at its level. */
extern void cutter_wait(Cutter *cutter, int32 node, int level);

/* Takes an open node from the queue of fresh ones; NO_NODE if none is. */
extern int32 cutter_next_fresh(Cutter *cutter);

/* Takes an open node from the queues, fresh or else of the lowest level; NO_NODE if none is. */
extern int32 cutter_next_test(Cutter *cutter, int *level);

/* Empties the queues, and clears the attachments of their nodes and all flow. */
extern void cutter_forget_group(Cutter *cutter);

static inline void
cutter_freshen(Cutter *cutter, int32 node)
{
	int32 place = cutter->fresh_start + cutter->fresh_count;

	if (cutter->nodes[node].is_fresh)
		return;
	cutter->nodes[node].is_fresh = true;
	cutter->fresh[place < cutter->piece.size ? place : place - cutter->piece.size] = node;
	cutter->fresh_count++;
}

/* Puts a node in the group, or aside. */
static inline void
cutter_close_node(Cutter *cutter, int32 node, Standing standing)
{
	CutNode *state = &cutter->nodes[node];

	cutter->boundary -= state->attachment;
	state->attachment = 0;
	cutter->open_count -= state->standing == STANDING_OPEN;
	state->standing = standing;
	if (state->is_carrier)
		preflow_detach(cutter->flow, node);
}

/* Opens a node of the piece again whose edges have not been deleted. */
static inline void
cutter_reopen_node(Cutter *cutter, int32 node)
{
	cutter->nodes[node].standing = STANDING_OPEN;
	cutter->open_count++;
}

#endif
