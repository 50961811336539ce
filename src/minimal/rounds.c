/*
 * rounds.c
 *		The default algorithm: a first minimal answer, and smaller ones as the effort allows.
 *
 * The first answer is pruned from a greedily grown set, or from the Steiner tree if k is 1.  Each
 * further round proposes a pool of nodes and prunes that, so whatever is kept is minimal.  The
 * rounds go in a cycle: start afresh from a wide ball, improve that answer, merge it with the best
 * one, and improve again.
 *
 * No round knows the effort, which decides only when to stop.  So a higher effort repeats the
 * rounds of a lower one and goes on, and never gives a larger answer.
 */
#include "minimal/rounds.h"

#include "minimal/paper/expand.h"
#include "minimal/greedy_growth.h"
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

static const int32 units_by_effort[MAX_EFFORT + 1] = {0,   7,   14,  24,   40,  64,
													  128, 256, 512, 1024, 2048};

/* Pools are this many times the size of the best answer, and a few nodes more. */
#define FIRST_BALL 8
#define LEAST_BALL 3
#define GREATEST_BALL 24
#define GREATEST_ENRICHMENT 4
#define POOL_EXTRA 8

/* A round of swaps takes this share of the work so far, on top of its units. */
#define SWAP_SHARE 16
#define SWAP_ATTEMPTS 3

#define LATER_WHIM 0.3F

typedef struct Improver
{
	Search search;
	MemberSet member_set;
	int32 bound; /* on the size of a pool */
	int64 start; /* the work that the first answer took */
	int32 cycle;
	IntList tree;
	IntList best;
	IntList current; /* the answer that is being improved */
	IntList pool;
	IntList swapped;
	IntList pins;
} Improver;

static int64
unit_of_work(const Improver *improver)
{
	const VicinityNode *nodes = improver->search.vicinity->nodes;
	int64 unit = 0;

	for (int32 i = 0; i < improver->best.count; i++)
		unit += UNIT_PER_NODE + (int64) UNIT_PER_EDGE * nodes[improver->best.items[i]].count;
	return unit;
}

static int64
work_spent(const Improver *improver)
{
	return improver->search.vicinity->work - improver->start;
}

/* Appends those of the nodes that are neither in the set nor in `except`. */
static void
append_new(IntList *set, NodeList nodes, NodeList except)
{
	NodeList lists[] = {int_list_nodes(set), except};
	NodeMap known = {0};

	for (size_t i = 0; i < lengthof(lists); i++)
		for (int32 j = 0; j < lists[i].count; j++)
			node_map_put(&known, lists[i].nodes[j], j);
	for (int32 i = 0; i < nodes.count; i++)
		if (node_map_get(&known, nodes.nodes[i]) == NOT_MAPPED)
			int_list_add(set, nodes.nodes[i]);
	node_map_free(&known);
}

static void
pool_together(Improver *improver, const IntList *first, const IntList *second)
{
	int_list_assign(&improver->pool, int_list_nodes(first));
	append_new(&improver->pool, int_list_nodes(second), (NodeList){0});
}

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
	if (try_pool(improver, 0) && improver->cycle > 0)
		int_list_assign(&improver->current, int_list_nodes(&improver->pool));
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

/*
 * Swaps see degrees only.  If their set falls apart, the current answer lends it the nodes that
 * hold it together, and the next attempt may not swap those out.
 */
static void
swap_nodes(Improver *improver)
{
	IntList *swapped = &improver->swapped;
	IntList *pins = &improver->pins;
	int64 work = UNITS_PER_ROUND * unit_of_work(improver) + work_spent(improver) / SWAP_SHARE;

	int_list_assign(pins, (NodeList){improver->best.items, improver->search.vicinity->query_count});
	for (int attempt = 0; attempt < SWAP_ATTEMPTS; attempt++)
	{
		pool_together(improver, pins, &improver->current);
		member_set_reset(&improver->member_set, int_list_nodes(&improver->pool));
		if (!swap_down(&improver->member_set, pins->count, improver->current.count, work, swapped))
			return;
		int_list_assign(&improver->pool, int_list_nodes(swapped));
		if (try_pool(improver, 0))
			return;
		pool_together(improver, swapped, &improver->current);
		try_pool(improver, swapped->count);
		append_new(pins, int_list_nodes(&improver->pool), int_list_nodes(swapped));
	}
}

static void
merge_with_best(Improver *improver)
{
	pool_together(improver, &improver->best, &improver->current);
	int_list_assign(&improver->current, int_list_nodes(&improver->best));
	if (improver->pool.count > improver->best.count)
		try_pool(improver, 0);
}

static void (*const rounds[])(Improver *) = {restart_from_ball, enrich, swap_nodes,
											 merge_with_best,   enrich, swap_nodes};

/* No answer has fewer nodes.  The tree of two query nodes is a shortest path. */
static int32
least_size(const Improver *improver)
{
	int32 query_count = improver->search.vicinity->query_count;

	return Max(improver->search.k + 1, query_count == 2 ? improver->tree.count : query_count);
}

static void
improve(Improver *improver, int32 effort)
{
	int64 unit = unit_of_work(improver);
	int64 budget = units_by_effort[effort] * Min(unit, LARGEST_UNIT) - UNITS_PER_ROUND * unit;

	improver->start = improver->search.vicinity->work;
	int_list_assign(&improver->current, int_list_nodes(&improver->best));
	for (size_t round = 0;
		 work_spent(improver) < budget && improver->best.count > least_size(improver); round++)
	{
		improver->cycle = (int32) (round / lengthof(rounds));
		improver->search.noise = improver->cycle > 0 ? LATER_WHIM : 0;
		rounds[round % lengthof(rounds)](improver);
	}
}

static void
find_first_answer(Improver *improver)
{
	Search *search = &improver->search;

	if (!vicinity_steiner_nodes(search->vicinity, &improver->tree))
		smcs_fail(FAILURE_DAMAGED, "a component of the hierarchy is not connected");
	if (search->k == 1 && improver->tree.count > 1)
	{
		int_list_assign(&improver->best, int_list_nodes(&improver->tree));
		if (improver->best.count > least_size(improver))
			shrink_by_flow(search, &improver->best, 0);
		return;
	}
	member_set_reset(&improver->member_set, int_list_nodes(&improver->tree));
	if (grow_greedily(&improver->member_set, improver->bound, &improver->best))
		return;
	vicinity_lift_limit(search->vicinity);
	search->k = paper_expand(search->vicinity, search->k, improver->bound, &improver->best);
	if (!shrink_by_degree(search, &improver->best, 0))
		smcs_fail(FAILURE_INTERNAL, "a candidate answer lacks its connectivity");
}

int32
find_small_answer(Vicinity *vicinity, int32 k, int32 bound, const MinimalOptions *options,
				  IntList *answer)
{
	Improver improver = {.search = {.vicinity = vicinity, .k = k, .ratio = Max(options->ratio, 1)},
						 .member_set = {.search = &improver.search},
						 .bound = bound};

	pg_prng_seed(&improver.search.random, (uint64) options->seed);
	find_first_answer(&improver);
	improve(&improver, options->effort);
	int_list_assign(answer, int_list_nodes(&improver.best));
	member_set_free(&improver.member_set);
	int_list_free(&improver.tree);
	int_list_free(&improver.best);
	int_list_free(&improver.current);
	int_list_free(&improver.pool);
	int_list_free(&improver.swapped);
	int_list_free(&improver.pins);
	return improver.search.k;
}
