/*
 * sort.h
 *		Sorted arrays of node numbers.
 */
#ifndef SMCS_SORT_H
#define SMCS_SORT_H

#include "graph/runtime.h"

extern void sort_nodes(int32 *nodes, size_t count);

/* The same in linear time, for the many lists of a large graph whose nodes are below `limit`. */
extern void sort_list(int32 *nodes, int32 count, int32 limit);

/* Sorts, drops repeats, and returns how many nodes are left. */
extern int32 sort_distinct_nodes(int32 *nodes, int32 count);

/* The middle step of a counting sort. */
static inline void
lengths_to_starts(int32 *lengths, int32 count)
{
	for (int32 i = 0, start = 0; i < count; i++)
	{
		int32 length = lengths[i];

		lengths[i] = start;
		start += length;
	}
}

/* The position of the first of the ascending nodes that is at least `node`. */
static inline int32
lower_bound(const int32 *nodes, int32 count, int32 node)
{
	int32 low = 0;

	while (count > 0)
	{
		int32 half = count / 2;

		low += nodes[low + half] < node ? count - half : 0;
		count = half;
	}
	return low;
}

static inline bool
sorted_contains(const int32 *nodes, int32 count, int32 node)
{
	int32 position = lower_bound(nodes, count, node);

	return position < count && nodes[position] == node;
}

#endif
