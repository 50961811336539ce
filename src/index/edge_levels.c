/*
 * edge_levels.c
 *		Which connectivities each node's edges may have.
 *
 * The edges that leave a child and stay in its parent are those with the parent's connectivity.  A
 * web site of 15,000 pages may have twenty, and a word for each node finds them without reading the
 * others' lists.  Connectivities that differ by 32 share a bit, and only a build clears one, so a
 * set bit is a hint and a clear bit is a promise.  ranks.c sets those of a new index.
 */
#include "index/format.h"

/* For the ends of every edge that is new, or whose connectivity has changed. */
void
edge_levels_note(GraphIndex *index, int32 node, int32 connectivity)
{
	uint32 levels = index->has_ranks ? read_edge_levels(index, node) : PG_UINT32_MAX;

	if ((levels & level_bit(connectivity)) == 0)
		write_edge_levels(index, node, levels | level_bit(connectivity));
}

/* The first of some nodes that may have an edge of this connectivity, or else their end. */
int32
edge_levels_first(GraphIndex *index, NodeRange nodes, int32 connectivity)
{
	uint32 bit = level_bit(connectivity);
	int32 node = nodes.low;

	while (index->has_ranks && node < nodes.high)
	{
		NodeWords page = read_node_words(index, ARRAY_EDGE_LEVELS, node);

		for (int32 end = Min(nodes.high, page.nodes.high); node < end; node++)
			if ((uint32) page.words[node - page.nodes.low] & bit)
				return node;
	}
	return node;
}
