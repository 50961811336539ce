/*
 * small_cuts.c
 *		Finds what falls away from a k-edge-connected component that has lost edges.
 *
 * Some units are terminals, at first the edges' ends.  The invariant is that every cut of fewer
 * than k edges among the remaining units has a terminal on each side.  Removing one side of such a
 * cut keeps it, if that side's neighbours become terminals.
 *
 * Terminals with fewer than k edges are removed first, which is most of any cascade.  Then one
 * starts a group, and each other joins it by k edge-disjoint paths, or shows a cut.  No small cut
 * divides the group, so its first unit stands for it.  With one terminal left, what remains is
 * k-edge-connected.  More terminals never hurt, so a large anchor that a search meets becomes one.
 *
 * When a component crumbles, the searches may add up to more than reading it whole.  They then give
 * way to one kecc_label on all that remains.
 */
#include "update/small_cuts.h"

#include <math.h>

#include "update/paths.h"

/* Work that the searches may always do, however small the component. */
#define LEAST_PATIENCE 16384

#define PACE_MARGIN 3

typedef struct CutSearch
{
	Region *region;
	PathSearch *paths;
	int64 patience_floor; /* the budget at which the searches give way */
	bool is_trial;
	int64 trial_budget; /* what a trial had left when its paths began; otherwise 0 */
	int64 joined_count;
	int32 removed_count;
	Remainder result; /* its survivor is the group's first unit, or NO_UNIT if there is no group */

	IntList terminals; /* a queue; also holds units that have ceased to be terminals */
	int32 next_terminal;
	int32 terminal_count;
	IntList wounded; /* terminals that have lost edges since their degree was looked at */
} CutSearch;

static void
make_terminal(CutSearch *search, int32 unit)
{
	Unit *found = &search->region->units[unit];

	if (found->is_terminal)
		return;
	found->is_terminal = true;
	search->terminal_count++;
	int_list_add(&search->terminals, unit);
}

static void
drop_terminal(CutSearch *search, int32 unit)
{
	search->terminal_count -= search->region->units[unit].is_terminal;
	search->region->units[unit].is_terminal = false;
}

/* The oldest terminal, the group's aside.  There is one. */
static int32
take_terminal(CutSearch *search)
{
	while (search->next_terminal < search->terminals.count)
	{
		int32 unit = search->terminals.items[search->next_terminal++];

		if (search->region->units[unit].is_terminal && unit != search->result.survivor)
			return unit;
	}
	smcs_fail(FAILURE_INTERNAL, "a terminal is in no queue");
}

/* Makes the anchor the group if it is a terminal, since paths into it need not read it. */
static void
start_group(CutSearch *search)
{
	Region *region = search->region;
	int32 previous = search->result.survivor;

	if (region->anchor != NO_UNIT && region->units[region->anchor].is_terminal)
		search->result.survivor = region->anchor;
	else if (previous == NO_UNIT || region->units[previous].is_removed)
		search->result.survivor = take_terminal(search);
	if (previous != NO_UNIT && previous != search->result.survivor)
		int_list_add(&search->terminals, previous);
	paths_start_group(search->paths, search->result.survivor);
}

/* The units are expanded, and may repeat. */
static void
remove_side(CutSearch *search, NodeList side)
{
	Region *region = search->region;
	int32 first = search->wounded.count;
	int32 kept = first;

	search->result.lost_any = true;
	search->result.lost_pieces |= side.count > 1;
	for (int32 i = 0; i < side.count; i++)
	{
		if (region->units[side.nodes[i]].is_removed)
			continue;
		smcs_check_interrupts();
		region->units[side.nodes[i]].is_removed = true;
		region->units[side.nodes[i]].rank = ++search->removed_count;
		drop_terminal(search, side.nodes[i]);
		FOR_EACH_ARC(arc, region, side.nodes[i])
		{
			region->units[region->arcs[arc].to].degree--;
			int_list_add(&search->wounded, region->arcs[arc].to);
		}
	}
	for (int32 i = first; i < search->wounded.count; i++)
	{
		int32 unit = search->wounded.items[i];

		if (region->units[unit].is_removed)
			continue;
		make_terminal(search, unit);
		search->wounded.items[kept++] = unit;
	}
	region->budget -= search->wounded.count - first;
	search->wounded.count = kept;
}

static void
remove_light_units(CutSearch *search)
{
	Region *region = search->region;

	while (search->wounded.count > 0 && search->terminal_count > 1 && region->budget >= 0)
	{
		int32 unit = search->wounded.items[--search->wounded.count];

		if (!region->units[unit].is_removed && paths_try_expand(search->paths, unit) &&
			region->units[unit].degree < region->k)
			remove_side(search, (NodeList){&unit, 1});
	}
	search->wounded.count = 0;
}

/* In an expander the work grows as the square root of the terminals joined. */
static int64
budget_floor(const CutSearch *search)
{
	double joined = (double) search->joined_count;
	double share = PACE_MARGIN * sqrt((joined + 1) / (joined + search->terminal_count));

	return Max(search->patience_floor, (int64) ((double) search->trial_budget * Max(1 - share, 0)));
}

/* False if the searches gave up. */
static bool
join_terminals(CutSearch *search)
{
	PathOutcome outcome = PATHS_CUT;

	while (outcome != PATHS_GAVE_UP)
	{
		int32 unit;

		if (outcome != PATHS_FOUND)
		{
			remove_light_units(search);
			start_group(search);
			if (search->is_trial && search->trial_budget == 0)
				search->trial_budget = Max(search->region->budget, 0);
		}
		if (search->terminal_count == 1)
			return true;
		unit = take_terminal(search);
		outcome = paths_connect(search->paths, unit, budget_floor(search));
		if (outcome == PATHS_FOUND)
		{
			search->joined_count++;
			drop_terminal(search, unit);
			continue;
		}
		int_list_add(&search->terminals, unit);
		if (outcome == PATHS_CUT)
			remove_side(search, paths_cut_side(search->paths));
		else if (outcome == PATHS_ANCHOR)
			make_terminal(search, search->region->anchor);
	}
	return false;
}

static bool
remains(const Unit *unit)
{
	return !unit->is_removed;
}

/* Reads the whole component and removes all but its largest k-edge-connected set of units. */
static Remainder
keep_largest_piece(Region *region)
{
	Remainder result = {.survivor = NO_UNIT, .lost_pieces = true};
	int32 *labels;
	int64 *sizes;

	for (int32 unit = 0; unit < region->unit_count && region->budget >= 0; unit++)
		region_expand(region, unit);
	labels = region_label(region, remains, region->k);
	if (labels == NULL)
		return result;
	sizes = NEW_ZEROED(int64, region->unit_count);
	for (int32 unit = 0; unit < region->unit_count; unit++)
	{
		check_interrupts_at(unit);
		if (region->units[unit].is_removed)
			continue;
		sizes[labels[unit]] += part_size(region->index, region->units[unit].part);
		if (result.survivor == NO_UNIT || sizes[labels[unit]] > sizes[result.survivor])
			result.survivor = labels[unit];
	}
	for (int32 unit = 0; unit < region->unit_count; unit++)
	{
		region->units[unit].is_removed = labels[unit] != result.survivor;
		result.lost_any |= region->units[unit].is_removed;
	}
	smcs_free(sizes);
	smcs_free(labels);
	return result;
}

Remainder
remove_small_cuts(Region *region, const Edge *lost, int32 count, bool is_trial)
{
	int64 patience = LEAST_PATIENCE + 16 * reading_cost(&region->record);
	CutSearch search = {.region = region,
						.paths = paths_create(region),
						.patience_floor = Max(region->budget - patience, 0),
						.is_trial = is_trial,
						.result.survivor = NO_UNIT};

	for (int32 i = 0; i < count; i++)
	{
		check_interrupts_at(i);
		int_list_add(&search.wounded, region_unit(region, lost[i].u));
		int_list_add(&search.wounded, region_unit(region, lost[i].v));
	}
	for (int32 i = 0; i < search.wounded.count; i++)
		make_terminal(&search, search.wounded.items[i]);
	if (!join_terminals(&search))
		search.result = region->budget < search.patience_floor ? keep_largest_piece(region)
															   : (Remainder){.survivor = NO_UNIT};
	if (region->budget < 0)
		search.result.survivor = NO_UNIT;

	paths_free(search.paths);
	int_list_free(&search.terminals);
	int_list_free(&search.wounded);
	return search.result;
}
