/*
 * level.c
 *		What is known about the smallest group of one connectivity, and the ways to learn more.
 *
 * The group only shrinks and the least size only rises.  The heuristic search is told nothing that
 * the exact one finds, so after a growth that succeeds it takes just the steps of smcs_minimal,
 * and the group is never larger than that function's.
 */
#include "smallest/level.h"

#include "minimal/shrink_by_degree.h"

GraphView *
level_view(Level *level)
{
	const Question *question = level->question;

	if (level->space.view == NULL)
		level->space =
			search_space_open(question->index, question->component, level->k, question->avoid);
	return level->space.view;
}

static Vicinity *
new_vicinity(Level *level)
{
	return vicinity_create(level_view(level), level->question->query, list_limit_for(level->k),
						   level->question->budget);
}

static void
consider(Level *level, const Vicinity *vicinity, NodeList group)
{
	if (level->group.count == 0 || group.count < level->group.count)
		vicinity_view_nodes(vicinity, group, &level->group);
}

static void
raise_least_size(Level *level, int32 size)
{
	level->least_size = Max(level->least_size, size);
}

static void
begin_heuristic(Level *level)
{
	level->vicinity = new_vicinity(level);
	level->improver = improver_create(level->vicinity, level->k, level->question->seed);
}

static void
end_heuristic(Level *level)
{
	if (level->improver == NULL)
		return;
	improver_free(level->improver);
	vicinity_free(level->vicinity);
	level->improver = NULL;
}

static double
mean_degree(const Vicinity *vicinity)
{
	double sum = 0;

	for (int32 i = 0; i < vicinity->read.count; i++)
		sum += vicinity->nodes[vicinity->read.items[i]].view_degree;
	return sum / Max(vicinity->read.count, 1);
}

void
level_grow(Level *level, int32 limit)
{
	bool found = true;

	if (level->improver != NULL || limit <= level->failed_limit || limit < level->least_size ||
		level->least_size == NO_ANSWER_SIZE)
		return;
	begin_heuristic(level);
	if (limit < level->space.view->node_count)
		found = improver_try_start(level->improver, limit);
	else if (limit == NO_GROWTH_LIMIT ||
			 can_reach(level->question->index, level->question->component, level->k,
					   level->question->query, level->question->avoid))
		improver_start(level->improver);
	else
	{
		found = false;
		raise_least_size(level, NO_ANSWER_SIZE);
	}
	raise_least_size(level, improver_least_size(level->improver));
	if (found)
		consider(level, level->vicinity, improver_best(level->improver));
	else
	{
		level->failed_limit = limit;
		level->met_group = improver_met_group(level->improver);
		level->mean_degree = mean_degree(level->vicinity);
		end_heuristic(level);
	}
}

void
level_gather(Level *level, int32 ball, int32 limit)
{
	if (level->improver != NULL || level->gathering_failed || level->least_size > limit)
		return;
	begin_heuristic(level);
	level->gathering_failed = !improver_try_gathering(level->improver, ball, limit);
	if (level->gathering_failed)
		end_heuristic(level);
	else
		consider(level, level->vicinity, improver_best(level->improver));
}

void
level_improve(Level *level, int32 effort, int32 enough, bool exactly)
{
	enough = Max(enough, level->least_size);
	if (level->improver == NULL || level->group.count <= enough)
		return;
	improver_run(level->improver, effort, enough, exactly);
	consider(level, level->vicinity, improver_best(level->improver));
	raise_least_size(level, improver_least_size(level->improver));
}

int64
level_search(Level *level, int32 max_size, bool any, int64 steps)
{
	const Question *question = level->question;
	int64 before = question->budget->spent;

	if (level->group.count > 0)
		max_size = Min(max_size, level->group.count - 1);
	if (level->least_size > max_size || steps <= 0)
		return 0;
	if (level->prover == NULL)
		level->prover = prover_create(level_view(level), question->query, level->k, question->seed,
									  question->budget);
	exact_search_run(level->prover->exact, max_size, any, steps, &level->group);
	raise_least_size(level, exact_search_bound(level->prover->exact));
	return question->budget->spent - before;
}

void
level_offer(Level *level, NodeList group)
{
	Search search = {.vicinity = new_vicinity(level), .k = level->k, .ratio = 1};
	IntList pool = {0};

	pg_prng_seed(&search.random, (uint64) level->question->seed);
	vicinity_locals(search.vicinity, group, &pool);
	if (!shrink_by_degree(&search, &pool, 0))
		smcs_fail(FAILURE_INTERNAL, "a candidate answer lacks its connectivity");
	consider(level, search.vicinity, int_list_nodes(&pool));
	int_list_free(&pool);
	vicinity_free(search.vicinity);
}

Community
level_community(Level *level)
{
	Vicinity *vicinity = new_vicinity(level);
	IntList group = {0};
	Community community;

	vicinity_locals(vicinity, int_list_nodes(&level->group), &group);
	community = make_community(vicinity, &group, level->k, PG_INT32_MAX);
	int_list_free(&group);
	vicinity_free(vicinity);
	return community;
}

void
level_release(Level *level)
{
	end_heuristic(level);
	if (level->prover != NULL)
		prover_free(level->prover);
	if (level->space.view != NULL)
		search_space_close(&level->space);
	level->prover = NULL;
	level->space.view = NULL;
}
