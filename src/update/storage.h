/*
 * storage.h
 *		Room for a region's growing arrays, on huge pages once they are large.  Start from {0}.
 *
 * With plain resizing, a new connection takes up to 1.2 times as long to apply 1,000 changes to a
 * uniform graph.
 */
#ifndef SMCS_STORAGE_H
#define SMCS_STORAGE_H

#include "graph/runtime.h"

/* An array that outgrows the first size takes the second, if the search may take 8 times that. */
#define SMALL_ARRAY_BYTES (1 << 18)
#define LARGE_ARRAY_BYTES (1 << 23)

typedef struct Storage
{
	void *block; /* what to free */
	int32 room;
} Storage;

/* Makes room for `needed` elements in an array that has `count`, and returns its new place. */
static inline void *
storage_enlarge(Storage *storage, const void *array, int32 count, int32 needed, int64 size,
				int64 memory)
{
	int64 room = Min(Max(needed, (int64) storage->room * 3 / 2 + 16), PG_INT32_MAX);
	void *old_block = storage->block;
	void *larger;

	/* An array that passes this test has always passed it, and so starts its block. */
	if (room * size < SMALL_ARRAY_BYTES || memory < (int64) 8 * LARGE_ARRAY_BYTES)
		larger = storage->block = smcs_resize(old_block, room, size);
	else
	{
		room = Max(room, LARGE_ARRAY_BYTES / size);
		larger = alloc_on_huge_pages(room * size, &storage->block);
		if (count > 0)
			memcpy(larger, array, count * size);
		smcs_free(old_block);
	}
	storage->room = (int32) room;
	return larger;
}

#endif
