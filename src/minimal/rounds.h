/*
 * rounds.h
 *		The default algorithm: a first minimal answer, and smaller ones as the effort allows.
 */
#ifndef SMCS_ROUNDS_H
#define SMCS_ROUNDS_H

#include "minimal/options.h"
#include "exact/vicinity.h"

/*
 * Sets `answer` to a minimal k-edge-connected set that holds the query nodes, as the view has one,
 * and returns k.  If none is found within `bound` nodes, does so for the connectivity that
 * Bounded-Expand reaches, and returns that.
 */
extern int32 find_small_answer(Vicinity *vicinity, int32 k, int32 bound,
							   const MinimalOptions *options, IntList *answer);

/* The same search with no bound or ratio, a stage at a time. */
typedef struct Improver Improver;

extern Improver *improver_create(Vicinity *vicinity, int32 k, int32 seed);
extern void improver_free(Improver *improver);

/* Finds a first answer, as the view has one, and returns the connectivity that it went for. */
extern int32 improver_start(Improver *improver);

/* Instead of that, in any view: gives up once a set of `limit` nodes holds no answer. */
extern bool improver_try_start(Improver *improver, int32 limit);

/* After that has given up: whether its set held any k-edge-connected group. */
extern bool improver_met_group(Improver *improver);

/*
 * Another start that may fail: from a ball of so many nodes, and those closely linked to it.  It
 * finds a dense spot in a sparse graph, from which greedy growth runs away.
 */
extern bool improver_try_gathering(Improver *improver, int32 ball, int32 limit);

/*
 * Goes on until the effort is spent in all, or the answer has no more than `enough` nodes.  The
 * short exact search is left out unless `exactly`.
 */
extern void improver_run(Improver *improver, int32 effort, int32 enough, bool exactly);

extern NodeList improver_best(const Improver *improver);

/* No answer has fewer nodes.  Known also after a start that gave up. */
extern int32 improver_least_size(const Improver *improver);

#endif
