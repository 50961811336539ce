/*
 * list_build.c
 *		Writes the neighbour lists of a new index, in hierarchy order.
 *
 * Each pass over the edges loads the lists of as many consecutive new numbers as fit.  Those are
 * renumbered, sorted, shown to the ranking, and appended to their array.
 */
#include "index/format.h"

#include "graph/loop.h"
#include "graph/sort.h"

/* A pass loads 1 in this many of the bytes that there is room for, even if the ranks need more. */
#define LEAST_SHARE 8

typedef struct Lister
{
	const SpooledGraph *graph;
	const int32 *number;
	int64 *offsets; /* by new number */
	Ranking *ranking;
	Spool *arcs;
} Lister;

static int64 *
new_offsets(const SpooledGraph *graph, const int32 *number)
{
	int64 *offsets = NEW_ARRAY(int64, (size_t) graph->node_count + 1);
	SpoolReader *degrees = spool_reader_begin(graph->degrees);

	offsets[0] = 0;
	for (int32 node = 0; node < graph->node_count; node++)
	{
		int32 degree;

		spool_get(degrees, &degree, sizeof(degree));
		offsets[number[node] + 1] = degree;
	}
	smcs_free(degrees);
	for (int32 node = 0; node < graph->node_count; node++)
		offsets[node + 1] += offsets[node];
	return offsets;
}

/* The nodes from `low` on whose lists fit in so many bytes: one at least. */
static NodeRange
next_range(const Lister *lister, int32 low, int64 bytes)
{
	int64 end = lister->offsets[low] + bytes / (int64) sizeof(int32);
	NodeRange range = {low, low + 1};

	while (range.high < lister->graph->node_count && lister->offsets[range.high + 1] <= end)
		range.high++;
	return range;
}

/* The lists of a range of new numbers, by a pass over the edges. */
static int32 *
load_range(const Lister *lister, NodeRange range)
{
	const int32 *number = lister->number;
	int64 first = lister->offsets[range.low];
	int64 count = lister->offsets[range.high] - first;
	int64 *cursors = NEW_ARRAY(int64, lister->graph->node_count);
	int32 *arcs = NEW_ARRAY(int32, count);

	for (int32 old = 0; old < lister->graph->node_count; old++)
	{
		check_interrupts_at(old);
		cursors[old] =
			in_range(range, number[old]) ? lister->offsets[number[old]] - first : CURSOR_SKIP;
	}
	spooled_graph_load(lister->graph, cursors, arcs);
	smcs_free(cursors);
	return arcs;
}

/* The same for all nodes, from their whole lists, which is several times as fast.  Frees those. */
static int32 *
reorder_lists(const Lister *lister)
{
	int32 node_count = lister->graph->node_count;
	const int32 *number = lister->number;
	const int64 *offsets = lister->offsets;
	int32 *arcs = NEW_ARRAY(int32, offsets[node_count]);
	SpoolReader *reader = spool_reader_begin(lister->graph->whole_lists);

	for (int32 old = 0; old < node_count; old++)
	{
		const int64 *list = &offsets[number[old]];

		prefetch(&offsets[number[Min(old + PREFETCH_DISTANCE, node_count - 1)]]);
		prefetch(&arcs[offsets[number[Min(old + PREFETCH_DISTANCE / 2, node_count - 1)]]]);
		spool_get(reader, arcs + list[0], (list[1] - list[0]) * (int64) sizeof(int32));
	}
	smcs_free(reader);
	spool_free(lister->graph->whole_lists);
	return arcs;
}

static void
write_range(Lister *lister, NodeRange range, int32 *arcs)
{
	int32 node_count = lister->graph->node_count;
	const int32 *number = lister->number;
	const int64 *offsets = lister->offsets;
	int64 first = offsets[range.low];
	int64 count = offsets[range.high] - first;

	/* A pass of its own, in which nothing waits for a look-up. */
	for (int64 i = 0; i < count; i++)
	{
		check_interrupts_at(i);
		prefetch(&number[arcs[Min(i + 2 * PREFETCH_DISTANCE, count - 1)]]);
		arcs[i] = number[arcs[i]];
	}
	for (int32 node = range.low; node < range.high; node++)
	{
		int32 *list = arcs + (offsets[node] - first);
		int32 degree = (int32) (offsets[node + 1] - offsets[node]);

		smcs_check_interrupts();
		sort_list(list, degree, node_count);
		ranking_add(lister->ranking, node, (NodeList){list, degree});
	}
	spool_append_block(lister->arcs, arcs, count * (int64) sizeof(int32));
}

/* Frees the graph's spools. */
void
lists_build(Draft *draft, const SpooledGraph *graph, const int32 *number, Ranking *ranking)
{
	int32 count = graph->node_count;
	Lister lister = {graph, number, new_offsets(graph, number), ranking,
					 spool_create(draft->spill)};
	int64 room = spill_room(draft->spill) - count * (int64) sizeof(int64);
	int64 bytes = Max(room - ranking_bytes(ranking), room / LEAST_SHARE);
	NodeRange range = {0, 0};

	spool_free(graph->degrees);
	if (graph->whole_lists != NULL && spool_size(graph->whole_lists) <= bytes)
	{
		range.high = count;
		write_range(&lister, range, reorder_lists(&lister));
	}
	else if (graph->whole_lists != NULL)
		spool_free(graph->whole_lists);
	while (range.high < count)
	{
		range = next_range(&lister, range.high, Max(bytes, count * (int64) sizeof(int32)));
		write_range(&lister, range, load_range(&lister, range));
	}
	spool_free(graph->lists);

	for (int32 node = 0; node < count; node++)
	{
		int64 start = lister.offsets[node];

		check_interrupts_at(node);
		lister.offsets[node] =
			(int64) pack_list((ArcList){start, (int32) (lister.offsets[node + 1] - start)});
	}
	draft_set_array(draft, ARRAY_LISTS, lister.offsets, count * (int64) sizeof(uint64));
	draft->arrays[ARRAY_ARCS] = lister.arcs;
}
