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
 * k-edge-connected.
 *
 * Without the removals by degree, changes take 1.6 to 16 times as long on SSCA, random graphs and
 * dense real ones.  Trials that kept no pace would add up to a third to the work in a grid.
 */
#include "update/small_cuts.h"

#include <math.h>

#include "update/paths.h"

#define PACE_MARGIN 3

typedef struct CutSearch
{
	Region *region;
	PathSearch *paths;
	bool is_trial;
	int64 trial_budget; /* what a trial had left when its paths began; otherwise 0 */
	int64 joined_count;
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

		if (search->region->units[unit].is_terminal)
			return unit;
	}
	smcs_fail(FAILURE_INTERNAL, "a terminal is in no queue");
}

static void
start_group(CutSearch *search)
{
	int32 previous = search->result.survivor;

	if (previous == NO_UNIT || search->region->units[previous].is_removed)
		search->result.survivor = take_terminal(search);
	paths_start_group(search->paths, search->result.survivor);
}

/* The units are expanded, and may repeat. */
static void
remove_side(CutSearch *search, NodeList side)
{
	Region *region = search->region;
	int32 first = search->wounded.count;
	int32 kept = first;

	search->result.lost_pieces |= side.count > 1;
	for (int32 i = 0; i < side.count; i++)
	{
		if (region->units[side.nodes[i]].is_removed)
			continue;
		smcs_check_interrupts();
		region->units[side.nodes[i]].is_removed = true;
		int_list_add(&region->removed, side.nodes[i]);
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

	return (int64) ((double) search->trial_budget * Max(1 - share, 0));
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
	}
	return false;
}

Remainder
remove_small_cuts(Region *region, const Edge *lost, int32 count, bool is_trial)
{
	CutSearch search = {.region = region,
						.paths = paths_create(region),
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
	if (!join_terminals(&search) || region->budget < 0)
		search.result.survivor = NO_UNIT;

	paths_free(search.paths);
	int_list_free(&search.terminals);
	int_list_free(&search.wounded);
	return search.result;
}
