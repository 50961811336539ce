/*
 * level.h
 *		What is known about the smallest group of one connectivity, and the ways to learn more.
 */
#ifndef SMCS_LEVEL_H
#define SMCS_LEVEL_H

#include "minimal/minimal.h"
#include "minimal/rounds.h"
#include "minimal/search_space.h"
#include "minimal/prover.h"

/* A limit on growth for a level that is known to have a group. */
#define NO_GROWTH_LIMIT PG_INT32_MAX

/* What all levels of a search share. */
typedef struct Question
{
	GraphIndex *index;
	int32 component; /* the deepest around the query nodes */
	NodeList query;
	NodeList avoid;
	int32 seed;
	Budget *budget;
} Question;

/* Start from {question, k}. */
typedef struct Level
{
	const Question *question;
	int32 k;
	IntList group;    /* the smallest found, a minimal one with the query nodes first; or empty */
	int32 least_size; /* proved; NO_ANSWER_SIZE if there is no group */

	/* The last growth that failed */
	int32 failed_limit;
	bool met_group; /* of other nodes than the query's */
	double mean_degree;
	bool gathering_failed; /* after it */

	/* Searches under way, if any */
	SearchSpace space;
	Vicinity *vicinity;
	Improver *improver;
	Prover *prover;
} Level;

/* The part of the graph in which its groups lie; good until level_release. */
extern GraphView *level_view(Level *level);

/* Takes the first answer of smcs_minimal's search, unless that must grow past `limit` nodes. */
extern void level_grow(Level *level, int32 limit);

/* If that has failed, starts another way: see improver_try_gathering. */
extern void level_gather(Level *level, int32 ball, int32 limit);

/* After a start that succeeded, goes on with that search: see improver_run. */
extern void level_improve(Level *level, int32 effort, int32 enough, bool exactly);

/* Goes on with the exact search: see exact_search_run.  max_size is the same in every call. */
extern int64 level_search(Level *level, int32 max_size, bool any, int64 steps);

/* Takes a minimal group inside one of this connectivity or more, if it is the smallest so far. */
extern void level_offer(Level *level, NodeList group);

/* The group, with its degrees and its own connectivity. */
extern Community level_community(Level *level);

/* Ends the searches under way, and keeps what they have found and proved. */
extern void level_release(Level *level);

#endif
