/*
 * ladder.h
 *		What is known about the smallest group of each connectivity, and the ways to learn more.
 */
#ifndef SMCS_LADDER_H
#define SMCS_LADDER_H

#include "minimal/minimal.h"
#include "minimal/prover.h"
#include "minimal/rounds.h"
#include "minimal/search_space.h"

/* One connectivity. */
typedef struct Level
{
	IntList group;    /* the smallest found, a minimal one with the query nodes first; or empty */
	int32 least_size; /* proved; NO_ANSWER_SIZE if there is no group */
} Level;

typedef struct Ladder
{
	/* Set by the caller */
	GraphIndex *index;
	int32 component; /* the deepest around the query nodes */
	NodeList query;
	NodeList avoid;
	int32 max_size; /* MAX_NODES for any */
	int32 seed;
	Budget budget;
	int32 top;     /* the highest level */
	int32 ceiling; /* no level above has a group that fits */

	Level *levels; /* by connectivity, from 1 */
	int32 reached; /* the highest level that is known to have a group that fits, or 0 */

	/* The one level that is open, or 0, and its searches under way, if any */
	int32 open;
	SearchSpace space;
	Vicinity *vicinity;
	Improver *improver;
	Prover *prover;
} Ladder;

extern void ladder_begin(Ladder *ladder);
extern void ladder_end(Ladder *ladder);

/*
 * Takes the first answer of smcs_minimal's search, unless that must grow past `limit` nodes or the
 * budget.  With NO_BOUND, the level must have a group.
 */
extern void ladder_grow(Ladder *ladder, int32 k, int32 limit);

/* If that has succeeded, and the level is still open, goes on with it: see improver_run. */
extern void ladder_improve(Ladder *ladder, int32 k, int32 effort, int32 enough, bool exactly);

/* Looks for cliques on the levels from `low` to `high`. */
extern void ladder_find_clique(Ladder *ladder, int32 low, int32 high, int64 steps);

/* Starts or goes on with the exact search: see exact_search_run. */
extern void ladder_search(Ladder *ladder, int32 k, bool any, int64 steps);

/* Prunes the group of `reached` for a level below, unless that has a smaller one. */
extern void ladder_hand_down(Ladder *ladder, int32 k);

/* A level's group, with its degrees and its own connectivity. */
extern Community ladder_community(Ladder *ladder, int32 k);

static inline bool
ladder_fits(const Ladder *ladder, int32 k)
{
	return ladder->levels[k].group.count > 0 && ladder->levels[k].group.count <= ladder->max_size;
}

#endif
