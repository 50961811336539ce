/*
 * test_queries.c
 *		The hierarchy's queries against their definitions, on fresh and on maintained indexes.
 *
 * Sets of people are bit masks, so a set's smallest id is its lowest bit.
 */
#include "brute.h"
#include "index/component_queries.h"
#include "graph/union_find.h"
#include "model.h"
#include "port/pg_bitutils.h"
#include "unit.h"

#define MAX_PEOPLE 11
#define MAX_QUERY 5
#define SEEDS 200

typedef struct Case
{
	int seed;
	Model model;
	GraphIndex *index;
	int32 *connectivity; /* by set */
	uint32 set_limit;
	uint32 query_set;
	int32 query_nodes[MAX_QUERY];
	int32 query_count;
} Case;

static void
for_each_case(void (*check)(Case *))
{
	for (int seed = 0; seed < SEEDS; seed++)
	{
		EdgeList edges = shape_edges(seed, MAX_PEOPLE - 2);
		Case test = {.seed = seed, .model = model_create(&edges, 2, seed)};
		Graph graph;

		test.index = model_build(&test.model);
		for (int32 step = 0; step < seed % 3 * 6; step++)
			model_apply(&test.model, test.index, model_pick_change(&test.model, 0.4));
		graph = model_graph(&test.model);
		test.connectivity = brute_all_connectivities(&graph);
		test.set_limit = 1U << test.model.size;
		for (int32 i = 0; i < MAX_QUERY; i++)
		{
			int32 person = random_between(&test.model.random, 0, test.model.size - 1);
			int32 node = graph_index_find(test.index, test.model.keys[person]);

			if (node != NO_NODE && (test.query_set >> person & 1) == 0)
			{
				test.query_set |= 1U << person;
				test.query_nodes[test.query_count++] = node;
			}
		}
		if (test.query_count > 0)
			check(&test);
		unit_reset();
	}
}

static uint32
members_of(const Case *test, GraphIndex *index, int32 component)
{
	GraphView *view;
	int32 nodes[MAX_PEOPLE];
	uint32 set = 0;

	if (component == NO_COMPONENT)
		return 0;
	view = graph_index_view(index, component);
	view->list_nodes(view, nodes);
	for (int32 i = 0; i < view->node_count; i++)
		set |= 1U << model_person(&test->model, index, nodes[i]);
	return set;
}

static uint32
lowest_bit(uint32 set)
{
	return set & (~set + 1);
}

/* The best connected set with that many of `wanted`; then the largest, then the smallest id. */
static uint32
best_set(const Case *test, uint32 wanted, int32 min_wanted, int32 min_size)
{
	uint32 best = 0;
	int64 best_score = 0;

	for (uint32 set = 1; set < test->set_limit; set++)
	{
		int64 score = ((int64) test->connectivity[set] << 40) + ((int64) pg_popcount32(set) << 20) -
					  lowest_bit(set & wanted);

		if (test->connectivity[set] > 0 && pg_popcount32(set & wanted) >= min_wanted &&
			pg_popcount32(set) >= min_size && score > best_score)
		{
			best = set;
			best_score = score;
		}
	}
	return best;
}

static uint32
maximum_for(const Case *test, uint32 wanted)
{
	return best_set(test, wanted, pg_popcount32(wanted), 0);
}

static void
check_sizes_and_subsets(Case *test)
{
	GraphIndex *index = test->index;
	NodeList query = {test->query_nodes, test->query_count};
	int32 common = graph_index_common_component(index, query.nodes, query.count);

	for (int32 size = 0; size <= test->model.size + 1; size++)
	{
		CHECK(members_of(test, index, component_of_size(index, common, size)) ==
				  best_set(test, test->query_set, query.count, size),
			  "seed %d: size %d", test->seed, size);
		for (int32 needed = 1; needed <= query.count; needed++)
			CHECK(members_of(test, index, subset_component(index, query, needed, size)) ==
					  best_set(test, test->query_set, needed, size),
				  "seed %d: %d query nodes and size %d", test->seed, needed, size);
	}
}

static void
check_covers(Case *test)
{
	/* By subset of the query: the best minimum connectivity with the parts allowed so far. */
	int32 *best = NEW_ZEROED(int32, test->set_limit);
	int32 *single = NEW_ZEROED(int32, test->set_limit);
	uint32 all = test->query_set;

	for (uint32 set = all; set != 0; set = (set - 1) & all)
		single[set] = test->connectivity[maximum_for(test, set)];
	best[0] = PG_INT32_MAX;
	for (int32 parts = 1; parts <= test->query_count + 1; parts++)
	{
		int32 components[MAX_QUERY];
		int32 count = cover_components(
			test->index, (NodeList){test->query_nodes, test->query_count}, parts, components);
		int32 weakest = count > 0 ? PG_INT32_MAX : 0;
		uint32 covered = 0;

		for (uint32 set = all; set != 0; set = (set - 1) & all)
			for (uint32 part = set; part != 0; part = (part - 1) & set)
				best[set] = Max(best[set], Min(single[part], best[set & ~part]));
		for (int32 i = 0; i < count; i++)
		{
			uint32 set = members_of(test, test->index, components[i]);

			CHECK((set & covered) == 0 && (set & lowest_bit(all & ~covered)) != 0 &&
					  set == maximum_for(test, set & all),
				  "seed %d: part %d of %d", test->seed, i, parts);
			covered |= set;
			weakest = Min(weakest, test->connectivity[set]);
		}
		CHECK(count <= parts && weakest == best[all] && (count == 0 || (all & ~covered) == 0),
			  "seed %d: %d parts reach %d, not %d", test->seed, parts, weakest, best[all]);
	}
}

/* Fills in each number's set, and returns how many there are. */
static int32
numbered_sets(const Case *test, GraphIndex *index, uint32 *sets)
{
	int32 *numbers = canonical_component_numbers(index);
	int32 count = 0;

	for (int32 component = 0; component < graph_index_summary(index).component_limit; component++)
	{
		Component facts = graph_index_component(index, component);

		CHECK((numbers[component] == 0) == (facts.size == 0) &&
				  (facts.parent == NO_COMPONENT || numbers[facts.parent] < numbers[component]),
			  "seed %d: component %d", test->seed, component);
		if (facts.size == 0)
			continue;
		sets[numbers[component] - 1] = members_of(test, index, component);
		count++;
	}
	return count;
}

static void
check_numbers(Case *test)
{
	uint32 ours[MAX_PEOPLE] = {0};
	uint32 fresh[MAX_PEOPLE] = {0};
	int32 count = numbered_sets(test, test->index, ours);

	CHECK(numbered_sets(test, model_build(&test->model), fresh) == count &&
			  memcmp(ours, fresh, sizeof(ours)) == 0 && count > 0 && ours[count - 1] != 0,
		  "seed %d: a fresh build has other numbers", test->seed);
}

typedef struct Listing
{
	const Model *model;
	GraphIndex *index;
	const int32 *pairs;
	int32 *seen; /* by pair of people */
} Listing;

static void
note_edge(void *context, int32 u, int32 v, int32 connectivity)
{
	Listing *listing = context;
	int32 a = model_person(listing->model, listing->index, u);
	int32 b = model_person(listing->model, listing->index, v);
	int32 pair = Min(a, b) * listing->model->size + Max(a, b);

	CHECK(model_rows(listing->model, a, b) > 0 && connectivity == listing->pairs[pair] &&
			  listing->seen[pair]++ == 0,
		  "%d-%d was listed with %d", a, b, connectivity);
}

/* Kruskal's algorithm, trying the listed edges first, must take them all and no others. */
static void
check_forest(const Listing *listing)
{
	int32 size = listing->model->size;
	int32 *sets = NEW_ARRAY(int32, size);

	sets_reset(sets, size);
	for (int32 k = size; k >= 1; k--)
		for (int32 listed = 1; listed >= 0; listed--)
			for (int32 pair = 0; pair < size * size; pair++)
				if (listing->model->rows[pair] > 0 && listing->pairs[pair] == k &&
					listing->seen[pair] == listed)
					CHECK(sets_join(sets, pair / size, pair % size) == listed, "edge %d-%d",
						  pair / size, pair % size);
}

static void
test_listings(void)
{
	for (int seed = 0; seed < SEEDS; seed++)
	{
		EdgeList edges = shape_edges(seed, 36);
		Model model = model_create(&edges, 2, seed);
		Listing listing = {.model = &model, .index = model_build(&model)};
		int32 pair_count = model.size * model.size;
		int64 listed = 0;
		Graph graph;

		for (int32 step = 0; step < seed % 3 * 10; step++)
			model_apply(&model, listing.index, model_pick_change(&model, 0.5));
		graph = model_graph(&model);
		listing.pairs = brute_pair_connectivities(&graph);
		listing.seen = NEW_ZEROED(int32, pair_count);
		visit_connectivity_edges(listing.index, note_edge, &listing);
		for (int32 pair = 0; pair < pair_count; pair++)
			listed += listing.seen[pair];
		CHECK(2 * listed == graph.offsets[model.size], "seed %d: edges are missing", seed);

		listing.seen = NEW_ZEROED(int32, pair_count);
		visit_spanning_forest(listing.index, note_edge, &listing);
		check_forest(&listing);
		unit_reset();
	}
}

static void
test_sizes_and_subsets(void)
{
	for_each_case(check_sizes_and_subsets);
}

static void
test_covers(void)
{
	for_each_case(check_covers);
}

static void
test_numbers(void)
{
	for_each_case(check_numbers);
}

int
main(void)
{
	unit_run("size-constrained and subset components", test_sizes_and_subsets);
	unit_run("covers", test_covers);
	unit_run("components' numbers do not depend on history", test_numbers);
	unit_run("the connectivity graph and its spanning forest", test_listings);
	return unit_finish();
}
