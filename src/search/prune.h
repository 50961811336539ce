/*
 * prune.h
 *		Shrinks a candidate to a minimal answer, by degrees and local flows.
 */
#ifndef SMCS_PRUNE_H
#define SMCS_PRUNE_H

#include "search/vicinity.h"

#include "common/pg_prng.h"

/* What the steps of one search share. */
typedef struct Search
{
	Vicinity *vicinity;
	int32 k;
	double ratio; /* an answer may have this many times the nodes of a minimal one inside it */
	pg_prng_state random;
} Search;

/* Uniform from 0 up to, but without, `count`. */
static inline int32
random_below(Search *search, int32 count)
{
	return (int32) (((uint64) pg_prng_uint32(&search->random) * (uint32) count) >> 32);
}

/*
 * The candidate is k-edge-connected, and so is the result, which keeps its order.  The first
 * `favored` nodes are the last to be tried for removal.
 */
extern void prune(Search *search, NodeSet *candidate, int32 favored);

#endif
