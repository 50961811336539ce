/*
 * rounds.c
 *		The default algorithm: a first minimal answer, and smaller ones as the effort allows.
 *
 * The first answer is pruned from a greedily grown set, which starts from a Steiner tree, with ears
 * if k is 2.  If k is 1 the tree itself is pruned, which saves a third of the time on a path.  Each
 * further round proposes a pool of nodes and prunes that, so whatever is kept is minimal.  A wide
 * ball or well-linked outsiders each save an eighth of the size in some sparse graphs.  Swaps save
 * 1% on real graphs.
 *
 * After the rounds of effort 1, a small answer gets a short exact search, without which a fifth
 * fewer are the smallest.  One node at k = 2 needs neither, as it gets a shortest cycle.
 *
 * No round knows the effort, which decides only when to stop.  So a higher effort repeats the
 * rounds of a lower one and goes on, and never gives a larger answer.
 */
#include "minimal/rounds.h"

#include "minimal/ears.h"
#include "minimal/greedy_growth.h"
#include "minimal/paper/expand.h"
#include "minimal/prover.h"
#include "minimal/shortest_cycle.h"
#include "minimal/shrink_by_degree.h"
#include "minimal/shrink_by_flow.h"
#include "minimal/swap_search.h"

/*
 * Work is planned in units: a few readings of an answer's lists.  A round takes several, and the
 * effort says how many there are.  Past the largest unit, a larger answer gets no more work.
 */
#define UNIT_PER_EDGE 10
#define UNIT_PER_NODE 400
#define LARGEST_UNIT 6000000
#define UNITS_PER_ROUND 4

/* Rounds are cut off once the search, with its first answer, has taken as many of these. */
#define GRAPH_UNIT(edges) (300000 + 56 * (edges))

static const int32 units_by_effort[MAX_EFFORT + 1] = {0,   7,   16,  28,   46,  74,
													  128, 256, 512, 1024, 2048};

/* Pools are this many times the size of the best answer, and a few nodes more. */
#define FIRST_BALL 8
#define LEAST_BALL 3
#define GREATEST_BALL 24
#define GREATEST_ENRICHMENT 4
#define POOL_EXTRA 8

/* Swaps take one part in so many of the work of the rounds so far. */
#define SWAP_SHARE 5

/* The exact search is for answers of up to this size, and takes so many steps. */
#define LARGEST_SEARCHED 64
#define SEARCH_STEPS 3000000

/* Prunes the pool, and keeps the answer unless it is larger.  False if the pool held none. */
static bool
try_pool(Improver *improver, int32 favored)
{
	IntList *pool = &improver->pool;

	if (!shrink_by_degree(&improver->search, pool, favored))
		return false;
	if (pool->count <= improver->current.count)
		int_list_assign(&improver->current, int_list_nodes(pool));
	if (pool->count <= improver->best.count)
		int_list_assign(&improver->best, int_list_nodes(pool));
	return true;
}

static int32
pool_size(Improver *improver, int32 least, int32 greatest)
{
	double times = least + (greatest - least) * pg_prng_double(&improver->search.random);

	return (int32) Min(times * improver->best.count + POOL_EXTRA, improver->bound);
}

static void
restart_from_ball(Improver *improver)
{
	int32 size = improver->cycle == 0 ? pool_size(improver, FIRST_BALL, FIRST_BALL)
									  : pool_size(improver, LEAST_BALL, GREATEST_BALL);

	expand_ball(improver->search.vicinity, int_list_nodes(&improver->tree), size, &improver->pool);
	improver->search.is_passing = improver->cycle == 0;
	if (try_pool(improver, 0) && improver->cycle > 0)
		int_list_assign(&improver->current, int_list_nodes(&improver->pool));
	improver->search.is_passing = false;
}

static void
enrich(Improver *improver)
{
	MemberSet *member_set = &improver->member_set;
	int32 size = pool_size(improver, 2, 1 + GREATEST_ENRICHMENT);

	member_set_reset(member_set, int_list_nodes(&improver->current));
	add_best_linked(member_set, int_list_nodes(&improver->current), size - improver->current.count);
	int_list_assign(&improver->pool, int_list_nodes(&member_set->members));
	try_pool(improver, 0);
}

/* Swaps see degrees only.  If their set falls apart, the current answer lends it what it needs. */
static void
swap_nodes(Improver *improver)
{
	IntList *swapped = &improver->swapped;
	NodeList current = int_list_nodes(&improver->current);
	int64 work = improver->spent / SWAP_SHARE;

	member_set_reset(&improver->member_set, current);
	if (!swap_down(&improver->member_set, current.count, work, swapped))
		return;
	int_list_assign(&improver->pool, int_list_nodes(swapped));
	if (try_pool(improver, 0))
		return;
	int_list_assign(&improver->pool, int_list_nodes(swapped));
	append_new(&improver->pool, current);
	try_pool(improver, swapped->count);
}

/* Enrichment pays in sparse graphs and swaps in dense ones, so no effort gets just one of them. */
static void
improve(Improver *improver)
{
	enrich(improver);
	swap_nodes(improver);
}

static void
return_to_best(Improver *improver)
{
	int_list_assign(&improver->current, int_list_nodes(&improver->best));
}

static void (*const rounds[])(Improver *) = {restart_from_ball, improve, return_to_best, improve};

static void
run_rounds(Improver *improver, int32 effort, int32 enough)
{
	Budget *budget = improver->search.vicinity->budget;
	int64 units = units_by_effort[effort];
	int64 planned = units * Min(improver->unit, LARGEST_UNIT) - UNITS_PER_ROUND * improver->unit;
	int64 limit = budget_narrow(budget, units * GRAPH_UNIT(budget->edges) - improver->first -
											improver->spent);

	while (improver->spent < planned && !budget_is_spent(budget) &&
		   improver->best.count > Max(improver->least_size, enough))
	{
		int64 before = budget->spent;

		improver->cycle = improver->round / (int32) lengthof(rounds);
		rounds[improver->round++ % lengthof(rounds)](improver);
		improver->spent += budget->spent - before;
	}
	budget->limit = limit;
}

static void
search_exactly(Improver *improver)
{
	Vicinity *vicinity = improver->search.vicinity;
	IntList *best = &improver->best;
	IntList nodes = {0};
	Prover *prover;

	vicinity_view_nodes(vicinity, (NodeList){best->items, vicinity->query_count}, &nodes);
	prover = prover_create(vicinity->view, int_list_nodes(&nodes), improver->search.k,
						   improver->seed, vicinity->budget);
	nodes.count = 0;
	exact_search_run(prover->exact, best->count - 1, false, SEARCH_STEPS, &nodes);
	improver->least_size = Max(improver->least_size, exact_search_bound(prover->exact));
	prover_free(prover);
	if (nodes.count > 0)
	{
		vicinity_locals(vicinity, int_list_nodes(&nodes), best);
		int_list_assign(&improver->current, int_list_nodes(best));
	}
	int_list_free(&nodes);
}

void
improver_run(Improver *improver, int32 effort, int32 enough, bool exactly)
{
	while (improver->effort < effort)
	{
		run_rounds(improver, ++improver->effort, enough);
		if (improver->effort == 1 && exactly &&
			improver->best.count > Max(improver->least_size, enough) &&
			improver->best.count <= LARGEST_SEARCHED)
			search_exactly(improver);
	}
}

/*
 * The tree has no more edges than a minimum spanning tree of the distances between the t query
 * nodes.  So any tree around them has t / (2t - 2) times as many, and two of them are 1 / (t - 1)
 * times as far apart.  On a shortest path in an answer, every third node has k neighbours of its
 * own.
 */
static int32
size_by_distance(const Improver *improver)
{
	int64 gaps = improver->search.vicinity->query_count - 1;
	int64 edges = improver->tree.count - 1;
	int64 distance = gaps > 0 ? (edges + gaps - 1) / gaps : 0;
	int64 tree_size = gaps > 0 ? (edges * (gaps + 1) + 2 * gaps - 1) / (2 * gaps) + 1 : 1;
	int64 size = Max((distance / 3 + 1) * (improver->search.k + 1), Max(tree_size, gaps + 1));

	return (int32) Min(size, NO_ANSWER_SIZE);
}

static bool
take_shortest_cycle(Improver *improver, int32 limit)
{
	Vicinity *vicinity = improver->search.vicinity;
	IntList *cycle = &improver->pool;

	if (!shortest_cycle(vicinity, limit, cycle))
	{
		improver->least_size =
			limit < vicinity->view->node_count ? Max(limit + 1, 3) : NO_ANSWER_SIZE;
		return false;
	}
	vicinity_locals(vicinity, int_list_nodes(cycle), &improver->best);
	improver->least_size = cycle->count;
	return true;
}

static bool
grow_first_answer(Improver *improver, int32 max_size, int32 limit)
{
	TreeSearch paths = {max_size - 1};
	Search *search = &improver->search;

	if (!vicinity_steiner_nodes(search->vicinity, &paths, &improver->tree))
	{
		improver->least_size = paths.gave_up ? max_size + 1 : NO_ANSWER_SIZE;
		return false;
	}
	improver->least_size = size_by_distance(improver);
	if (search->k == 1 && improver->tree.count > 1)
	{
		int_list_assign(&improver->best, int_list_nodes(&improver->tree));
		return improver->best.count == improver->least_size ||
			   shrink_by_flow(search, &improver->best, 0);
	}
	if (search->k == 2 && improver->tree.count == 1 && improver->bound == NO_BOUND)
		return take_shortest_cycle(improver, limit);
	int_list_assign(&improver->pool, int_list_nodes(&improver->tree));
	if (search->k == 2 && improver->bound == NO_BOUND && improver->tree.count <= limit)
		add_ears(search->vicinity, &improver->pool);
	member_set_reset(&improver->member_set, int_list_nodes(&improver->pool));
	return grow_greedily(&improver->member_set, limit, &improver->best);
}

static void
plan_rounds(Improver *improver)
{
	const VicinityNode *nodes = improver->search.vicinity->nodes;

	improver->unit = 0;
	for (int32 i = 0; i < improver->best.count; i++)
		improver->unit +=
			UNIT_PER_NODE + (int64) UNIT_PER_EDGE * nodes[improver->best.items[i]].count;
	improver->first += improver->search.vicinity->budget->spent;
	int_list_assign(&improver->current, int_list_nodes(&improver->best));
}

bool
improver_try_start(Improver *improver, int32 max_size, int32 limit)
{
	Vicinity *vicinity = improver->search.vicinity;
	const IntList *grown = &improver->member_set.members;

	while (!grow_first_answer(improver, max_size, limit))
	{
		if (grown->count == 0 || grown->count >= limit || budget_is_spent(vicinity->budget))
			return false;

		/* The set has all its listed neighbours. */
		if (!vicinity_lift_limit(vicinity))
		{
			improver->least_size = NO_ANSWER_SIZE;
			return false;
		}
	}
	plan_rounds(improver);
	return true;
}

int32
improver_start(Improver *improver)
{
	Search *search = &improver->search;

	if (!grow_first_answer(improver, NO_BOUND, improver->bound))
	{
		vicinity_lift_limit(search->vicinity);
		search->k = paper_expand(search->vicinity, search->k, improver->bound, &improver->best);
		if (!shrink_by_degree(search, &improver->best, 0))
			smcs_fail(FAILURE_INTERNAL, "a candidate answer lacks its connectivity");
		improver->least_size = size_by_distance(improver);
	}
	plan_rounds(improver);
	return search->k;
}

Improver *
improver_create(Vicinity *vicinity, int32 k, int32 seed)
{
	Improver *improver = NEW_ARRAY(Improver, 1);

	*improver = (Improver){.search = {.vicinity = vicinity, .k = k, .ratio = 1},
						   .member_set = {.search = &improver->search},
						   .bound = NO_BOUND,
						   .first = -vicinity->budget->spent,
						   .seed = seed};
	pg_prng_seed(&improver->search.random, (uint64) seed);
	return improver;
}

void
improver_free(Improver *improver)
{
	member_set_free(&improver->member_set);
	int_list_free(&improver->tree);
	int_list_free(&improver->best);
	int_list_free(&improver->current);
	int_list_free(&improver->pool);
	int_list_free(&improver->swapped);
	smcs_free(improver);
}

int32
find_small_answer(Vicinity *vicinity, int32 k, int32 bound, const MinimalOptions *options,
				  IntList *answer)
{
	Improver *improver = improver_create(vicinity, k, options->seed);

	improver->bound = bound;
	improver->search.ratio = Max(options->ratio, 1);
	k = improver_start(improver);
	improver_run(improver, options->effort, 0, bound == NO_BOUND && improver->search.ratio == 1);
	int_list_assign(answer, int_list_nodes(&improver->best));
	improver_free(improver);
	return k;
}
