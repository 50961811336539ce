/*
 * search.h
 *		What the steps of the default algorithm share.
 */
#ifndef SMCS_SEARCH_H
#define SMCS_SEARCH_H

#include "exact/vicinity.h"

#include "common/pg_prng.h"

typedef struct Search
{
	Vicinity *vicinity;
	int32 k;
	double ratio;     /* an answer may have this many times the nodes of a minimal one inside it */
	bool cuts_matter; /* a set has had all its degrees, but not its connectivity */
	pg_prng_state random;
	bool is_passing; /* few nodes of the set to prune will be needed again */
} Search;

/* Uniform from 0 up to, but without, `count`. */
static inline int32
random_below(Search *search, int32 count)
{
	return (int32) (((uint64) pg_prng_uint32(&search->random) * (uint32) count) >> 32);
}

#endif
