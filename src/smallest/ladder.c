/*
 * ladder.c
 *		What is known about the smallest group of each connectivity, and the ways to learn more.
 *
 * A level's group only shrinks and its least size only rises.  A group of one level is also one of
 * those below, so the true sizes rise with the level: a group that fits raises `reached`, and a
 * least size that doesn't lowers `ceiling`.
 *
 * Only one level has searches under way, so memory is that of one heuristic and one exact search.
 * The heuristic one is told nothing that others find.  Without max_size it takes just the steps of
 * smcs_minimal, and so the group is never larger than that function's.
 */
#include "smallest/ladder.h"

#include "exact/clique.h"
#include "minimal/shrink_by_degree.h"

static void
end_heuristic(Ladder *ladder)
{
	if (ladder->improver == NULL)
		return;
	improver_free(ladder->improver);
	vicinity_free(ladder->vicinity);
	ladder->improver = NULL;
}

static void
close_level(Ladder *ladder)
{
	end_heuristic(ladder);
	if (ladder->prover != NULL)
		prover_free(ladder->prover);
	if (ladder->open > 0)
		search_space_close(&ladder->space);
	ladder->prover = NULL;
}

/* Returns the part of the graph in which the level's groups lie. */
static GraphView *
open_level(Ladder *ladder, int32 k)
{
	if (ladder->open != k)
	{
		close_level(ladder);
		ladder->space = search_space_open(ladder->index, ladder->component, k, ladder->avoid);
		ladder->open = k;
	}
	return ladder->space.view;
}

static Vicinity *
new_vicinity(Ladder *ladder, int32 k)
{
	return vicinity_create(open_level(ladder, k), ladder->query, list_limit_for(k),
						   &ladder->budget);
}

void
ladder_begin(Ladder *ladder)
{
	ladder->levels = NEW_ARRAY(Level, ladder->top + 1);
	for (int32 k = 0; k <= ladder->top; k++)
		ladder->levels[k] = (Level){.least_size = Max(k + 1, ladder->query.count)};
}

void
ladder_end(Ladder *ladder)
{
	close_level(ladder);
	for (int32 k = 0; k <= ladder->top; k++)
		int_list_free(&ladder->levels[k].group);
	smcs_free(ladder->levels);
}

Community
ladder_community(Ladder *ladder, int32 k)
{
	Vicinity *vicinity = new_vicinity(ladder, k);
	IntList group = {0};
	Community community;

	vicinity_locals(vicinity, int_list_nodes(&ladder->levels[k].group), &group);
	community = make_community(vicinity, &group, k, PG_INT32_MAX);
	int_list_free(&group);
	vicinity_free(vicinity);
	return community;
}

static void
note_least_size(Ladder *ladder, int32 k, int32 size)
{
	ladder->levels[k].least_size = Max(ladder->levels[k].least_size, size);
	if (size > ladder->max_size)
		ladder->ceiling = Min(ladder->ceiling, k - 1);
}

/* Draws the conclusions from a level's new group, which may be better connected than was asked. */
static void
note_group(Ladder *ladder, int32 k)
{
	Community community;

	if (!ladder_fits(ladder, k))
		return;
	ladder->reached = Max(ladder->reached, k);
	if (ladder->reached >= ladder->ceiling)
		return;
	community = ladder_community(ladder, k);
	if (community.connectivity > ladder->reached)
	{
		ladder->reached = community.connectivity;
		int_list_assign(&ladder->levels[ladder->reached].group,
						int_list_nodes(&ladder->levels[k].group));
	}
	smcs_free(community.nodes);
	smcs_free(community.degrees);
}

static void
consider(Ladder *ladder, int32 k, const Vicinity *vicinity, NodeList found)
{
	IntList *group = &ladder->levels[k].group;

	if (group->count > 0 && group->count <= found.count)
		return;
	vicinity_view_nodes(vicinity, found, group);
	note_group(ladder, k);
}

void
ladder_grow(Ladder *ladder, int32 k, int32 limit)
{
	const Level *level = &ladder->levels[k];
	bool found = true;

	if ((ladder->open == k && ladder->improver != NULL) || level->least_size > limit ||
		level->group.count == level->least_size)
		return;
	ladder->vicinity = new_vicinity(ladder, k);
	ladder->improver = improver_create(ladder->vicinity, k, ladder->seed);
	if (limit == NO_BOUND)
		improver_start(ladder->improver);
	else
		found = improver_try_start(ladder->improver, ladder->max_size, limit);
	note_least_size(ladder, k, ladder->improver->least_size);
	if (found)
		consider(ladder, k, ladder->vicinity, int_list_nodes(&ladder->improver->best));
	else
		end_heuristic(ladder);
}

void
ladder_improve(Ladder *ladder, int32 k, int32 effort, int32 enough, bool exactly)
{
	enough = Max(enough, ladder->levels[k].least_size);
	if (ladder->open != k || ladder->improver == NULL || ladder->levels[k].group.count <= enough)
		return;
	improver_run(ladder->improver, effort, enough, exactly);
	consider(ladder, k, ladder->vicinity, int_list_nodes(&ladder->improver->best));
	note_least_size(ladder, k, ladder->improver->least_size);
}

void
ladder_find_clique(Ladder *ladder, int32 low, int32 high, int64 steps)
{
	IntList clique = {0};
	int64 limit;
	bool complete;

	low += ladder->levels[low].group.count == low + 1;
	if (low > high || ladder->query.count > high + 1)
		return;
	limit = budget_narrow(&ladder->budget, steps);
	complete = find_clique(open_level(ladder, low), ladder->query, low + 1, high + 1,
						   &ladder->budget, &clique);
	ladder->budget.limit = limit;
	if (clique.count > 0)
	{
		int_list_assign(&ladder->levels[clique.count - 1].group, int_list_nodes(&clique));
		ladder->reached = Max(ladder->reached, clique.count - 1);
	}
	for (int32 k = Max(low, clique.count); complete && k <= high; k++)
		note_least_size(ladder, k, k + 2);
	int_list_free(&clique);
}

void
ladder_search(Ladder *ladder, int32 k, bool any, int64 steps)
{
	Level *level = &ladder->levels[k];
	int32 size = ladder_fits(ladder, k) ? level->group.count - 1 : ladder->max_size;
	int32 bound;

	if (level->least_size > size || steps <= 0 || budget_is_spent(&ladder->budget))
		return;
	open_level(ladder, k);
	if (ladder->prover == NULL)
		ladder->prover =
			prover_create(ladder->space.view, ladder->query, k, ladder->seed, &ladder->budget);
	exact_search_run(ladder->prover->exact, size, any, steps, &level->group);
	bound = exact_search_bound(ladder->prover->exact);
	note_least_size(ladder, k, bound > ladder->space.view->node_count ? NO_ANSWER_SIZE : bound);
	if (level->group.count <= size)
		note_group(ladder, k);
}

void
ladder_hand_down(Ladder *ladder, int32 k)
{
	const IntList *above = &ladder->levels[ladder->reached].group;
	Search search = {.k = k, .ratio = 1};
	IntList pool = {0};
	int64 limit = ladder->budget.limit;

	if (ladder->reached <= k || above->count == 0 ||
		(ladder_fits(ladder, k) && ladder->levels[k].group.count < above->count))
		return;
	search.vicinity = new_vicinity(ladder, k);
	pg_prng_seed(&search.random, (uint64) ladder->seed);
	vicinity_locals(search.vicinity, int_list_nodes(above), &pool);
	ladder->budget.limit = UNLIMITED;
	if (!shrink_by_degree(&search, &pool, 0))
		smcs_fail(FAILURE_INTERNAL, "a candidate answer lacks its connectivity");
	ladder->budget.limit = limit;
	consider(ladder, k, search.vicinity, int_list_nodes(&pool));
	int_list_free(&pool);
	vicinity_free(search.vicinity);
}
