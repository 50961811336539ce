/*
 * smallest.c
 *		The best-connected group of at most some size, then the smallest, with proved bounds.
 *
 * Each connectivity is a level, with a group and a proved least size.  A group of one level is also
 * one of those below, so the true sizes rise with the level.  A group that fits raises `reached`,
 * and a least size that doesn't lowers `ceiling`.
 *
 * The work comes in passes, one for each degree of effort.  A pass climbs by heuristics, then
 * searches the level above exactly and narrows the ceiling, and then shrinks the group.  No pass
 * knows how many follow, so more effort repeats the passes of less, and then only gains.
 *
 * With max_size, no set grows past a multiple of it, and the steps depend on it alone.
 */
#include "smallest/smallest.h"

#include "smallest/level.h"
#include "smallest/reach.h"

/* The exact searches' steps at effort 1, which each further effort doubles. */
#define MOST_STEPS 200000000
#define LEAST_STEPS 100000
#define STEPS_PER_SQUARE 500 /* of max_size */

/* Growth stops at these multiples of max_size, and a few nodes more. */
#define GLANCE_FACTOR 2
#define SPARSE_FACTOR 8
#define DENSE_FACTOR 128
#define GROWTH_EXTRA 32
#define LEAST_DENSE_LIMIT 4096

/* The mean degree below which a set that holds no group at all counts as sparse. */
#define SPARSE_DEGREE 14

/* Climbing ends after so many levels in a row without a group within this multiple of max_size. */
#define DISTANT_LEVELS 2
#define DISTANT_FACTOR 1.5

/* The parts of a pass's steps for the levels just above, and for each one tried as a ceiling. */
#define CLIMBING_PART 0.4
#define CEILING_PART 0.1

typedef struct Ladder
{
	Level *levels; /* by connectivity, from 1 to `top` */
	int32 top;
	int32 max_size;
	int32 k;       /* as asked for, or 0 */
	int32 reached; /* the highest level with a group that fits, or 0 */
	int32 ceiling; /* no level above has one */
	IntList open;  /* the levels that may have searches under way */
} Ladder;

static bool
fits(const Ladder *ladder, const Level *level)
{
	return level->group.count > 0 && level->group.count <= ladder->max_size;
}

/* The level of the answer. */
static int32
sought(const Ladder *ladder)
{
	return ladder->k > 0 ? ladder->k : Max(ladder->reached, 1);
}

/* Turns to a level, and frees the searches of those that the next pass may not come back to. */
static Level *
turn_to(Ladder *ladder, int32 k)
{
	IntList *open = &ladder->open;
	int32 count = 0;

	for (int32 i = 0; i < open->count; i++)
	{
		int32 other = open->items[i];

		if (other != k && (other == sought(ladder) || other == ladder->reached + 1))
			open->items[count++] = other;
		else if (other != k)
			level_release(&ladder->levels[other]);
	}
	open->count = count;
	int_list_add(open, k);
	return &ladder->levels[k];
}

/* Draws the conclusions from a level's group and least size.  A group may be above its level. */
static void
take_note(Ladder *ladder, Level *level)
{
	Community community;

	if (level->least_size > ladder->max_size)
		ladder->ceiling = Min(ladder->ceiling, level->k - 1);
	if (!fits(ladder, level))
		return;
	ladder->reached = Max(ladder->reached, level->k);
	if (ladder->reached >= ladder->ceiling)
		return;
	community = level_community(level);
	if (community.connectivity > ladder->reached)
	{
		ladder->reached = Min(community.connectivity, ladder->ceiling);
		int_list_assign(&ladder->levels[ladder->reached].group, int_list_nodes(&level->group));
	}
	smcs_free(community.nodes);
	smcs_free(community.degrees);
}

static int32
growth_limit(const Ladder *ladder, int32 factor)
{
	return (int32) Min((int64) factor * ladder->max_size + GROWTH_EXTRA, MAX_NODES);
}

/* Bisects by first answers alone.  The top comes first, as it often has a small clique. */
static void
glance(Ladder *ladder)
{
	for (int32 high = ladder->ceiling, k = high; ladder->reached < high;
		 k = high - (high - ladder->reached) / 2)
	{
		Level *level = turn_to(ladder, k);

		level_grow(level, growth_limit(ladder, GLANCE_FACTOR));
		take_note(ladder, level);
		if (!fits(ladder, level))
			high = k - 1;
	}
}

static bool
seems_dense(const Level *level)
{
	return level->met_group || level->mean_degree >= SPARSE_DEGREE;
}

static void
grow_far(Ladder *ladder, Level *level)
{
	level_grow(level, Max(growth_limit(ladder, DENSE_FACTOR), LEAST_DENSE_LIMIT));
}

/* In a dense part of a graph, a large grown set is often pruned to a small group. */
static void
look_closely(Ladder *ladder, Level *level)
{
	level_grow(level, growth_limit(ladder, GLANCE_FACTOR));
	if (!seems_dense(level))
		level_grow(level, growth_limit(ladder, SPARSE_FACTOR));
	if (seems_dense(level))
		grow_far(ladder, level);
	if (level->least_size <= ladder->max_size)
		level_gather(level, growth_limit(ladder, GLANCE_FACTOR),
					 growth_limit(ladder, SPARSE_FACTOR));
}

/* Heuristic sizes don't always rise with the level, so a near miss doesn't end the climb. */
static void
climb(Ladder *ladder, int32 effort)
{
	int32 distant = 0;

	for (int32 k = ladder->reached + 1; k <= ladder->ceiling && distant < DISTANT_LEVELS;
		 k = Max(k, ladder->reached) + 1)
	{
		Level *level = turn_to(ladder, k);

		look_closely(ladder, level);
		if (level->least_size <= ladder->max_size)
			level_improve(level, effort, ladder->max_size, true);
		take_note(ladder, level);
		if (level->group.count == 0 && !seems_dense(level))
			break;
		if (level->group.count > 0 && level->group.count <= DISTANT_FACTOR * ladder->max_size)
			distant = 0;
		else
			distant++;
	}
}

static int64
search_level(Ladder *ladder, int32 k, int64 steps)
{
	Level *level = turn_to(ladder, k);

	steps = level_search(level, ladder->max_size, true, steps);
	take_note(ladder, level);
	return steps;
}

/* Decides levels exactly: the next ones while they fit, then others by bisection. */
static int64
close_gap(Ladder *ladder, int64 steps)
{
	int64 spent = 0;
	int32 low = 0; /* the last level that was left undecided or reached */

	while (low <= ladder->reached && ladder->reached < ladder->ceiling)
	{
		low = ladder->reached + 1;
		spent += search_level(ladder, low, (int64) (CLIMBING_PART * steps) - spent);
	}
	while (low < ladder->ceiling && spent < steps)
	{
		int32 k = ladder->ceiling - (ladder->ceiling - low) / 2;

		spent += search_level(ladder, k, (int64) (CEILING_PART * steps));
		if (k <= ladder->ceiling)
			low = Max(k, ladder->reached);
	}
	return spent;
}

/* Shrinks the group of the level sought, and raises its least size. */
static void
shrink(Ladder *ladder, int32 effort, int64 steps)
{
	Level *level = turn_to(ladder, sought(ladder));
	const IntList *above = &ladder->levels[ladder->reached].group;

	look_closely(ladder, level);
	if (ladder->reached > level->k && (!fits(ladder, level) || above->count < level->group.count))
		level_offer(level, int_list_nodes(above));
	if (level->group.count == 0)
		grow_far(ladder, level); /* even a group that is too large has a size worth telling */
	level_improve(level, effort, 0, !fits(ladder, level));
	take_note(ladder, level);
	level_search(level, ladder->max_size, false, steps);
	take_note(ladder, level);
}

/* The steps that a pass adds to those before it. */
static int64
steps_of_pass(int32 effort, int32 max_size)
{
	double first = Min(LEAST_STEPS + STEPS_PER_SQUARE * (double) max_size * max_size, MOST_STEPS);

	return effort == 0 ? 0 : (int64) first << Max(effort - 2, 0);
}

static void
search_within_size(Ladder *ladder, int32 effort)
{
	glance(ladder);
	for (int32 pass = 0; pass <= effort; pass++)
	{
		int64 steps = steps_of_pass(pass, ladder->max_size);
		int64 spent = 0;

		climb(ladder, pass);
		if (pass > 0)
			spent = close_gap(ladder, steps);
		shrink(ladder, pass, Max(steps - spent, steps / 4));
	}
}

/* The level sought is known to have a group, and the ceiling is the query's connectivity. */
static void
search_any_size(Ladder *ladder, int32 effort)
{
	Level *level;

	ladder->reached = ladder->ceiling;
	level = turn_to(ladder, sought(ladder));
	level_grow(level, NO_GROWTH_LIMIT);
	for (int32 pass = 1; pass <= effort; pass++)
	{
		level_improve(level, pass, 0, true);
		level_search(level, MAX_NODES, false, steps_of_pass(pass, MAX_NODES));
	}
}

static Smallest
conclude(Ladder *ladder)
{
	Level *level = &ladder->levels[sought(ladder)];
	Smallest result = {.community.connectivity = ladder->top,
					   .size_bound = level->k + 1,
					   .connectivity_bound = ladder->ceiling};

	for (int32 k = level->k; k > 0; k--)
	{
		result.size_bound = Max(result.size_bound, ladder->levels[k].least_size);
		if (ladder->levels[k].least_size == NO_ANSWER_SIZE)
			result.community.connectivity = k - 1;
	}
	if (fits(ladder, level))
		result.community = level_community(level);
	else
		for (int32 k = level->k; k <= ladder->top; k++)
		{
			int32 size = ladder->levels[k].group.count;

			if (size > 0 && (result.oversize == 0 || size < result.oversize))
				result.oversize = size;
		}
	return result;
}

/* Frees all that it allocates but the community. */
Smallest
smallest_search(GraphIndex *index, NodeList query, const SmallestOptions *options)
{
	Budget budget = {.limit = UNLIMITED};
	Question question = {
		index,         graph_index_common_component(index, query.nodes, query.count),
		query,         options->avoid,
		options->seed, &budget};
	Ladder ladder = {.max_size =
						 options->max_size > 0 ? Min(options->max_size, MAX_NODES) : MAX_NODES,
					 .k = options->k};
	Smallest result;

	if (question.component != NO_COMPONENT)
		ladder.top = graph_index_component(index, question.component).connectivity;
	if (options->avoid.count > 0 && options->max_size == 0)
		ladder.top =
			connectivity_without(index, question.component, ladder.top, query, options->avoid);
	ladder.ceiling = query.count > ladder.max_size ? 0 : Min(ladder.top, ladder.max_size - 1);
	if (ladder.top < sought(&ladder))
		return (Smallest){.community.connectivity = ladder.top,
						  .size_bound = NO_ANSWER_SIZE,
						  .connectivity_bound = ladder.ceiling};

	ladder.levels = NEW_ARRAY(Level, ladder.top + 1);
	for (int32 k = 0; k <= ladder.top; k++)
		ladder.levels[k] = (Level){&question, k, .least_size = Max(k + 1, query.count)};
	if (options->max_size == 0)
		search_any_size(&ladder, options->effort);
	else if (!is_beyond_reach(level_view(turn_to(&ladder, 1)), query, ladder.max_size - 1))
		search_within_size(&ladder, options->effort);
	else
	{
		ladder.levels[1].least_size = ladder.max_size + 1;
		ladder.ceiling = 0;
	}
	result = conclude(&ladder);

	for (int32 k = 0; k <= ladder.top; k++)
	{
		level_release(&ladder.levels[k]);
		int_list_free(&ladder.levels[k].group);
	}
	smcs_free(ladder.levels);
	int_list_free(&ladder.open);
	return result;
}
