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

typedef struct Unit
{
	int64 end;    /* of its arcs */
	int32 degree; /* with the edges to the largest child */
	int32 child;  /* NO_COMPONENT for a node */
} Unit;

/* The units so far of a component, children first.  Its largest child used the same before it. */
typedef struct Tier
{
	Unit *units;
	int32 unit_count;
	int32 unit_room;
	int32 *arcs; /* the nodes at their far ends */
	int64 arc_count;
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
	ranking->gap = Min(RANK_SPAN / Max(header->node_count, 1), WIDEST_GAP);
	ranking->path = NEW_ARRAY(Step, header->max_connectivity);
	ranking->edge_levels = spool_writer_begin(draft->spill);
	ranking->node_ranks = spool_writer_begin(draft->spill);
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

/*
 * About the most memory that the ranking will take.  No part of a component's units is better
 * connected than it, so they have at most k edges each.
 */
int64
ranking_bytes(const Ranking *ranking, int64 edge_count)
{
	int64 most = 0;

	for (int32 component = 0; component < ranking->component_count; component++)
	{
		const ComponentRecord *record = &ranking->records[component];
		int64 units = record->home_end - record->home_start;
		int64 edges;

		check_interrupts_at(component);
		for (int32 child = record->first_child; child != NO_COMPONENT;
			 child = ranking->records[child].next_sibling)
			units++;
		edges = Min(Min(record->connectivity, units / 2) * units, edge_count);
		most =
			Max(most, units * (int64) (sizeof(Unit) + sizeof(int32)) +
						  (2 * edges + record->home_start - first_after_largest(ranking, record)) *
							  (int64) sizeof(int32));
	}
	return most + most / 4;
}

static inline Unit *
add_unit(Tier *tier, int32 child)
{
	RESERVE_TIGHTLY(tier->units, tier->unit_room, tier->unit_count + 1);
	tier->units[tier->unit_count] = (Unit){tier->arc_count, 0, child};
	return &tier->units[tier->unit_count++];
}

/* Adds the edges to the nodes from `first` up to `end` to the last unit. */
static inline void
add_arcs(const Step *step, const int32 *first, const int32 *end)
{
	Tier *tier = step->tier;
	Unit *unit = &tier->units[tier->unit_count - 1];

	/* With as many edges as this holds, a unit is never peeled. */
	unit->degree = (int32) Min(unit->degree + (end - first), PG_INT32_MAX);
	while (end > first && end[-1] >= step->others && first[0] < step->others)
		first++;
	if (end == first || end[-1] < step->others)
		return;
	RESERVE_TIGHTLY(tier->arcs, tier->arc_room, tier->arc_count + (end - first));
	memcpy(tier->arcs + tier->arc_count, first, (end - first) * sizeof(int32));
	unit->end = tier->arc_count += end - first;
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
			add_unit(step->tier++, ranking->next_component);
	}
}

/* Replaces the nodes in a component's arcs by their units. */
static void
number_units(Ranking *ranking, const Step *step)
{
	const ComponentRecord *record = step->record;
	Tier *tier = step->tier;
	int32 children = tier->unit_count - (record->home_end - record->home_start);

	RESERVE_TIGHTLY(ranking->unit_of, ranking->unit_of_room, record->home_start - step->others);
	for (int32 unit = 0, node = step->others; unit < children; unit++)
		while (node < ranking->records[tier->units[unit].child].extent.high)
			ranking->unit_of[node++ - step->others] = unit;
	for (int64 i = 0; i < tier->arc_count; i++)
	{
		int32 node = tier->arcs[i];

		check_interrupts_at(i);
		tier->arcs[i] = node >= record->home_start ? children + node - record->home_start
												   : ranking->unit_of[node - step->others];
	}
}

/* Fills the queue with the units that can be peeled, in order, and counts them. */
static int32
peel_units(const Tier *tier, int32 k, int32 *queue)
{
	Unit *units = tier->units;
	int32 queued = 0;

	for (int32 unit = 0; unit < tier->unit_count; unit++)
	{
		queue[queued] = unit;
		queued += units[unit].degree <= k;
	}
	for (int32 next = 0; next < queued; next++)
	{
		int32 unit = queue[next];

		smcs_check_interrupts();
		if (next + PREFETCH_DISTANCE < queued && tier->arcs != NULL)
		{
			prefetch(&units[queue[next + PREFETCH_DISTANCE]]);
			prefetch(&tier->arcs[Max(units[queue[next + PREFETCH_DISTANCE / 2]].end - 1, 0)]);
		}
		for (int64 i = unit > 0 ? units[unit - 1].end : 0; i < units[unit].end; i++)
		{
			int32 *degree = &units[tier->arcs[i]].degree;

			queue[queued] = tier->arcs[i];
			queued += *degree == k + 1;
			*degree -= *degree < PG_INT32_MAX;
		}
	}
	return queued;
}

/* Components end in the order of their home ranges, so the nodes' ranks come in order. */
static void
rank_units(Ranking *ranking, const Step *step)
{
	Tier *tier = step->tier;
	Unit *units = tier->units;
	int32 peeled;

	number_units(ranking, step);
	RESERVE_TIGHTLY(ranking->queue, ranking->queue_room, tier->unit_count + 1);
	peeled = peel_units(tier, step->record->connectivity, ranking->queue);

	/* A unit's rank takes the place of its degree. */
	for (int32 unit = 0; unit < tier->unit_count; unit++)
		units[unit].degree = UNRANKED;
	for (int32 i = 0; i < peeled; i++)
		units[ranking->queue[i]].degree = FIRST_RANK + i * ranking->gap;
	for (int32 unit = 0; unit < tier->unit_count; unit++)
		if (units[unit].child != NO_COMPONENT)
			ranking->component_ranks[units[unit].child] = units[unit].degree;
		else
			spool_put(ranking->node_ranks, &units[unit].degree, sizeof(int32));
	tier->unit_count = 0;
	tier->arc_count = 0;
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
	add_unit(deepest->tier, NO_COMPONENT);
	add_arcs(deepest, first, end);
	while (ranking->depth > 0 && ranking->path[ranking->depth - 1].record->extent.high == node + 1)
		rank_units(ranking, &ranking->path[--ranking->depth]);
}

void
ranking_end(Ranking *ranking, Draft *draft)
{
	for (int tier = 0; tier < MAX_TIERS; tier++)
	{
		smcs_free(ranking->tiers[tier].units);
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
