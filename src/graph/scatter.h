/*
 * scatter.h
 *		Builds adjacency lists from entries that come in any order, without writing at random.
 *
 * Announce every entry with scatter_expect, call scatter_allocate, append the entries, and finish.
 * Each list keeps its entries in the order in which they came.  Takes O(n + entries) time, and half
 * as much memory again as the result.
 */
#ifndef SMCS_SCATTER_H
#define SMCS_SCATTER_H

#include "graph/loop.h"

/* A bucket is a run of consecutive lists. */
typedef struct Scatter
{
	int32 list_count;
	int32 bucket_count;
	int shift;      /* a list's number, shifted by this, is its bucket's */
	int64 *cursors; /* by bucket: first its size, then its next place in the two arrays below */
	int32 *values;
	uint16 *lists; /* the low bits of each value's list */
} Scatter;

/* How far past a cursor memory is asked for, in entries.  The arrays are longer by this. */
#define SCATTER_LOOKAHEAD 32

extern Scatter scatter_begin(int32 list_count);
extern void scatter_allocate(Scatter *scatter);
extern Graph scatter_finish(Scatter *scatter);

static inline void
scatter_expect(Scatter *scatter, int32 list, int64 entries)
{
	scatter->cursors[list >> scatter->shift] += entries;
}

static inline void
scatter_append(Scatter *scatter, int32 list, int32 value)
{
	int64 place = scatter->cursors[list >> scatter->shift]++;

	prefetch(&scatter->values[place + SCATTER_LOOKAHEAD]);
	prefetch(&scatter->lists[place + SCATTER_LOOKAHEAD]);
	scatter->values[place] = value;
	scatter->lists[place] = (uint16) list;
}

#endif
