/*
 * loop.h
 *		Aids for long loops over large arrays.
 */
#ifndef SMCS_LOOP_H
#define SMCS_LOOP_H

#include "graph/graph.h"

/* How many steps ahead a loop asks for memory that it will touch at random. */
#define PREFETCH_DISTANCE 24

#define prefetch(address) __builtin_prefetch(address)

/* For a loop that reads the lists of a queue of nodes, of which `count` are still to come. */
static pg_attribute_always_inline void
prefetch_lists(const Graph *graph, const int32 *queue, int32 count)
{
	if (count > PREFETCH_DISTANCE)
		prefetch(&graph->offsets[queue[PREFETCH_DISTANCE]]);
	if (count > PREFETCH_DISTANCE / 2)
	{
		const int64 *offsets = &graph->offsets[queue[PREFETCH_DISTANCE / 2]];

		prefetch(graph->neighbors + offsets[0]);
		prefetch(graph->neighbors + offsets[1]);
	}
}

/*
 * The same, and also each neighbour's element in an array by node.  Only the start of a long list
 * needs that: within a list the processor overlaps the misses by itself.
 */
static pg_attribute_always_inline void
prefetch_neighbors(const Graph *graph, const int32 *queue, int32 count, const void *array,
				   size_t element_size)
{
	prefetch_lists(graph, queue, count);
	if (count > PREFETCH_DISTANCE / 4)
	{
		NodeList list = graph_neighbors(graph, queue[PREFETCH_DISTANCE / 4]);

		for (int32 i = 0; i < Min(list.count, PREFETCH_DISTANCE); i++)
			prefetch((const char *) array + list.nodes[i] * element_size);
	}
}

#endif
