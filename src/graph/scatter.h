/*
 * scatter.h
 *		Appends values to many lists that share one array, with the cache misses overlapped.
 *
 * An append reads a cursor and writes where it points, both at random.  Appends wait in a batch
 * while first the cursors and then the places are fetched.  Each list gets its values in order.
 */
#ifndef SMCS_SCATTER_H
#define SMCS_SCATTER_H

#include "graph/loop.h"

#define SCATTER_BATCH 128

typedef struct Scatter
{
	int64 *cursors; /* by list: its next place in `values` */
	int32 *values;
	int64 count;
	Edge batch[SCATTER_BATCH]; /* v goes to list u */
} Scatter;

static inline void
scatter_begin(Scatter *scatter, int64 *cursors, int32 *values)
{
	scatter->cursors = cursors;
	scatter->values = values;
	scatter->count = 0;
}

/* Carries out the waiting appends.  Call it at the end. */
static inline void
scatter_flush(Scatter *scatter)
{
	int32 *places[SCATTER_BATCH];
	int64 *cursors = scatter->cursors;
	int64 count = scatter->count;

	smcs_check_interrupts();
	for (int64 i = 0; i < count; i++)
	{
		places[i] = scatter->values + cursors[scatter->batch[i].u]++;
		prefetch(places[i]);
	}
	for (int64 i = 0; i < count; i++)
		*places[i] = scatter->batch[i].v;
	scatter->count = 0;
}

static inline void
scatter_append(Scatter *scatter, int32 list, int32 value)
{
	prefetch(&scatter->cursors[list]);
	scatter->batch[scatter->count++] = (Edge){list, value};
	if (scatter->count == SCATTER_BATCH)
		scatter_flush(scatter);
}

/*
 * Turns lengths[0] to lengths[count - 1] into the lists' starts, and returns their sum.  Used as
 * the cursors, `offsets + 1` ends up making `offsets` those of a Graph.
 */
static inline int64
lengths_to_starts(int64 *lengths, int32 count)
{
	int64 total = 0;

	for (int32 list = 0; list < count; list++)
	{
		int64 length = lengths[list];

		check_interrupts_at(list);
		lengths[list] = total;
		total += length;
	}
	return total;
}

#endif
