/*
 * ranks.c
 *		Gives the units of a new index their ranks.
 *
 * Each component is peeled by itself: a unit with at most k edges left takes the next rank.  The
 * largest child stays unranked and is never read, so a node's list is read for at most log n
 * components.  Other units stay unranked only in a (k + 1)-core that is not that well connected.
 */
#include "index/format.h"

#include "graph/loop.h"
#include "graph/sort.h"

/* Changes put units before all others and between neighbours, where room saves them work. */
#define FIRST_RANK (1 << 20)
#define RANK_SPAN (1 << 30)
#define WIDEST_GAP 1024

/* A unit goes by its lowest node, and the arrays by node are set for the component in hand. */
typedef struct Ranking
{
	const Graph *graph;
	const ComponentRecord *records;
	int32 gap;
	int32 *node_ranks;
	int32 *component_ranks;

	const ComponentRecord *record;
	int32 *child; /* by node of a child other than the largest: that child */
	int32 *degree;
	int32 *queue;
	int32 queued;
} Ranking;

static inline NodeRange
unit_of(const Ranking *ranking, int32 node)
{
	if (node >= ranking->record->home_start)
		return (NodeRange){node, node + 1};
	return extent_range(ranking->records[ranking->child[node]].extent);
}

static inline NodeList
neighbors_within(const Graph *graph, int32 node, NodeRange range)
{
	NodeList list = graph_neighbors(graph, node);
	int32 first = list.nodes[0] >= range.low ? 0 : lower_bound(list.nodes, list.count, range.low);
	int32 end = list.nodes[list.count - 1] < range.high
					? list.count
					: lower_bound(list.nodes, list.count, range.high);

	return (NodeList){list.nodes + first, end - first};
}

static inline bool
has_edges_out(const Graph *graph, int32 node, NodeRange range)
{
	NodeList list = graph_neighbors(graph, node);

	return list.nodes[0] < range.low || list.nodes[list.count - 1] >= range.high;
}

static void
count_edges(Ranking *ranking, NodeRange unit)
{
	const Graph *graph = ranking->graph;
	int64 degree = 0;

	for (int32 node = unit.low; node < unit.high; node++)
	{
		check_interrupts_at(node);
		if (!has_edges_out(graph, node, unit))
			continue;
		degree += neighbors_within(graph, node, extent_range(ranking->record->extent)).count;
		if (unit.high - unit.low > 1)
			degree -= neighbors_within(graph, node, unit).count;
	}

	/* With more edges than this holds, a unit is never peeled. */
	ranking->degree[unit.low] = degree <= PG_INT32_MAX ? (int32) degree : 0;
	if (degree <= ranking->record->connectivity)
		ranking->queue[ranking->queued++] = unit.low;
}

/* `others` is the component without its largest child. */
static void
peel_unit(Ranking *ranking, NodeRange unit, NodeRange others)
{
	int32 k = ranking->record->connectivity;

	for (int32 node = unit.low; node < unit.high; node++)
	{
		NodeList list;

		if (!has_edges_out(ranking->graph, node, unit))
			continue;
		smcs_check_interrupts();
		list = neighbors_within(ranking->graph, node, others);
		for (int32 i = 0; i < list.count; i++)
		{
			int32 neighbor;

			if (in_range(unit, list.nodes[i]))
				continue;
			neighbor = unit_of(ranking, list.nodes[i]).low;
			ranking->queue[ranking->queued] = neighbor;
			ranking->queued += ranking->degree[neighbor] == k + 1;
			ranking->degree[neighbor] -= ranking->degree[neighbor] > 0;
		}
	}
}

static void
rank_units(Ranking *ranking, const ComponentRecord *record)
{
	NodeRange others = extent_range(record->extent);
	int32 child = record->first_child;

	ranking->record = record;
	ranking->queued = 0;
	if (child != NO_COMPONENT)
	{
		others.low = ranking->records[child].extent.high;
		child = ranking->records[child].next_sibling;
	}
	for (; child != NO_COMPONENT; child = ranking->records[child].next_sibling)
	{
		NodeRange range = extent_range(ranking->records[child].extent);

		for (int32 node = range.low; node < range.high; node++)
			ranking->child[node] = child;
		count_edges(ranking, range);
	}
	for (int32 node = record->home_start; node < record->home_end; node++)
		count_edges(ranking, (NodeRange){node, node + 1});

	for (int32 next = 0; next < ranking->queued; next++)
	{
		int32 node = ranking->queue[next];
		int32 rank = FIRST_RANK + next * ranking->gap;

		prefetch_neighbors(ranking->graph, ranking->queue + next, ranking->queued - next,
						   ranking->degree, sizeof(int32));
		if (node >= record->home_start)
			ranking->node_ranks[node] = rank;
		else
			ranking->component_ranks[ranking->child[node]] = rank;
		peel_unit(ranking, unit_of(ranking, node), others);
	}
}

static int32 *
all_unranked(int32 count)
{
	int32 *ranks = NEW_ARRAY(int32, count);

	for (int32 i = 0; i < count; i++)
		ranks[i] = UNRANKED;
	return ranks;
}

/* The graph is in hierarchy order, and every node has an edge. */
void
ranks_build(GraphIndex *index, const Graph *graph, const ComponentRecord *records,
			int32 component_count)
{
	int32 count = graph->node_count;
	Ranking ranking = {.graph = graph,
					   .records = records,
					   .gap = Min(RANK_SPAN / Max(count, 1), WIDEST_GAP),
					   .node_ranks = all_unranked(count),
					   .component_ranks = all_unranked(component_count),
					   .child = NEW_ARRAY(int32, count),
					   .degree = NEW_ARRAY(int32, count),
					   .queue = NEW_ARRAY(int32, count + 1)};

	for (int32 component = 0; component < component_count; component++)
		rank_units(&ranking, &records[component]);
	smcs_free(ranking.child);
	smcs_free(ranking.degree);
	smcs_free(ranking.queue);
	index->has_ranks = true;
	pages_adopt(index->pages, ARRAY_NODE_RANKS, ranking.node_ranks, count * (int64) sizeof(int32));
	pages_adopt(index->pages, ARRAY_COMPONENT_RANKS, ranking.component_ranks,
				component_count * (int64) sizeof(int32));
}
