/*
 * smallest.c
 *		The best-connected group of at most some size, then the smallest, with proved bounds.
 *
 * Each connectivity is a level of a ladder, and all work on it is charged to one budget.  With
 * max_size, a quick climb and the largest clique come first.  Then there is a pass for each degree
 * of effort, with twice the steps of the one before: it climbs on, rules levels out, and shrinks
 * the group.  No pass knows how many follow, so more effort repeats the passes of less, and then
 * only gains.
 *
 * On real graphs, with max_size 30 or 100, so many queries get a lower connectivity without each
 * part: the passes' climb, 1 in 7; its further effort on a near miss, 1 in 17; its skipping a
 * level, 1 in 180.  Without rounds when shrinking, 1 group in 14 is larger.  Without the clique
 * search, 1 node in 7 misses its own clique.
 */
#include "smallest/smallest.h"

#include "minimal/avoidance.h"
#include "smallest/ladder.h"

/* The budget at effort 1 is some builds' time: so many steps for each edge, within limits. */
#define STEPS_PER_EDGE 1000
#define LEAST_STEPS 10000000
#define MOST_STEPS 200000000

/*
 * Without max_size, a group of up to this size may well be proved smallest.  It gets twice the
 * steps at effort 1, and at higher efforts those of a large graph.
 */
#define LARGEST_PROVED 256

/* The heuristics get further effort until they have taken 1 in this many of a call's steps. */
#define ROUNDS_SHARE 24

/* Of the budget, an exact search within max_size takes no more than this. */
#define EXACT_STEPS(max_size) (600000 + 500 * (double) (max_size) * (max_size))

/* The next level gets this much more effort if its group is within this multiple of max_size. */
#define NEAR_MISS_EFFORT 4
#define NEAR_MISS 1.5

/* A set grows to a multiple of max_size and so many nodes. */
#define GROWTH_EXTRA 32

static int64
steps_for_graph(const Ladder *ladder)
{
	return Min(LEAST_STEPS + STEPS_PER_EDGE * ladder->budget.edges, MOST_STEPS);
}

/* The level of the answer, if `k` was asked for. */
static int32
sought(const Ladder *ladder, int32 k)
{
	return k > 0 ? k : Max(ladder->reached, 1);
}

/*
 * Growth is drawn into a graph's dense parts, and a large set from there is often pruned to a small
 * group.  So the denser those are, the further it may go.
 */
static int32
growth_limit(const Ladder *ladder, int32 pass)
{
	int64 factor = 2 + (int64) pass * graph_index_summary(ladder->index).max_connectivity;

	return (int32) Min((double) factor * ((int64) ladder->max_size + GROWTH_EXTRA), MAX_NODES);
}

/* Holds back a quarter of what is left.  Returns the limit before, for the caller to put back. */
static int64
hold_back(Budget *budget)
{
	return budget_narrow(budget, (budget->limit - budget->spent) / 4 * 3);
}

static bool
is_near_miss(const Ladder *ladder, int32 k)
{
	return k == ladder->reached + 1 && k <= ladder->ceiling &&
		   ladder->levels[k].group.count <= NEAR_MISS * ladder->max_size;
}

/*
 * Strides up by heuristics, twice as far each time, but at most half way to a level that was
 * missed.  The quick climb starts at the ceiling, which often has a small clique.  The others skip
 * a level, as heuristic sizes don't always rise with it.
 */
static void
climb(Ladder *ladder, int32 goal, int32 pass)
{
	Budget *budget = &ladder->budget;
	int64 limit = hold_back(budget);
	int32 high = ladder->ceiling;
	int32 stride = pass == 0 ? high : 2;

	while (ladder->reached < Min(goal, high) && !budget_is_spent(budget))
	{
		int32 k = Min(ladder->reached + stride, high);
		int64 climbing_limit = hold_back(budget);

		ladder_grow(ladder, k, growth_limit(ladder, pass));
		if (k <= ladder->ceiling)
			ladder_improve(ladder, k, pass, ladder->max_size, true);
		if (pass > 0 && is_near_miss(ladder, k))
			ladder_improve(ladder, k, Min(pass + NEAR_MISS_EFFORT, MAX_EFFORT), ladder->max_size,
						   true);
		budget->limit = climbing_limit;
		if (!ladder_fits(ladder, k))
			high = k - 1;
		stride = Min(2 * stride, (high - ladder->reached + 1) / 2);
	}
	budget->limit = limit;
}

/* Decides levels exactly: the next ones while they fit, then others by bisection. */
static void
rule_out(Ladder *ladder, int32 goal, int64 steps)
{
	int64 limit = hold_back(&ladder->budget);
	int32 low = 0; /* the last level that was left undecided or reached */

	steps = Min(steps, ladder->budget.limit - ladder->budget.spent);
	while (low <= ladder->reached && ladder->reached < Min(goal, ladder->ceiling))
	{
		low = ladder->reached + 1;
		ladder_search(ladder, low, true, steps / 2);
	}
	for (low = Max(low, ladder->reached); low < ladder->ceiling;)
	{
		int32 k = ladder->ceiling - (ladder->ceiling - low) / 2;

		ladder_search(ladder, k, true, steps / 8);
		if (k <= ladder->ceiling)
			low = Max(k, ladder->reached);
	}
	ladder->budget.limit = limit;
}

static void
shrink(Ladder *ladder, int32 k, int32 pass, int64 steps)
{
	ladder_grow(ladder, k, growth_limit(ladder, pass));
	ladder_hand_down(ladder, k);
	ladder_improve(ladder, k, pass, 0, !ladder_fits(ladder, k));
	ladder_search(ladder, k, false, steps);
}

/* With a `k`, once that level has a group, the levels above get only a short look. */
static void
search_within_size(Ladder *ladder, int32 k, int32 effort)
{
	Budget *budget = &ladder->budget;
	int32 goal = k > 0 ? k : ladder->top;
	int64 steps = steps_for_graph(ladder);
	int64 exact_steps = (int64) Min(EXACT_STEPS(ladder->max_size), steps);

	/* The level sought comes first, as even a group that is too large is worth telling. */
	budget->limit = k > 1 ? steps / 4 * 3 : UNLIMITED;
	ladder_grow(ladder, sought(ladder, k), growth_limit(ladder, 1));
	budget->limit = steps;
	climb(ladder, goal, 0);
	ladder_find_clique(ladder, sought(ladder, k), Min(goal, ladder->ceiling), LEAST_STEPS);
	ladder_hand_down(ladder, sought(ladder, k));
	for (int32 pass = 1; pass <= effort; pass++)
	{
		climb(ladder, goal, pass);
		rule_out(ladder, goal,
				 (ladder->reached < goal ? exact_steps : (int64) EXACT_STEPS(0)) << (pass - 1));
		shrink(ladder, sought(ladder, k), pass, exact_steps << (pass - 1));
		budget->limit = budget->spent + (steps << pass);
	}
}

static int64
heuristic_steps(const Ladder *ladder)
{
	return ladder->improver->first + ladder->improver->spent;
}

/* A step of the heuristics takes at least twice as long as one of this search, and counts twice. */
static void
search_until(Ladder *ladder, int32 k, int64 end)
{
	ladder_search(ladder, k, false, end - ladder->budget.spent - heuristic_steps(ladder));
}

/*
 * smcs_minimal's search comes first, and the exact one gets what is left.  If that doesn't end
 * soon, the heuristics go on for a while at a higher effort, which makes such groups 2.5% smaller.
 */
static void
search_any_size(Ladder *ladder, int32 k, int32 effort)
{
	int64 steps = steps_for_graph(ladder);
	bool is_small;

	ladder->reached = ladder->ceiling;
	ladder_grow(ladder, k, NO_BOUND);
	ladder_improve(ladder, k, Min(effort, 1), 0, true);
	is_small = ladder->levels[k].group.count <= LARGEST_PROVED;
	for (int32 pass = 1; pass <= effort; pass++)
	{
		int64 end = (is_small ? MOST_STEPS : steps) << (pass - 1);

		end = pass == 1 ? Min(end, 2 * steps) : end;
		ladder_improve(ladder, k, pass, 0, true);
		search_until(ladder, k, end / 8);
		for (int32 more = pass + 1;
			 more <= MAX_EFFORT && heuristic_steps(ladder) < end / ROUNDS_SHARE; more++)
			ladder_improve(ladder, k, more, 0, true);
		search_until(ladder, k, end);
	}
}

/* Whether max_size is no limit, as it admits the whole component in which the groups lie. */
static bool
admits_all(const Ladder *ladder, int32 k)
{
	int32 widest;

	if (ladder->max_size == MAX_NODES || ladder->top < Max(k, 1))
		return ladder->max_size == MAX_NODES;
	widest = graph_index_widen(ladder->index, ladder->component,
							   ladder->avoid.count > 0 ? 1
							   : k > 0                 ? k
													   : ladder->top);
	return graph_index_component(ladder->index, widest).size <= ladder->max_size;
}

static Smallest
conclude(Ladder *ladder, int32 level)
{
	Smallest result = {.community.connectivity = ladder->top,
					   .size_bound = level + 1,
					   .connectivity_bound = ladder->ceiling,
					   .steps = ladder->budget.spent};

	for (int32 k = level; k > 0; k--)
	{
		result.size_bound = Max(result.size_bound, ladder->levels[k].least_size);
		if (ladder->levels[k].least_size == NO_ANSWER_SIZE)
			result.community.connectivity = k - 1;
	}
	if (ladder_fits(ladder, level))
		result.community = ladder_community(ladder, level);
	else
		for (int32 k = level; k <= ladder->top; k++)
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
	Ladder ladder = {
		.index = index,
		.component = graph_index_common_component(index, query.nodes, query.count),
		.query = query,
		.avoid = options->avoid,
		.max_size = options->max_size > 0 ? Min(options->max_size, MAX_NODES) : MAX_NODES,
		.seed = options->seed,
		.budget = {.limit = UNLIMITED, .edges = graph_index_summary(index).edge_count}};
	bool any_size;
	Smallest result;

	if (ladder.component != NO_COMPONENT)
		ladder.top = graph_index_component(index, ladder.component).connectivity;
	any_size = admits_all(&ladder, options->k);
	if (options->avoid.count > 0 && any_size)
		ladder.top = connectivity_without(index, ladder.component, ladder.top, query,
										  options->avoid, &ladder.budget);
	ladder.ceiling = query.count > ladder.max_size ? 0 : Min(ladder.top, ladder.max_size - 1);
	if (ladder.top < sought(&ladder, options->k))
		return (Smallest){.community.connectivity = ladder.top,
						  .size_bound = NO_ANSWER_SIZE,
						  .connectivity_bound = ladder.ceiling};

	ladder_begin(&ladder);
	if (any_size)
		search_any_size(&ladder, options->k > 0 ? options->k : ladder.top, options->effort);
	else
		search_within_size(&ladder, options->k, options->effort);
	result = conclude(&ladder, sought(&ladder, options->k));
	ladder_end(&ladder);
	return result;
}
