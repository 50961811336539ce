/*
 * scatter.c
 *		Builds adjacency lists from entries that come in any order, without writing at random.
 *
 * An entry first goes to the end of its bucket, which takes the part of the array where the
 * bucket's lists will be.  There are few buckets, so all their ends stay in the cache.  Each bucket
 * is then put in order by a counting sort that fits in the cache too.
 */
#include "graph/scatter.h"

#define MIN_SHIFT 8
#define MAX_SHIFT 16    /* what Scatter.lists can tell apart */
#define MAX_BUCKETS 512 /* unless MAX_SHIFT calls for more */

Scatter
scatter_begin(int32 list_count)
{
	Scatter scatter = {.list_count = list_count, .shift = MIN_SHIFT};

	while (scatter.shift < MAX_SHIFT && list_count >> scatter.shift >= MAX_BUCKETS)
		scatter.shift++;
	scatter.bucket_count = (list_count >> scatter.shift) + 1;
	scatter.cursors = NEW_ZEROED(int64, scatter.bucket_count);
	return scatter;
}

/* Turns lengths into starts, from `start` on, and returns where the last one ends. */
static int64
lengths_to_starts(int64 *lengths, int32 count, int64 start)
{
	for (int32 i = 0; i < count; i++)
	{
		int64 length = lengths[i];

		lengths[i] = start;
		start += length;
	}
	return start;
}

void
scatter_allocate(Scatter *scatter)
{
	int64 room = lengths_to_starts(scatter->cursors, scatter->bucket_count, 0) + SCATTER_LOOKAHEAD;

	scatter->values = NEW_ARRAY(int32, room);
	scatter->lists = NEW_ARRAY(uint16, room);
}

/* Orders the bucket that starts at offsets[0], and sets the offsets after that one. */
static void
order_bucket(const Scatter *scatter, int32 bucket, int64 *offsets, int32 *copy)
{
	int32 list_count = Min(1 << scatter->shift, scatter->list_count - (bucket << scatter->shift));
	uint32 mask = (1U << scatter->shift) - 1;
	int64 start = offsets[0];
	int64 size = scatter->cursors[bucket] - start;
	const uint16 *lists = scatter->lists + start;
	int32 *values = scatter->values;
	int64 *cursors = offsets + 1;

	memset(cursors, 0, list_count * sizeof(int64));
	memcpy(copy, values + start, size * sizeof(int32));
	for (int64 i = 0; i < size; i++)
	{
		check_interrupts_at(i);
		cursors[lists[i] & mask]++;
	}
	lengths_to_starts(cursors, list_count, start);
	for (int64 i = 0; i < size; i++)
	{
		check_interrupts_at(i);
		values[cursors[lists[i] & mask]++] = copy[i];
	}
}

Graph
scatter_finish(Scatter *scatter)
{
	int64 *offsets = NEW_ARRAY(int64, (size_t) scatter->list_count + 1);
	int64 largest = scatter->cursors[0];
	int32 *copy;

	for (int32 bucket = 1; bucket < scatter->bucket_count; bucket++)
		largest = Max(largest, scatter->cursors[bucket] - scatter->cursors[bucket - 1]);
	copy = NEW_ARRAY(int32, largest);
	offsets[0] = 0;
	for (int32 bucket = 0; bucket < scatter->bucket_count; bucket++)
		order_bucket(scatter, bucket, offsets + (bucket << scatter->shift), copy);
	smcs_free(copy);
	smcs_free(scatter->cursors);
	smcs_free(scatter->lists);
	return (Graph){scatter->list_count, offsets, scatter->values};
}
