/*
 * ranks.c
 *		Gives the units of a new index their ranks, and its nodes their edge levels.
 *
 * Each component is peeled by itself: a unit with at most k edges left takes the next rank.  The
 * largest child stays unranked, so a node is in a ranked unit of at most log n components.  Other
 * units stay unranked only in a (k + 1)-core that is not that well connected.
 *
 * Lists come once, in order.  Going through a sorted list from both ends, and down from the root,
 * parts its edges by the deepest component that holds them.  A component keeps those between units
 * other than its largest child, and is peeled when its last node has come.
 */
#include "index/format.h"

#include "graph/loop.h"

/* Changes put units before all others and between neighbours, where room saves them work. */
#define FIRST_RANK (1 << 20)
#define RANK_SPAN (1 << 30)
#define WIDEST_GAP 1024

/* A child that is not the largest has at most half of its parent's nodes. */
#define MAX_TIERS 32

/* A degree, an offset and a place in the queue */
#define WORDS_PER_UNIT 4

/* The units so far of a component, children first.  Its largest child used the same before it. */
typedef struct Tier
{
	int32 unit_count;
	int32 unit_room;
	int32 *degrees; /* with the edges to the largest child */
	int64 *offsets; /* of each unit's arcs, and of their end */
	int32 *arcs;    /* the nodes at their far ends */
	int64 arc_room;
} Tier;

/* A component around the node in hand. */
typedef struct Step
{
	const ComponentRecord *record;
	int32 others; /* its first node after its largest child */
	Tier *tier;
} Step;

struct Ranking
{
	const ComponentRecord *records;
	int32 component_count;
	int64 edge_count;
	int32 next_component;
	int32 gap;
	Step *path; /* from the root */
	int32 depth;
	Tier tiers[MAX_TIERS];

	SpoolWriter *edge_levels;
	SpoolWriter *node_ranks;
	int32 *component_ranks;

	/* For the component that is being peeled */
	int32 *unit_of; /* by node of a child, from `others` on */
	int32 unit_of_room;
	int32 *queue;
	int32 queue_room;
};

/* The components are in preorder, and stay until ranking_end. */
Ranking *
ranking_begin(Draft *draft, const ComponentRecord *records, int32 component_count)
{
	const IndexHeader *header = &draft->index->header;
	Ranking *ranking = NEW_ZEROED(Ranking, 1);

	ranking->records = records;
	ranking->component_count = component_count;
	ranking->edge_count = header->edge_count;
	ranking->gap = Min(RANK_SPAN / Max(header->node_count, 1), WIDEST_GAP);
	ranking->path = NEW_ARRAY(Step, header->max_connectivity);
	ranking->edge_levels =
		spool_writer_begin(draft->spill, header->node_count * (int64) sizeof(int32));
	ranking->node_ranks =
		spool_writer_begin(draft->spill, header->node_count * (int64) sizeof(int32));
	ranking->component_ranks = NEW_ARRAY(int32, component_count);
	for (int32 component = 0; component < component_count; component++)
		ranking->component_ranks[component] = UNRANKED;
	return ranking;
}

static int32
first_after_largest(const Ranking *ranking, const ComponentRecord *record)
{
	return record->first_child != NO_COMPONENT ? ranking->records[record->first_child].extent.high
											   : record->extent.low;
}

/* Of a component, without its largest child */
static int32
count_units(const Ranking *ranking, const ComponentRecord *record)
{
	int32 count = record->home_end - record->home_start;

	for (int32 child = record->first_child; child != NO_COMPONENT;
		 child = ranking->records[child].next_sibling)
		count += child != record->first_child;
	return count;
}

/* No part of a component's units is better connected than it, so they have k edges each at most. */
static int64
most_arcs(const Ranking *ranking, const ComponentRecord *record, int32 units)
{
	return 2 * Min((int64) record->connectivity * units, ranking->edge_count);
}

/* About the most memory that the ranking will take. */
int64
ranking_bytes(const Ranking *ranking)
{
	int64 most = 0;

	for (int32 component = 0; component < ranking->component_count; component++)
	{
		const ComponentRecord *record = &ranking->records[component];
		int32 units = count_units(ranking, record);
		int64 words = (int64) WORDS_PER_UNIT * units + most_arcs(ranking, record, units) +
					  record->home_start - first_after_largest(ranking, record);

		check_interrupts_at(component);
		most = Max(most, words * (int64) sizeof(int32));
	}
	return most + most / 4;
}

/* Arrays that are made at their full size get huge pages, which the peeling needs. */
static void
prepare_tier(const Ranking *ranking, const Step *step)
{
	Tier *tier = step->tier;
	int32 units = count_units(ranking, step->record);
	int64 arcs = most_arcs(ranking, step->record, units);

	if (units > tier->unit_room)
	{
		smcs_free(tier->degrees);
		smcs_free(tier->offsets);
		tier->degrees = NEW_ARRAY(int32, units);
		tier->offsets = NEW_ARRAY(int64, (size_t) units + 1);
		tier->offsets[0] = 0;
		tier->unit_room = units;
	}
	if (arcs > tier->arc_room && arcs * (int64) sizeof(int32) < smcs_memory_left(smcs_arena()) / 2)
	{
		smcs_free(tier->arcs);
		tier->arcs = NEW_ARRAY(int32, arcs);
		tier->arc_room = arcs;
	}
}

static inline void
add_unit(const Ranking *ranking, const Step *step)
{
	Tier *tier = step->tier;

	if (tier->unit_count == 0)
		prepare_tier(ranking, step);
	tier->degrees[tier->unit_count] = 0;
	tier->offsets[tier->unit_count + 1] = tier->offsets[tier->unit_count];
	tier->unit_count++;
}

/* Adds the edges to the nodes from `first` up to `end` to the last unit. */
static inline void
add_arcs(const Step *step, const int32 *first, const int32 *end)
{
	Tier *tier = step->tier;
	int32 *degree = &tier->degrees[tier->unit_count - 1];
	int64 *used = &tier->offsets[tier->unit_count];

	/* With as many edges as this holds, a unit is never peeled. */
	*degree = (int32) Min(*degree + (end - first), PG_INT32_MAX);
	if (end == first || end[-1] < step->others)
		return;
	while (first[0] < step->others)
		first++;
	RESERVE_TIGHTLY(tier->arcs, tier->arc_room, *used + (end - first));
	memcpy(tier->arcs + *used, first, (end - first) * sizeof(int32));
	*used += end - first;
}

/* Steps down into the components that begin at a node. */
static void
enter_components(Ranking *ranking, int32 node)
{
	for (; ranking->next_component < ranking->component_count &&
		   ranking->records[ranking->next_component].extent.low == node;
		 ranking->next_component++)
	{
		const ComponentRecord *record = &ranking->records[ranking->next_component];
		Step *step = &ranking->path[ranking->depth++];

		*step = (Step){record, first_after_largest(ranking, record),
					   ranking->depth > 1 ? step[-1].tier : ranking->tiers};
		if (ranking->depth > 1 && node >= step[-1].others)
		{
			add_unit(ranking, step - 1);
			step->tier++;
		}
	}
}

static int32
second_child(const Ranking *ranking, const ComponentRecord *record)
{
	return record->first_child != NO_COMPONENT ? ranking->records[record->first_child].next_sibling
											   : NO_COMPONENT;
}

/* A component's units as a graph, which replaces the nodes in its arcs. */
static Graph
unit_graph(Ranking *ranking, const Step *step)
{
	const ComponentRecord *record = step->record;
	Graph graph = {step->tier->unit_count, step->tier->offsets, step->tier->arcs};
	int32 children = 0;

	RESERVE_TIGHTLY(ranking->unit_of, ranking->unit_of_room, record->home_start - step->others);
	for (int32 child = second_child(ranking, record), node = step->others; child != NO_COMPONENT;
		 child = ranking->records[child].next_sibling, children++)
		while (node < ranking->records[child].extent.high)
			ranking->unit_of[node++ - step->others] = children;
	for (int64 i = 0, end = graph.offsets[graph.node_count]; i < end; i++)
	{
		int32 node = graph.neighbors[i];

		check_interrupts_at(i);
		graph.neighbors[i] = node >= record->home_start ? children + node - record->home_start
														: ranking->unit_of[node - step->others];
	}
	return graph;
}

/* Fills the queue with the units that can be peeled, in order, and counts them. */
static int32
peel_units(const Graph *graph, int32 *degrees, int32 k, int32 *queue)
{
	int32 queued = 0;

	for (int32 unit = 0; unit < graph->node_count; unit++)
	{
		queue[queued] = unit;
		queued += degrees[unit] <= k;
	}
	for (int32 next = 0; next < queued && graph->neighbors != NULL; next++)
	{
		const int32 *end = graph->neighbors + graph->offsets[queue[next] + 1];

		smcs_check_interrupts();
		prefetch_neighbors(graph, queue + next, queued - next, degrees, sizeof(int32));
		for (const int32 *arc = graph->neighbors + graph->offsets[queue[next]]; arc < end; arc++)
		{
			int32 unit = *arc;
			int32 before = degrees[unit];

			degrees[unit] = before - (before < PG_INT32_MAX);
			queue[queued] = unit;
			queued += before == k + 1;
		}
	}
	return queued;
}

/* Components end in the order of their home ranges, so the nodes' ranks come in order. */
static void
rank_units(Ranking *ranking, const Step *step)
{
	Graph graph = unit_graph(ranking, step);
	int32 *ranks = step->tier->degrees; /* once they are peeled */
	int32 unit = 0;
	int32 peeled;

	RESERVE_TIGHTLY(ranking->queue, ranking->queue_room, graph.node_count + 1);
	peeled = peel_units(&graph, step->tier->degrees, step->record->connectivity, ranking->queue);
	for (int32 i = 0; i < graph.node_count; i++)
		ranks[i] = UNRANKED;
	for (int32 i = 0; i < peeled; i++)
		ranks[ranking->queue[i]] = FIRST_RANK + i * ranking->gap;
	for (int32 child = second_child(ranking, step->record); child != NO_COMPONENT;
		 child = ranking->records[child].next_sibling)
		ranking->component_ranks[child] = ranks[unit++];
	spool_put(ranking->node_ranks, ranks + unit, (graph.node_count - unit) * (int64) sizeof(int32));
	step->tier->unit_count = 0;
}

/* Takes the next node's sorted list.  The path has no more components than the node has edges. */
void
ranking_add(Ranking *ranking, int32 node, NodeList list)
{
	const int32 *first = list.nodes;
	const int32 *end = list.nodes + list.count;
	const Step *deepest;
	uint32 levels;

	enter_components(ranking, node);
	deepest = &ranking->path[ranking->depth - 1];
	levels = level_bit(deepest->record->connectivity);
	for (const Step *step = ranking->path; step < deepest; step++)
	{
		Extent child = step[1].record->extent;
		NodeList outer = {first, (int32) (end - first)};

		if (first[0] >= child.low && end[-1] < child.high)
			continue;
		levels |= level_bit(step->record->connectivity);
		while (first[0] < child.low)
			first++;
		while (end[-1] >= child.high)
			end--;
		if (node >= step->others)
		{
			add_arcs(step, outer.nodes, first);
			add_arcs(step, end, outer.nodes + outer.count);
		}
	}
	spool_put(ranking->edge_levels, &levels, sizeof(levels));
	add_unit(ranking, deepest);
	add_arcs(deepest, first, end);
	while (ranking->depth > 0 && ranking->path[ranking->depth - 1].record->extent.high == node + 1)
		rank_units(ranking, &ranking->path[--ranking->depth]);
}

void
ranking_end(Ranking *ranking, Draft *draft)
{
	for (int tier = 0; tier < MAX_TIERS; tier++)
	{
		smcs_free(ranking->tiers[tier].degrees);
		smcs_free(ranking->tiers[tier].offsets);
		smcs_free(ranking->tiers[tier].arcs);
	}
	smcs_free(ranking->path);
	smcs_free(ranking->unit_of);
	smcs_free(ranking->queue);
	draft->arrays[ARRAY_EDGE_LEVELS] = spool_writer_end(ranking->edge_levels);
	draft->arrays[ARRAY_NODE_RANKS] = spool_writer_end(ranking->node_ranks);
	draft_set_array(draft, ARRAY_COMPONENT_RANKS, ranking->component_ranks,
					ranking->component_count * (int64) sizeof(int32));
	draft->index->has_ranks = true;
	smcs_free(ranking);
}
