/*
 * test_smallest.c
 *		smallest_search and its exact search against all subsets of small graphs.
 */
#include "unit.h"

#include "asking.h"
#include "brute.h"
#include "minimal/prover.h"
#include "port/pg_bitutils.h"
#include "shapes.h"

#define SMALL BRUTE_MAX_NODES
#define GRAPHS 2100

/* Node sets are bit masks. */
typedef struct Case
{
	int seed;
	pg_prng_state random;
	Graph graph;
	GraphIndex *index;
	uint32 adjacent[SMALL];
	uint32 query;
	uint32 avoid;
} Case;

/* By connectivity, the fewest nodes that have that much or more; NO_ANSWER_SIZE if none do. */
typedef struct Truth
{
	int32 size[SMALL + 2];
	bool cut_decides; /* some smaller connected set has the degrees for one of them */
} Truth;

static uint32
set_of(const int32 *nodes, int32 count)
{
	uint32 set = 0;

	for (int32 i = 0; i < count; i++)
		set |= 1U << nodes[i];
	return set;
}

static int32
connectivity_of(const Case *c, uint32 set)
{
	int32 nodes[SMALL];

	return brute_connectivity(&c->graph, nodes, list_of(set, nodes).count);
}

/* The least degree in a connected set, and 0 in any other. */
static int32
degree_if_connected(const Case *c, uint32 set)
{
	uint32 seen = set & -set;
	int32 least = SMALL;

	for (uint32 todo = seen; todo != 0;)
	{
		uint32 near = c->adjacent[pg_rightmost_one_pos32(todo)] & set;

		least = Min(least, __builtin_popcount(near));
		todo = (todo & (todo - 1)) | (near & ~seen);
		seen |= near;
	}
	return seen == set ? least : 0;
}

static Truth
truth_within(const Case *c, uint32 within)
{
	uint32 optional = within & ~c->query;
	int32 by_degree[SMALL + 2];
	Truth truth = {0};
	uint32 extra = 0;

	for (int32 k = 0; k < SMALL + 2; k++)
		truth.size[k] = by_degree[k] = NO_ANSWER_SIZE;
	do
	{
		uint32 set = c->query | extra;
		int32 size = __builtin_popcount(set);
		int32 degree = degree_if_connected(c, set);

		by_degree[degree] = Min(by_degree[degree], size);
		if (degree > 0 && size < truth.size[degree])
			for (int32 k = connectivity_of(c, set); k > 0; k--)
				truth.size[k] = Min(truth.size[k], size);
		extra = (extra - optional) & optional;
	} while (extra != 0);
	for (int32 k = 1; k < SMALL; k++)
		truth.cut_decides |= by_degree[k] < truth.size[k] && truth.size[k] != NO_ANSWER_SIZE;
	return truth;
}

static int32
highest_within(const Truth *truth, int32 max_size)
{
	int32 k = 0;

	while (truth->size[k + 1] <= (max_size > 0 ? max_size : SMALL))
		k++;
	return k;
}

static void
check_group(const Case *c, uint32 set, int32 k)
{
	CHECK((set & (c->query | c->avoid)) == c->query, "seed %d: wrong members", c->seed);
	CHECK(truth_within(c, set).size[k] == pg_popcount32(set), "seed %d: not a minimal group",
		  c->seed);
}

/* Cliques with few edges between them, and loose nodes that offer detours. */
static Graph
linked_cliques(pg_prng_state *random)
{
	EdgeList list = {0};
	int32 size = random_between(random, 3, 5);
	int32 cliques = random_between(random, 2, (SMALL - 1) / size);

	add_clique_chain(&list, cliques, size, random_between(random, 1, size - 2));
	while (list.node_count < SMALL)
	{
		int32 loose = add_nodes(&list, 1);

		for (int32 i = random_between(random, 2, size + 1); i > 0; i--)
			add_edge(&list, loose, random_between(random, 0, loose - 1));
	}
	shuffle_edges(&list, random);
	return simple_graph(&list);
}

static Graph
make_graph(int seed, pg_prng_state *random)
{
	EdgeList list = {0};

	if (seed % 3 == 0)
		return shape_graph(seed / 3, SMALL);
	if (seed % 3 == 1)
		return linked_cliques(random);
	add_random(&list, random_between(random, 10, SMALL), random_between(random, 18, 70), random);
	return simple_graph(&list);
}

/* Up to `count` nodes that have an edge. */
static uint32
random_set(Case *c, int count)
{
	uint32 set = 0;

	for (int i = 0; i < count && c->graph.node_count > 0; i++)
	{
		int32 node = random_between(&c->random, 0, c->graph.node_count - 1);

		set |= (uint32) (c->adjacent[node] != 0) << node;
	}
	return set;
}

static void
for_cases(int graphs, bool avoiding, void (*check)(Case *, const Truth *))
{
	int decided_by_cuts = 0;

	for (int seed = 0; seed < graphs; seed++)
	{
		Case c = {seed, seeded_random(seed)};

		c.graph = make_graph(seed, &c.random);
		c.index = index_of_graph(&c.graph);
		for (int32 u = 0; u < c.graph.node_count; u++)
			c.adjacent[u] =
				set_of(graph_neighbors(&c.graph, u).nodes, graph_neighbors(&c.graph, u).count);
		c.query = random_set(&c, random_between(&c.random, 1, 4));
		c.avoid = avoiding ? random_set(&c, random_between(&c.random, -1, 2)) & ~c.query : 0;
		if (c.query != 0)
		{
			Truth truth = truth_within(&c, ((1U << c.graph.node_count) - 1) & ~c.avoid);

			decided_by_cuts += truth.cut_decides;
			check(&c, &truth);
		}
		unit_reset();
	}
	CHECK(decided_by_cuts > graphs / 20, "a cut decided only %d cases", decided_by_cuts);
}

static Smallest
ask(const Case *c, const Truth *truth, SmallestOptions options)
{
	int32 query[SMALL];
	int32 avoid[SMALL];
	int32 highest = highest_within(truth, options.max_size);
	bool exists = highest >= Max(options.k, 1);
	Smallest answer;
	Community group;
	int32 k;

	options.avoid = list_of(c->avoid, avoid);
	answer = ask_smallest(c->index, list_of(c->query, query), options);
	group = answer.community;
	k = options.k > 0 ? options.k : group.size > 0 ? group.connectivity : 1;
	CHECK(answer.size_bound <= truth->size[k], "seed %d: wrong size bound", c->seed);
	CHECK(answer.connectivity_bound >= highest, "seed %d: wrong connectivity bound", c->seed);
	if (options.max_size == 0)
		CHECK(answer.connectivity_bound == highest && (group.size > 0) == exists &&
				  (options.k > 0 || group.connectivity == highest),
			  "seed %d: not the query's connectivity", c->seed);
	if (group.size > 0)
	{
		uint32 set = set_of(group.nodes, group.size);

		check_group(c, set, k);
		CHECK(options.max_size == 0 || group.size <= options.max_size, "seed %d: too large",
			  c->seed);
		CHECK(group.connectivity == connectivity_of(c, set), "seed %d: wrong connectivity",
			  c->seed);
		for (int32 i = 0; i < group.size; i++)
			CHECK(group.degrees[i] == pg_popcount32(c->adjacent[group.nodes[i]] & set),
				  "seed %d: wrong degree", c->seed);
	}
	else if (truth->size[k] == NO_ANSWER_SIZE)
		CHECK(answer.oversize == 0 && group.connectivity < k &&
				  group.connectivity >= highest_within(truth, 0),
			  "seed %d: wrong reason for no answer", c->seed);
	else
		CHECK(group.connectivity >= k && answer.oversize > options.max_size &&
				  answer.oversize >= truth->size[k],
			  "seed %d: wrong size of a group that is too large", c->seed);
	if (options.effort == MAX_EFFORT && exists)
		CHECK(group.size == truth->size[k] && answer.size_bound == group.size &&
				  answer.connectivity_bound == highest && (options.k > 0 || k == highest),
			  "seed %d: not optimal and proved", c->seed);
	if (options.effort == MAX_EFFORT && !exists)
		CHECK(answer.size_bound > options.max_size, "seed %d: no answer, but no proof", c->seed);
	return answer;
}

static bool
is_no_worse(Smallest later, Smallest earlier, int32 k)
{
	Community new = later.community;
	Community old = earlier.community;
	int32 rise = k > 0 ? 0 : new.connectivity - old.connectivity;

	return later.size_bound >= earlier.size_bound &&
		   later.connectivity_bound <= earlier.connectivity_bound &&
		   (old.size == 0 || (new.size > 0 && (rise > 0 || (rise == 0 && new.size <= old.size))));
}

static void
check_efforts(Case *c, const Truth *truth)
{
	const int32 efforts[] = {0, 1, 2 + c->seed % 8, MAX_EFFORT};

	for (int kind = 0; kind < 4; kind++)
	{
		SmallestOptions options = {.seed = c->seed};
		Smallest earlier = {0};

		if (kind & 1)
			options.max_size = random_between(&c->random, 1, c->graph.node_count);
		if (kind & 2)
			options.k = random_between(&c->random, 1, highest_within(truth, 0) + 1);
		for (size_t i = 0; i < lengthof(efforts); i++)
		{
			Smallest later;

			options.effort = efforts[i];
			later = ask(c, truth, options);
			CHECK(i == 0 || is_no_worse(later, earlier, options.k),
				  "seed %d: more effort does worse", c->seed);
			earlier = later;
		}
	}
}

static void
bounds_hold_at_every_effort(void)
{
	for_cases(GRAPHS, true, check_efforts);
}

/* With no heuristic's answer to start from, in the whole graph, and a few steps at a time. */
static void
check_exact_search(Case *c, const Truth *truth)
{
	GraphView *view = graph_view(&c->graph);
	int32 query[SMALL];

	for (int32 k = 1; k <= highest_within(truth, 0) + 1; k++)
	{
		ExactSearch *exact =
			prover_create(view, list_of(c->query, query), k, c->seed, new_budget())->exact;
		int32 max_size = Min(c->graph.node_count, (int64) truth->size[k] + c->seed % 4 - 1);
		IntList group = {0};
		int32 bound = 0;

		for (int pauses = 0; bound <= (group.count > 0 ? group.count - 1 : max_size); pauses++)
		{
			exact_search_run(exact, max_size, c->seed % 2, 3000, &group);
			CHECK(exact_search_bound(exact) >= bound, "seed %d: the bound falls", c->seed);
			bound = exact_search_bound(exact);
			CHECK(bound <= truth->size[k], "seed %d: wrong bound", c->seed);
			CHECK(pauses < 10000, "seed %d: the search doesn't end", c->seed);
		}
		CHECK(group.count == (truth->size[k] <= max_size ? truth->size[k] : 0),
			  "seed %d: not the smallest", c->seed);
		if (group.count > 0)
			check_group(c, set_of(group.items, group.count), k);
	}
}

static void
exact_search_is_right_at_every_pause(void)
{
	for_cases(GRAPHS / 2, false, check_exact_search);
}

static void
check_cycle(Case *c, const Truth *truth)
{
	int32 node = pg_rightmost_one_pos32(c->query);
	int32 avoid[SMALL];
	MinimalOptions options = {.k = 2, .avoid = list_of(c->avoid, avoid)};
	Community answer = ask_minimal(c->index, (NodeList){&node, 1}, options);
	int32 shortest;

	c->query = 1U << node;
	shortest = truth_within(c, ((1U << c->graph.node_count) - 1) & ~c->avoid).size[2];
	CHECK(answer.size == (shortest == NO_ANSWER_SIZE ? 0 : shortest),
		  "seed %d: not a shortest cycle", c->seed);
	if (answer.size > 0)
		check_group(c, set_of(answer.nodes, answer.size), 2);
}

static void
one_node_gets_a_shortest_cycle(void)
{
	for_cases(GRAPHS / 5, true, check_cycle);
}

/* Cycles of many lengths through node 0, the longest first, with or without max_size. */
static void
long_cycles_are_exact(void)
{
	for (int32 shortest = 40; shortest < 44; shortest++)
	{
		EdgeList list = {0};
		int32 node = add_nodes(&list, 1);
		Graph graph;
		GraphIndex *index;
		Smallest answer;

		for (int32 length = shortest + 30; length >= shortest; length--)
		{
			int32 first = add_path(&list, length - 1);

			add_edge(&list, node, first);
			add_edge(&list, node, first + length - 2);
		}
		graph = simple_graph(&list);
		index = index_of_graph(&graph);
		CHECK(ask_minimal(index, (NodeList){&node, 1}, (MinimalOptions){0}).size == shortest,
			  "%d: not the shortest", shortest);
		answer = ask_smallest(index, (NodeList){&node, 1}, (SmallestOptions){.max_size = shortest});
		CHECK(answer.community.size == shortest && answer.size_bound == shortest, "%d: not proved",
			  shortest);
		answer = ask_smallest(index, (NodeList){&node, 1}, (SmallestOptions){.max_size = 3});
		CHECK(answer.community.size == 2 && answer.connectivity_bound == 1, "%d: not ruled out",
			  shortest);
	}
}

/* Takes the present use up to the peak, so that a new peak is a later search's.  Returns it. */
static size_t
level_memory(void)
{
	smcs_alloc(unit_peak_bytes() - unit_bytes() + 1, 1);
	return unit_bytes();
}

/* In a ring of reach 3, connectivity 3 takes four nodes, 4 a thinned ring, and 6 all of it. */
static size_t
memory_for_ring(int32 size, int32 avoided)
{
	const int32 query[] = {0, 1};
	SmallestOptions options = {.max_size = 20, .effort = 1, .avoid = {&(int32){50}, avoided}};
	EdgeList list = {0};
	GraphIndex *index;
	Graph graph;
	Smallest answer;
	size_t before;

	add_circulant(&list, size, 3);
	graph = simple_graph(&list);
	index = index_of_graph(&graph);
	before = level_memory();
	answer = ask_smallest(index, (NodeList){query, 2}, options);
	CHECK(answer.community.size == 4 && answer.community.connectivity == 3, "not the clique");
	return unit_peak_bytes() - before;
}

static void
work_follows_max_size(void)
{
	for (int32 avoided = 0; avoided < 2; avoided++)
	{
		size_t small = memory_for_ring(10000, avoided);
		size_t large = memory_for_ring(100000, avoided);

		CHECK(large < small + small / 2, "%zu bytes in the larger ring, and %zu", large, small);
	}
}

/* The long path's ends are never joined; nodes just within max_size are, and so are near ones. */
static void
distant_nodes_are_ruled_out(void)
{
	const int32 length = 60000;
	EdgeList list = {0};
	GraphIndex *index;
	Graph graph;
	Smallest answer;

	add_path(&list, length);
	graph = simple_graph(&list);
	index = index_of_graph(&graph);
	answer = ask_smallest(index, (NodeList){(int32[]){0, length - 1}, 2}, (SmallestOptions){30});
	CHECK(answer.community.size == 0 && answer.size_bound == 31 && answer.oversize == 0 &&
			  answer.connectivity_bound == 0,
		  "the ends are not ruled out");
	answer =
		ask_smallest(index, (NodeList){(int32[]){0, length - 1}, 2}, (SmallestOptions){length});
	CHECK(answer.community.size == length, "the whole path is ruled out");
	answer = ask_smallest(index, (NodeList){(int32[]){0, 99}, 2}, (SmallestOptions){30});
	CHECK(answer.community.size == 0 && answer.oversize == 100, "the size is not told");
}

/* A clique in a sparse random graph, one of whose members has many other neighbours. */
static void
a_dense_spot_is_found(void)
{
	for (int seed = 0; seed < 4; seed++)
	{
		pg_prng_state random = seeded_random(seed);
		EdgeList list = {0};
		int32 node;
		Graph graph;
		Community answer;

		add_random(&list, 12000, 60000, &random);
		node = add_clique(&list, 7);
		for (int32 i = 0; i < 60; i++)
			add_edge(&list, node + (i < 30 ? 0 : i % 7), random_between(&random, 0, node - 1));
		graph = simple_graph(&list);
		answer = ask_smallest(index_of_graph(&graph), (NodeList){&node, 1},
							  (SmallestOptions){.max_size = 10, .seed = seed})
					 .community;
		CHECK(answer.size == 7 && answer.connectivity == 6, "seed %d: not the clique", seed);
	}
}

/* Each of many users has two of 40 items, so that a row for an item has thousands of terms. */
static void
rows_of_hubs_stay_within_their_memory(void)
{
	pg_prng_state random = seeded_random(1);
	int32 items[40];
	EdgeList list = {0};
	GraphIndex *index;
	Graph graph;
	size_t peaks[2];

	for (size_t i = 0; i < lengthof(items); i++)
		items[i] = add_nodes(&list, 1);
	for (int32 i = 0; i < 200000; i++)
	{
		int32 user = add_nodes(&list, 1);
		int32 item = random_between(&random, 0, 39);

		add_edge(&list, user, item);
		add_edge(&list, user, (item + random_between(&random, 1, 39)) % 40);
	}
	graph = simple_graph(&list);
	index = index_of_graph(&graph);
	for (int i = 0; i < 2; i++)
	{
		size_t before = level_memory();
		Smallest answer =
			ask_smallest(index, (NodeList){items, 40}, (SmallestOptions){.k = 1, .effort = 3 * i});

		/* No user joins more than two items. */
		CHECK(answer.community.size == 79 && answer.size_bound <= 79, "not a smallest tree");
		peaks[i] = unit_peak_bytes() - before;
	}
	CHECK(peaks[1] < peaks[0] + 19000000, "%zu bytes, and %zu at effort 0", peaks[1], peaks[0]);
}

/* Every level has a group, and most are costly to find.  The limit may be passed by a little. */
static void
all_work_is_within_the_budget(void)
{
	for (int shape = 0; shape < 3; shape++)
	{
		pg_prng_state random = seeded_random(shape);
		EdgeList list = {0};
		Graph graph;
		Smallest answer;

		if (shape == 0)
			add_circulant(&list, 1000, 20);
		else if (shape == 1)
			add_random(&list, 300, 30000, &random);
		else
			add_loose_ring(&list, 400, 10, 4, &random);
		graph = simple_graph(&list);
		answer = ask_smallest(index_of_graph(&graph), (NodeList){(int32[]){1, 2}, 2},
							  (SmallestOptions){.max_size = 200, .effort = 1});
		CHECK(answer.community.connectivity >= 3, "shape %d: no good group", shape);
		CHECK(answer.steps < 12000000 + 600 * graph.offsets[graph.node_count],
			  "shape %d: " INT64_FORMAT " steps", shape, answer.steps);
	}
}

int
main(void)
{
	unit_run("bounds hold at every effort, and the highest is optimal and proved",
			 bounds_hold_at_every_effort);
	unit_run("the exact search is right at every pause", exact_search_is_right_at_every_pause);
	unit_run("one node at connectivity 2 gets a shortest cycle", one_node_gets_a_shortest_cycle);
	unit_run("long cycles are exact too", long_cycles_are_exact);
	unit_run("memory follows max_size and not the component", work_follows_max_size);
	unit_run("distant nodes are ruled out", distant_nodes_are_ruled_out);
	unit_run("a dense spot in a sparse graph is found", a_dense_spot_is_found);
	unit_run("rows of hubs stay within their memory", rows_of_hubs_stay_within_their_memory);
	unit_run("all work is within the budget", all_work_is_within_the_budget);
	return unit_finish();
}
