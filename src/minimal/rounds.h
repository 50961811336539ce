/*
 * rounds.h
 *		The default algorithm: a first minimal answer, and smaller ones as the effort allows.
 */
#ifndef SMCS_ROUNDS_H
#define SMCS_ROUNDS_H

#include "minimal/member_set.h"
#include "minimal/options.h"

/*
 * Sets `answer` to a minimal k-edge-connected set that holds the query nodes, as the view has one,
 * and returns k.  If none is found within `bound` nodes, does so for the connectivity that
 * Bounded-Expand reaches, and returns that.
 */
extern int32 find_small_answer(Vicinity *vicinity, int32 k, int32 bound,
							   const MinimalOptions *options, IntList *answer);

/* The same search with no bound or ratio, a stage at a time. */
typedef struct Improver
{
	Search search;
	MemberSet member_set;
	int32 bound;  /* on the size of a pool */
	int64 first;  /* the work that the first answer took */
	int64 spent;  /* on rounds */
	int64 unit;   /* of work, for the first answer */
	int32 effort; /* that has been spent */
	int32 round;
	int32 cycle;
	int32 seed;
	int32 least_size; /* no answer has fewer nodes; known also after a start that gave up */
	IntList tree;
	IntList best;
	IntList current; /* the answer that is being improved */
	IntList pool;
	IntList swapped;
} Improver;

extern Improver *improver_create(Vicinity *vicinity, int32 k, int32 seed);
extern void improver_free(Improver *improver);

/* Finds a first answer, as the view has one, and returns the connectivity that it went for. */
extern int32 improver_start(Improver *improver);

/*
 * Instead of that, in any view: gives up once a set of `limit` nodes holds no answer, or the budget
 * is spent.  It may also do so on finding that every answer has more than max_size nodes.
 */
extern bool improver_try_start(Improver *improver, int32 max_size, int32 limit);

/*
 * Goes on until the effort is spent in all, or the answer has no more than `enough` nodes.
 * `exactly` allows the short exact search.
 */
extern void improver_run(Improver *improver, int32 effort, int32 enough, bool exactly);

#endif
