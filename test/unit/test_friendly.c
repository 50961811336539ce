/*
 * test_friendly.c
 *		Friendly communities against their definition, and against exhaustive search.
 */
#include "unit.h"

#include "graph/sort.h"
#include "friendly/friendly.h"
#include "friendly/group.h"
#include "shapes.h"

#include "port/pg_bitutils.h"

#define EXHAUSTIVE_NODES 14
#define INFEASIBLE PG_INT32_MAX

typedef struct Case
{
	Graph graph;
	EdgeList pairs; /* u dislikes v */
	int32 *query;
	int32 query_count;
	FriendlyOptions options;
} Case;

static const FriendlyOptions defaults = {
	.min_density = 0.5, .max_size = PG_INT32_MAX, .max_iterations = 50};

/* The conflicts as the server keeps them: by id, here ten times the node's number. */
static NodeKey
id_of_node(void *context, int32 node)
{
	return (NodeKey){.integer = 10 * (int64) node};
}

static int32
node_of_id(void *context, NodeKey key)
{
	return key.integer % 10 == 0 ? (int32) (key.integer / 10) : NO_NODE;
}

static ConflictView *
conflicts_of(const Case *test)
{
	ConflictTable *table = conflict_table_create();

	for (int64 i = 0; i < test->pairs.count; i++)
	{
		NodeKey known = id_of_node(NULL, test->pairs.edges[i].u);

		conflict_table_add(table, known, id_of_node(NULL, test->pairs.edges[i].v));
		conflict_table_add(table, known, (NodeKey){.integer = known.integer + 1});
	}
	conflict_table_finish(table);
	return conflict_view(table, (NodeNames){id_of_node, node_of_id, NULL});
}

static bool
is_connected(const Graph *graph, const bool *member, int32 start, int32 size)
{
	int32 *queue = NEW_ARRAY(int32, graph->node_count);
	bool *reached = NEW_ZEROED(bool, graph->node_count);
	int32 count = 1;

	queue[0] = start;
	reached[start] = true;
	for (int32 i = 0; i < count; i++)
	{
		NodeList list = graph_neighbors(graph, queue[i]);

		for (int32 j = 0; j < list.count; j++)
			if (member[list.nodes[j]] && !reached[list.nodes[j]])
			{
				reached[list.nodes[j]] = true;
				queue[count++] = list.nodes[j];
			}
	}
	smcs_free(queue);
	smcs_free(reached);
	return count == size;
}

static int64
edges_among(const Graph *graph, const bool *member)
{
	int64 ends = 0;

	for (int32 u = 0; u < graph->node_count; u++)
		for (int64 i = graph->offsets[u]; member[u] && i < graph->offsets[u + 1]; i++)
			ends += member[graph->neighbors[i]];
	return ends / 2;
}

/* Marks the members who dislike a member, and returns f(S). */
static int32
mark_conflicts(const Case *test, const bool *member, bool *upset)
{
	int32 count = 0;

	memset(upset, 0, test->graph.node_count);
	for (int64 i = 0; i < test->pairs.count; i++)
	{
		Edge pair = test->pairs.edges[i];

		if (member[pair.u] && member[pair.v] && !upset[pair.u])
		{
			upset[pair.u] = true;
			count++;
		}
	}
	return count;
}

static double
density_of(int64 edges, int32 size)
{
	return size == 1 ? 1 : (double) edges / ((double) size * (size - 1) / 2);
}

/* Runs an algorithm, checks all that an answer promises, and returns its f(S). */
static int32
solve(const Case *test, FriendlyAlgorithm algorithm, FriendlyAnswer *answer)
{
	ConflictView *conflicts = conflicts_of(test);
	FriendlyOptions options = test->options;
	bool *member = NEW_ZEROED(bool, test->graph.node_count);
	bool *upset = NEW_ARRAY(bool, test->graph.node_count);
	int32 seed = options.seed;
	int32 in_conflict;

	options.algorithm = algorithm;
	*answer = friendly_community(graph_view(&test->graph),
								 (NodeList){test->query, test->query_count}, conflicts, &options);
	if (answer->size == 0)
	{
		CHECK(answer->density < options.min_density || answer->density == 0,
			  "seed %d: a feasible group was dropped", seed);
		return INFEASIBLE;
	}
	for (int32 i = 0; i < answer->size; i++)
	{
		CHECK(!member[answer->nodes[i]], "seed %d: a member repeats", seed);
		member[answer->nodes[i]] = true;
	}
	for (int32 i = 0; i < test->query_count; i++)
		CHECK(member[test->query[i]], "seed %d: a query node is missing", seed);
	CHECK(answer->size <= options.max_size, "seed %d: too large", seed);
	CHECK(is_connected(&test->graph, member, test->query[0], answer->size),
		  "seed %d: not connected", seed);
	CHECK(answer->density == density_of(edges_among(&test->graph, member), answer->size),
		  "seed %d: the density is misreported", seed);
	CHECK(answer->density >= options.min_density, "seed %d: too sparse", seed);
	in_conflict = mark_conflicts(test, member, upset);
	for (int32 i = 0; i < answer->size; i++)
		CHECK(answer->in_conflict[i] == upset[answer->nodes[i]], "seed %d: a wrong mark", seed);
	return in_conflict;
}

/* Conflicts along edges, as in the paper, and between any two nodes; a query; options. */
static Case
random_case(Graph graph, int32 seed)
{
	static const double densities[] = {0, 0.2, 0.3, 0.4, 0.5, 0.5, 0.6, 0.7, 0.85, 1};
	pg_prng_state random = seeded_random(seed);
	int32 count = graph.node_count;
	double share = 0.05 + 0.45 * pg_prng_double(&random);
	Case test = {.graph = graph, .pairs.node_count = count, .options = defaults};

	for (int32 u = 0; u < count; u++)
		for (int64 i = graph.offsets[u]; i < graph.offsets[u + 1]; i++)
			if (pg_prng_double(&random) < share)
				add_edge(&test.pairs, u, graph.neighbors[i]);
	for (int32 left = random_between(&random, 0, count); left > 0; left--)
	{
		int32 u = random_between(&random, 0, count - 1);

		add_edge(&test.pairs, u, random_between(&random, 0, count - 1));
	}
	test.query_count = random_between(&random, 1, 5);
	test.query = NEW_ARRAY(int32, test.query_count);
	for (int32 i = 0; i < test.query_count; i++)
		test.query[i] = random_between(&random, 0, count - 1);
	test.query_count = sort_distinct_nodes(test.query, test.query_count);
	test.options.seed = seed;
	test.options.min_density = densities[random_between(&random, 0, lengthof(densities) - 1)];
	if (seed % 4 == 0)
		test.options.max_size = test.query_count + random_between(&random, 0, 6);
	return test;
}

static void
test_invariants(void)
{
	int32 answers[3] = {0};

	for (int32 seed = 0; seed < 600; seed++, unit_reset())
	{
		Graph graph = shape_graph(seed, seed % 10 == 0 ? 400 : 50);
		FriendlyAnswer answer;
		int32 in_conflict[3];
		Case test;

		if (graph.node_count == 0)
			continue;
		test = random_case(graph, seed);
		test.options.max_iterations = 1 + seed % 7;
		for (int32 algorithm = 0; algorithm < 3; algorithm++)
		{
			in_conflict[algorithm] = solve(&test, algorithm, &answer);
			answers[algorithm] += answer.size > 0;
		}
		CHECK(in_conflict[FRIENDLY_STEINER_SWAP] <= in_conflict[FRIENDLY_BASELINE],
			  "seed %d: worse than the baseline", seed);
	}
	for (int32 algorithm = 0; algorithm < 3; algorithm++)
		CHECK(answers[algorithm] >= 150, "only %d answers were checked", answers[algorithm]);
}

/* The least f(S) of all feasible node sets. */
static int32
exhaustive_optimum(const Case *test)
{
	uint32 adjacent[EXHAUSTIVE_NODES] = {0};
	uint32 dislikes[EXHAUSTIVE_NODES] = {0};
	uint32 query = 0;
	int32 best = INFEASIBLE;

	for (int32 u = 0; u < test->graph.node_count; u++)
		for (int64 i = test->graph.offsets[u]; i < test->graph.offsets[u + 1]; i++)
			adjacent[u] |= 1U << test->graph.neighbors[i];
	for (int64 i = 0; i < test->pairs.count; i++)
		dislikes[test->pairs.edges[i].u] |= 1U << test->pairs.edges[i].v;
	for (int32 i = 0; i < test->query_count; i++)
		query |= 1U << test->query[i];
	for (uint32 set = query; set < 1U << test->graph.node_count; set = (set + 1) | query)
	{
		uint32 waiting = 1U << test->query[0];
		uint32 reached = 0;
		int32 size = 0;
		int32 ends = 0;
		int32 in_conflict = 0;

		for (; waiting != 0; size++)
		{
			int32 u = pg_rightmost_one_pos32(waiting);

			reached |= 1U << u;
			waiting = (waiting | adjacent[u]) & set & ~reached;
			ends += pg_popcount32(adjacent[u] & set);
			in_conflict += (dislikes[u] & set) != 0;
		}
		if (reached == set && size <= test->options.max_size &&
			density_of(ends / 2, size) >= test->options.min_density)
			best = Min(best, in_conflict);
	}
	return best;
}

static Graph
small_graph(int32 seed)
{
	pg_prng_state random = seeded_random(seed + 1000000);
	EdgeList list = {0};
	int32 size = random_between(&random, 11, EXHAUSTIVE_NODES);

	if (seed % 3 == 0)
		return shape_graph(seed / 3, EXHAUSTIVE_NODES);
	add_random(&list, size, random_between(&random, size + 4, 5 * size), &random);
	return simple_graph(&list);
}

/* Only cases in which the query nodes alone are no answer count, so the rates are not padded. */
static void
test_against_exhaustive_search(void)
{
	int32 solvable = 0;
	int32 found[3] = {0};
	int32 optimal[3] = {0};

	for (int32 seed = 0; seed < 1200; seed++, unit_reset())
	{
		Graph graph = small_graph(seed);
		FriendlyAnswer answer;
		Case test;
		Case alone;
		int32 optimum;
		bool counts;

		if (graph.node_count == 0)
			continue;
		test = alone = random_case(graph, seed);
		alone.options.max_size = test.query_count;
		optimum = exhaustive_optimum(&test);
		counts = optimum != INFEASIBLE && exhaustive_optimum(&alone) == INFEASIBLE;
		solvable += counts;
		for (int32 algorithm = 0; algorithm < 3; algorithm++)
		{
			int32 in_conflict = solve(&test, algorithm, &answer);

			CHECK(in_conflict >= optimum, "seed %d: better than the optimum", seed);
			found[algorithm] += counts && in_conflict != INFEASIBLE;
			optimal[algorithm] += counts && in_conflict == optimum;
		}
	}
	printf("# of %d, feasible and optimal: steiner_swap %d, %d; greedy %d, %d; baseline %d, %d\n",
		   solvable, found[0], optimal[0], found[1], optimal[1], found[2], optimal[2]);
	CHECK(solvable >= 300, "too few cases have an answer");
	CHECK(found[FRIENDLY_STEINER_SWAP] >= 0.98 * solvable, "feasible too seldom");
	CHECK(optimal[FRIENDLY_STEINER_SWAP] >= 0.90 * solvable, "optimal too seldom");
	CHECK(optimal[FRIENDLY_GREEDY] > optimal[FRIENDLY_BASELINE], "greedy gains nothing");
}

/* What the group says a move would do must be what a recount finds after it. */
static void
test_group_bookkeeping(void)
{
	for (int32 seed = 0; seed < 150; seed++, unit_reset())
	{
		Case test;
		Graph graph = shape_graph(seed, 30);
		pg_prng_state random = seeded_random(seed);
		bool member[30] = {0};
		bool upset[30];
		Group *group;

		if (graph.node_count == 0)
			continue;
		test = random_case(graph, seed);
		group = group_create(graph_view(&graph), (NodeList){test.query, 1}, conflicts_of(&test));
		member[test.query[0]] = true;
		for (int32 step = 0; step < 300; step++)
		{
			int32 node = random_between(&random, 0, graph.node_count - 1);
			int32 number = group_slot(group, node);
			Slot slot = group->slots[number];
			int32 expected = group->in_conflict;

			if (number == 0 || slot.links == 0)
				continue;
			member[node] = !slot.member;
			if (!slot.member)
			{
				expected += joining_cost(&slot);
				group_join(group, number);
			}
			else if (is_connected(&graph, member, test.query[0], group->members.count - 1))
			{
				CHECK(group_can_spare(group, number), "seed %d: a spare member is kept", seed);
				expected -= leaving_relief(&slot);
				group_leave(group, number);
			}
			else
			{
				CHECK(!group_can_spare(group, number), "seed %d: a cut goes unnoticed", seed);
				member[node] = true;
			}
			CHECK(group->in_conflict == expected &&
					  mark_conflicts(&test, member, upset) == expected,
				  "seed %d: f(S) is off", seed);
			CHECK(group->edges == edges_among(&graph, member), "seed %d: edges are off", seed);
		}
	}
}

static void
test_same_seed_same_answer(void)
{
	pg_prng_state random = seeded_random(7);
	EdgeList list = {0};
	FriendlyAnswer first;
	FriendlyAnswer second;
	Case test;

	add_random(&list, 200, 4000, &random);
	test = random_case(simple_graph(&list), 7);
	test.options.min_density = 0.4;
	solve(&test, FRIENDLY_STEINER_SWAP, &first);
	for (int64 i = test.pairs.count - 1; i >= 0; i -= 2)
		add_edge(&test.pairs, test.pairs.edges[i].u, test.pairs.edges[i].v);
	solve(&test, FRIENDLY_STEINER_SWAP, &second);
	CHECK(first.size > 0 && first.size == second.size &&
			  memcmp(first.nodes, second.nodes, first.size * sizeof(int32)) == 0,
		  "repeated conflicts changed the answer");
}

/* The ends of a path of five nodes: the path is the only group, with 4 of 10 pairs. */
static void
test_best_density_is_reported(void)
{
	int32 query[] = {0, 4};
	EdgeList list = {0};
	Case test = {.query = query, .query_count = 2, .options = defaults};
	FriendlyAnswer answer;

	add_path(&list, 5);
	test.graph = simple_graph(&list);
	for (int32 algorithm = 0; algorithm < 3; algorithm++)
	{
		solve(&test, algorithm, &answer);
		CHECK(answer.size == 0 && answer.density == 0.4, "density %g", answer.density);
	}
}

/* A query node on a tail: only most of a distant clique makes up for the tail's missing edges. */
static void
test_distant_clique(void)
{
	int32 query[] = {0, 29};
	EdgeList list = {0};
	Case test = {.query = query, .query_count = 2, .options = defaults};
	FriendlyAnswer answer;

	add_path(&list, 30);
	add_edge(&list, 29, add_clique(&list, 100));
	test.graph = simple_graph(&list);
	for (int32 algorithm = 0; algorithm < 3; algorithm++)
		CHECK(solve(&test, algorithm, &answer) == 0, "algorithm %d finds no group", algorithm);
}

/* Long cuts, hubs and huge groups, where a search or a scan per move would be quadratic. */
static void
test_large_shapes(void)
{
	for (int32 shape = 0; shape < 10; shape++, unit_reset())
	{
		pg_prng_state random = seeded_random(shape);
		EdgeList list = {0};
		FriendlyAnswer answer;
		Case test;

		if (shape / 2 == 0)
			add_circulant(&list, 20000, 1);
		else if (shape / 2 == 1)
			add_star(&list, 20000);
		else if (shape / 2 == 2)
			add_clique_ring(&list, 2000, 5, 2);
		else if (shape / 2 == 3)
			add_bipartite(&list, 3, 20000);
		else
			add_grid(&list, 100, 100, 1, &random);
		test = random_case(simple_graph(&list), 4 * shape + 1);
		test.options.min_density = shape % 2 == 0 ? 0 : 0.5;
		test.options.max_iterations = 5;
		for (int32 algorithm = 0; algorithm < 3; algorithm++)
		{
			solve(&test, algorithm, &answer);
			CHECK(answer.size > 0 || test.options.min_density > 0, "shape %d: no group", shape);
			CHECK(answer.steps <= 2000000 + 200 * list.count, "shape %d: " INT64_FORMAT " steps",
				  shape, answer.steps);
		}
	}
}

int
main(void)
{
	unit_run("a group's counts and cuts equal a recount after every move", test_group_bookkeeping);
	unit_run("answers hold the query, are connected, dense and small enough", test_invariants);
	unit_run("98% feasible and 90% optimal on small graphs", test_against_exhaustive_search);
	unit_run("the same seed gives the same answer", test_same_seed_same_answer);
	unit_run("without an answer, the best density is reported", test_best_density_is_reported);
	unit_run("a distant clique makes a sparse query feasible", test_distant_clique);
	unit_run("work stays linear on rings, hubs and grids", test_large_shapes);
	return unit_finish();
}
