/*
 * edge_levels.c
 *		Which connectivities each node's edges may have.
 *
 * The edges that leave a child and stay in its parent are those with the parent's connectivity.  A
 * web site of 15,000 pages may have twenty, and a word for each node finds them without reading the
 * others' lists.  Connectivities that differ by 32 share a bit, and only a build clears one, so a
 * set bit is a hint and a clear bit is a promise.
 */
#include "index/format.h"

#include "graph/loop.h"

/*
 * Goes through the sorted list from both ends, and down from a root to the node's deepest
 * component. `path` has those components, and no more of them than the node has edges.
 */
static uint32
levels_of_list(NodeList list, const ComponentRecord *const *path, int32 depth)
{
	const int32 *first = list.nodes;
	const int32 *last = list.nodes + list.count - 1;
	uint32 levels = level_bit(path[depth]->connectivity);

	for (int32 step = 0; step < depth; step++)
	{
		Extent child = path[step + 1]->extent;

		if (*first >= child.low && *last < child.high)
			continue;
		levels |= level_bit(path[step]->connectivity);
		while (*first < child.low)
			first++;
		while (*last >= child.high)
			last--;
	}
	return levels;
}

/* The graph is in hierarchy order, and the components are in preorder. */
void
edge_levels_build(GraphIndex *index, const Graph *graph, const ComponentRecord *records,
				  int32 component_count)
{
	uint32 *levels = NEW_ARRAY(uint32, graph->node_count);
	const ComponentRecord **path =
		NEW_ARRAY(const ComponentRecord *, index->header.max_connectivity);
	int32 depth = -1;

	for (const ComponentRecord *record = records; record < records + component_count; record++)
	{
		while (depth >= 0 && path[depth] - records != record->parent)
			depth--;
		path[++depth] = record;
		for (int32 node = record->home_start; node < record->home_end; node++)
		{
			smcs_check_interrupts();
			levels[node] = levels_of_list(graph_neighbors(graph, node), path, depth);
		}
	}
	smcs_free(path);
	pages_adopt(index->pages, ARRAY_EDGE_LEVELS, levels,
				graph->node_count * (int64) sizeof(uint32));
}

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
