/*
 * rounds.h
 *		The default algorithm: a first minimal answer, and smaller ones as the effort allows.
 */
#ifndef SMCS_ROUNDS_H
#define SMCS_ROUNDS_H

#include "minimal/options.h"
#include "minimal/vicinity.h"

/*
 * Sets `answer` to a minimal k-edge-connected set that holds the query nodes, as the view has one,
 * and returns k.  If none is found within `bound` nodes, does so for the connectivity that
 * Bounded-Expand reaches, and returns that.
 */
extern int32 find_small_answer(Vicinity *vicinity, int32 k, int32 bound,
							   const MinimalOptions *options, IntList *answer);

#endif
