/*
 * small_cuts.c
 *		Finds what falls away from a k-edge-connected component that has lost an edge.
 *
 * Some units are terminals, at first the edge's ends.  The invariant is that every cut of fewer
 * than k edges among the remaining units has a terminal on each side.  A terminal is tested by
 * looking for k edge-disjoint paths from it to the other terminals:
 *
 * - If there are k, no small cut has it as the only terminal on its side, and it is dropped.
 * - If not, the units that the last search reached are one side of a small cut.  They are removed,
 *   and their remaining neighbours become terminals.
 *
 * With one terminal left, what remains is k-edge-connected.  More terminals never hurt, so the
 * anchor becomes one when a search meets it and cannot afford to expand it.
 *
 * A test from the large side of a cut would read all of that side.  So each has an allowance of
 * work, and one that exceeds it waits, with a larger one, until no cheaper test is left.  When a
 * component crumbles, the tests may still add up to more than reading it whole; they then give way
 * to one kecc_label on all that remains.
 */
#include "update/small_cuts.h"

#define LEVELS 20

typedef enum Outcome
{
	PATHS_FOUND,
	CUT_FOUND,
	TOO_COSTLY
} Outcome;

/* A unit that is `waiting` is a terminal, and is in the queue for its `level`. */
typedef struct CutSearch
{
	Region *region;
	IntList terminals[LEVELS];
	int32 taken[LEVELS]; /* how many of each have left the queue */
	int32 terminal_count;

	/* The test in hand */
	int32 source;
	int32 paths;
	int64 budget_floor; /* where its allowance ends */
	IntList used_arcs;

	/* Its latest breadth-first search */
	int64 visit;
	IntList reached;
	bool incomplete;
} CutSearch;

static int64
allowance(const Region *region, int32 level)
{
	/* Paths of a few edges take about k squared steps. */
	int64 first = Min(1024 + (int64) 4 * region->k * region->k, 1 << 20);

	return first << (2 * level);
}

static void
make_terminal(CutSearch *search, int32 unit, int32 level)
{
	Unit *found = &search->region->units[unit];

	if (found->waiting && found->level == level)
		return;
	search->terminal_count += !found->waiting;
	found->waiting = true;
	found->level = level;
	int_list_add(&search->terminals[level], unit);
}

/* There is at least one terminal. */
static int32
take_terminal(CutSearch *search)
{
	for (int32 level = 0; level < LEVELS; level++)
		while (search->taken[level] < search->terminals[level].count)
		{
			int32 unit = search->terminals[level].items[search->taken[level]++];
			Unit *found = &search->region->units[unit];

			if (found->waiting && found->level == level)
			{
				found->waiting = false;
				search->terminal_count--;
				return unit;
			}
		}
	smcs_fail(FAILURE_INTERNAL, "a terminal is in no queue");
}

static bool
can_expand(CutSearch *search, int32 unit)
{
	Region *region = search->region;

	return *region->budget - region_expansion_cost(region, unit) >= search->budget_floor;
}

/* Sends what it can along the search tree and then one more arc.  False if that is nothing. */
static bool
augment(CutSearch *search, int32 last_arc)
{
	Region *region = search->region;
	Arc *arcs = region->arcs;
	int32 amount = region->k - search->paths;

	for (int32 arc = last_arc; arc != NO_ARC && amount > 0;
		 arc = region->units[arcs[arc ^ 1].to].parent_arc)
	{
		amount = Min(amount, arcs[arc].weight - arcs[arc].flow);
		*region->budget -= 1;
	}
	if (amount == 0)
		return false;
	for (int32 arc = last_arc; arc != NO_ARC; arc = region->units[arcs[arc ^ 1].to].parent_arc)
	{
		arcs[arc].flow += amount;
		arcs[arc ^ 1].flow -= amount;
		int_list_add(&search->used_arcs, arc);
	}
	search->paths += amount;
	return true;
}

static void
reach(CutSearch *search, int32 unit, int32 arc)
{
	search->region->units[unit].visit = search->visit;
	search->region->units[unit].parent_arc = arc;
	int_list_add(&search->reached, unit);
}

static bool
is_full(const Region *region, int32 arc)
{
	return arc != NO_ARC && region->arcs[arc].flow == region->arcs[arc].weight;
}

/* Sends flow to those of a unit's neighbours that are terminals, and reaches the others. */
static void
scan_unit(CutSearch *search, int32 unit)
{
	Region *region = search->region;
	int64 steps = 0;

	FOR_EACH_ARC(arc, region, unit)
	{
		int32 to = region->arcs[arc].to;
		const Unit *target = &region->units[to];

		steps++;
		if (target->removed || target->visit == search->visit || is_full(region, arc))
			continue;
		if (to == region->anchor && !target->waiting && !target->expanded &&
			!can_expand(search, to))
			make_terminal(search, to, 0);
		if (!target->waiting)
			reach(search, to, arc);
		else if (!augment(search, arc))
			break;
	}
	*region->budget -= 2 + steps;
}

/*
 * One breadth-first search of the residual graph.  It goes on after finding a path, since other
 * branches may give more, but only for as long again as the latest took to find.
 */
static void
search_paths(CutSearch *search)
{
	Region *region = search->region;
	int64 stop = PG_INT64_MAX;

	search->visit++;
	search->reached.count = 0;
	search->incomplete = false;
	reach(search, search->source, NO_ARC);
	for (int64 next = 0; next < Min(search->reached.count, stop) && search->paths < region->k;
		 next++)
	{
		int32 unit = search->reached.items[next];
		int32 paths = search->paths;

		smcs_check_interrupts();
		if (is_full(region, region->units[unit].parent_arc))
			continue;
		if (!can_expand(search, unit))
		{
			search->incomplete = true;
			continue;
		}
		region_expand(region, unit);
		scan_unit(search, unit);
		if (search->paths > paths)
			stop = 2 * next + region->k;
	}
}

/* Leaves the source's side of a cut in `reached`. */
static Outcome
test_terminal(CutSearch *search, int32 unit)
{
	Region *region = search->region;
	int32 before;

	search->source = unit;
	search->paths = 0;
	search->budget_floor =
		Max(*region->budget - allowance(region, region->units[unit].level), (int64) 0);
	if (!can_expand(search, unit))
		return TOO_COSTLY;
	region_expand(region, unit);
	if (region->units[unit].degree < region->k)
	{
		search->reached.count = 0;
		reach(search, unit, NO_ARC);
		return CUT_FOUND;
	}

	do
	{
		before = search->paths;
		search_paths(search);
	} while (search->paths > before && search->paths < region->k);
	while (search->used_arcs.count > 0)
	{
		int32 arc = search->used_arcs.items[--search->used_arcs.count];

		region->arcs[arc].flow = region->arcs[arc ^ 1].flow = 0;
	}
	if (search->paths == region->k)
		return PATHS_FOUND;
	return search->incomplete ? TOO_COSTLY : CUT_FOUND;
}

static void
remove_reached(CutSearch *search)
{
	Region *region = search->region;

	for (int64 i = 0; i < search->reached.count; i++)
		region_remove(region, search->reached.items[i]);
	for (int64 i = 0; i < search->reached.count; i++)
	{
		smcs_check_interrupts();
		FOR_EACH_ARC(arc, region, search->reached.items[i])
		{
			if (!region->units[region->arcs[arc].to].removed)
				make_terminal(search, region->arcs[arc].to, 0);
		}
	}
}

/* Reads the whole component and removes all but its largest k-edge-connected set of units. */
static int32
keep_largest_piece(Region *region)
{
	int32 largest = NO_UNIT;
	int32 *labels;
	int64 *sizes;

	for (int32 unit = 0; unit < region->unit_count && *region->budget >= 0; unit++)
		region_expand(region, unit);
	labels = region_label(region, false);
	if (labels == NULL)
		return NO_UNIT;
	sizes = NEW_ZEROED(int64, region->unit_count);
	for (int32 unit = 0; unit < region->unit_count; unit++)
	{
		if (region->units[unit].removed)
			continue;
		sizes[labels[unit]] += region->units[unit].size;
		if (largest == NO_UNIT || sizes[labels[unit]] > sizes[largest])
			largest = labels[unit];
	}
	for (int32 unit = 0; unit < region->unit_count; unit++)
		region->units[unit].removed = labels[unit] != largest;
	smcs_free(sizes);
	smcs_free(labels);
	return largest;
}

/*
 * Removes units until the rest are k-edge-connected, and returns one of the rest.  No
 * k-edge-connected set has units of both kinds.  Returns NO_UNIT once the budget is spent.
 */
int32
remove_small_cuts(Region *region, Edge lost)
{
	CutSearch search = {.region = region};
	int64 patience = allowance(region, 1) + region_reading_cost(region, region->record.size);
	int64 budget_floor = Max(*region->budget - patience, (int64) 0);
	int32 survivor = NO_UNIT;

	make_terminal(&search, region_unit(region, lost.u), 0);
	make_terminal(&search, region_unit(region, lost.v), 0);
	while (search.terminal_count > 1 && *region->budget >= budget_floor)
	{
		int32 unit = take_terminal(&search);
		Outcome outcome = test_terminal(&search, unit);
		int32 level = region->units[unit].level;

		if (outcome == CUT_FOUND)
			remove_reached(&search);
		else if (outcome == TOO_COSTLY && level + 1 < LEVELS)
			make_terminal(&search, unit, level + 1);
		else if (outcome == TOO_COSTLY)
			*region->budget = -1;
	}
	if (*region->budget >= 0)
		survivor = search.terminal_count > 1 ? keep_largest_piece(region) : take_terminal(&search);

	for (int32 level = 0; level < LEVELS; level++)
		smcs_free(search.terminals[level].items);
	smcs_free(search.used_arcs.items);
	smcs_free(search.reached.items);
	return survivor;
}
