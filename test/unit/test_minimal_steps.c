/*
 * test_minimal_steps.c
 *		The steps of a minimal search, each against its definition.
 */
#include "unit.h"

#include "asking.h"
#include "brute.h"
#include "connectivity/measures.h"
#include "graph/score_sort.h"
#include "graph/sort.h"
#include "minimal/bottleneck.h"
#include "minimal/greedy_growth.h"
#include "minimal/paper/expand.h"
#include "minimal/query_component.h"
#include "minimal/shrink_by_degree.h"
#include "minimal/shrink_by_flow.h"
#include "steiner/steiner.h"
#include "shapes.h"

#define MEDIUM 28

/* A query of one or two nodes that has connectivity k. */
typedef struct Case
{
	int seed;
	Graph graph;
	int32 ends[2];
	NodeList query;
	int32 k;
	Vicinity *vicinity;
} Case;

/* The size of the query's k-edge-connected component among the nodes marked; 0 for none. */
static int32
component_size(const Case *test, const bool *marked)
{
	int32 nodes[MEDIUM];
	int32 label[MEDIUM];
	int32 count = 0;
	int32 size = 0;
	int32 wanted;
	Graph graph;

	for (int32 node = 0; node < test->graph.node_count; node++)
		if (marked[node])
			nodes[count++] = node;
	graph = induced_subgraph(graph_view(&test->graph), (NodeList){nodes, count});
	brute_kecc_label(&graph, test->k, label);
	wanted = label[lower_bound(nodes, count, test->ends[0])];
	for (int32 i = 0; i < count; i++)
		size += label[i] == wanted;
	return size > 1 && label[lower_bound(nodes, count, test->ends[1])] == wanted ? size : 0;
}

static void
for_cases(int count, void (*check)(Case *))
{
	int checked = 0;

	for (int seed = 0; seed < count; seed++)
	{
		pg_prng_state random = seeded_random(seed);
		Case test = {seed, shape_graph(seed, MEDIUM)};
		int32 size = test.graph.node_count;

		if (size < 2)
			continue;
		test.ends[0] = random_between(&random, 0, size - 1);
		test.ends[1] = seed % 5 == 0 ? test.ends[0] : random_between(&random, 0, size - 1);
		test.query = (NodeList){test.ends, test.ends[0] == test.ends[1] ? 1 : 2};
		test.k = brute_pair_connectivities(&test.graph)[test.ends[0] * size + test.ends[1]];
		test.vicinity =
			vicinity_create(graph_view(&test.graph), test.query, NO_LIST_LIMIT, new_budget());
		if (test.k > 0)
		{
			check(&test);
			checked++;
		}
		unit_reset();
	}
	CHECK(checked > count / 3, "only %d cases", checked);
}

/* Algorithm 2 as printed: a test after every step that adds a node. */
static int32
expand_step_by_step(const Case *test)
{
	Tree tree = steiner_tree(graph_view(&test->graph), test->query);
	bool member[MEDIUM] = {0};
	bool queued[MEDIUM] = {0};
	int32 queue[MEDIUM] = {test->ends[0], test->ends[1]};
	int32 count = test->query.count;

	for (int32 i = 0; i < tree.size; i++)
		member[tree.nodes[i]] = true;
	queued[test->ends[0]] = queued[test->ends[1]] = true;
	for (int32 next = 0; next < count; next++)
	{
		NodeList list = graph_neighbors(&test->graph, queue[next]);
		bool grown = false;

		for (int32 i = 0; i < list.count; i++)
		{
			grown |= !member[list.nodes[i]];
			if (!queued[list.nodes[i]])
				queue[count++] = list.nodes[i];
			member[list.nodes[i]] = queued[list.nodes[i]] = true;
		}
		if (grown && component_size(test, member) > 0)
			break;
	}
	return component_size(test, member);
}

static void
check_expand(Case *test)
{
	IntList candidate = {0};

	CHECK(paper_expand(test->vicinity, test->k, NO_BOUND, &candidate) == test->k &&
			  candidate.count == expand_step_by_step(test),
		  "seed %d: another candidate", test->seed);
	for (int32 k = test->k; k <= test->k + 1; k++)
		CHECK(
			can_grow_answer(vicinity_create(graph_view(&test->graph), test->query, 2, new_budget()),
							k) == (k == test->k),
			"seed %d: wrong about reaching %d with short lists", test->seed, k);
}

static void
expand_is_the_papers(void)
{
	for_cases(400, check_expand);
}

static void
check_minimal(const Case *test, const IntList *set)
{
	bool member[MEDIUM] = {0};

	for (int32 i = 0; i < set->count; i++)
		member[test->vicinity->nodes[set->items[i]].node] = true;
	CHECK(member[test->ends[0]] && member[test->ends[1]] &&
			  component_size(test, member) == set->count,
		  "seed %d: not an answer", test->seed);
	for (int32 i = test->query.count; i < set->count; i++)
	{
		int32 node = test->vicinity->nodes[set->items[i]].node;

		member[node] = false;
		CHECK(component_size(test, member) == 0, "seed %d: not minimal", test->seed);
		member[node] = true;
	}
}

static void
check_pruning(Case *test)
{
	Vicinity *vicinity = vicinity_create(graph_view(&test->graph), test->query, 3, new_budget());

	test->vicinity = vicinity;
	for (int variant = 0; variant < 4; variant++)
	{
		Search search = {vicinity, test->k, 1, variant % 2, seeded_random(variant)};
		IntList set = {0};

		for (int32 node = 0; node < test->graph.node_count; node++)
			int_list_add(&set, vicinity_local(vicinity, node));
		sort_nodes(set.items, set.count);
		if (variant < 2)
			CHECK(shrink_by_degree(&search, &set, variant * 5), "seed %d: no answer", test->seed);
		else
		{
			query_component(vicinity, int_list_nodes(&set), test->k, &set);
			shrink_by_flow(&search, &set, 0);
		}
		check_minimal(test, &set);
		search.k++;
		CHECK(!shrink_by_degree(&search, &set, 0), "seed %d: an answer that can't be", test->seed);
	}
}

static void
pruning_ends_minimal(void)
{
	for_cases(400, check_pruning);
}

static int vital_nodes_seen;

/* Within the query's component, the query can do without no node that is called a bottleneck. */
static void
check_bottlenecks(Case *test)
{
	bool present[MEDIUM] = {0};
	bool wanted[MEDIUM] = {0};
	int32 label[MEDIUM];
	IntList found = {0};
	Network *network;

	if (test->query.count < 2)
		return;
	brute_kecc_label(&test->graph, test->k, label);
	for (int32 node = 0; node < test->graph.node_count; node++)
		present[node] = label[node] == label[test->ends[0]];
	wanted[test->ends[1]] = true;
	network = network_create(&test->graph, present, test->k);
	find_vital_nodes(network, test->ends[0], test->ends[1], &found);
	vital_nodes_seen += found.count;
	find_cut_nodes(network, test->ends[0], wanted, &found);
	for (int32 i = 0; i < found.count; i++)
	{
		int32 node = found.items[i];

		if (node == test->ends[0])
			continue;
		CHECK(present[node], "seed %d: a bottleneck is outside", test->seed);
		present[node] = false;
		CHECK(component_size(test, present) == 0, "seed %d: not a bottleneck", test->seed);
		present[node] = true;
	}
}

static void
bottlenecks_are_needed(void)
{
	for_cases(500, check_bottlenecks);
	CHECK(vital_nodes_seen > 500, "only %d vital nodes", vital_nodes_seen);
}

/* On a ring of cliques, one flow shows the ends of all links; on a chain, so does one walk. */
static void
bottlenecks_are_found_at_once(void)
{
	for (int32 k = 1; k <= 2; k++)
	{
		EdgeList list = {0};
		bool present[60];
		bool wanted[60] = {0};
		IntList found = {0};
		IntList expected = {0};
		Graph graph;

		for (int32 clique = 0; clique < 10; clique++)
			add_clique(&list, 6);
		for (int32 clique = 0; clique < 8 + k; clique++)
		{
			int_list_add(&expected, 6 * clique + 5);
			int_list_add(&expected, 6 * (clique + 1) % 60);
			add_edge(&list, 6 * clique + 5, 6 * (clique + 1) % 60);
		}
		graph = simple_graph(&list);
		memset(present, true, sizeof(present));
		wanted[57] = true;
		if (k == 1)
			find_cut_nodes(network_create(&graph, present, k), 2, wanted, &found);
		else
			find_vital_nodes(network_create(&graph, present, k), 2, 33, &found);
		if (k == 1)
			int_list_add(&expected, 2);
		sort_nodes(expected.items, expected.count);
		CHECK(sort_distinct_nodes(found.items, found.count) == expected.count &&
				  memcmp(found.items, expected.items, expected.count * sizeof(int32)) == 0,
			  "wrong bottlenecks for k = %d", k);
	}
}

static void
partial_sorts_agree_with_whole_ones(void)
{
	for (int seed = 0; seed < 300; seed++)
	{
		pg_prng_state random = seeded_random(seed);
		int32 count = random_between(&random, 1, 600);
		int32 wanted = random_between(&random, 0, count) / (1 + seed % 8);
		RankedItem whole[600];
		RankedItem part[600];

		for (int32 i = 0; i < count; i++)
			whole[i] = part[i] = (RankedItem){random_between(&random, 0, seed * seed), count - i};
		sort_by_score(whole, count);
		sort_best_by_score(part, count, wanted);
		sort_by_score(part + wanted, count - wanted);
		for (int32 i = 0; i < count; i++)
			CHECK(part[i].item == whole[i].item, "seed %d: another order", seed);
	}
}

int
main(void)
{
	unit_run("Expand stops where the paper's does", expand_is_the_papers);
	unit_run("pruning and sifting end minimal, with and without clusters", pruning_ends_minimal);
	unit_run("bottlenecks are needed", bottlenecks_are_needed);
	unit_run("bottlenecks are found at once", bottlenecks_are_found_at_once);
	unit_run("partial sorts agree with whole ones", partial_sorts_agree_with_whole_ones);
	return unit_finish();
}
