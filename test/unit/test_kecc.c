/*
 * test_kecc.c
 *		kecc_label against brute force, and the brute force against the definition.
 */
#include "unit.h"

#include "brute.h"
#include "connectivity/kecc.h"
#include "shapes.h"

/* A shape, with some of its edges repeated. */
static Graph
multigraph(uint64 seed, int32 max_nodes)
{
	pg_prng_state random = seeded_random(seed);
	EdgeList list = shape_edges(seed, max_nodes);
	int32 repeats = random_between(&random, 0, 2 * (int32) list.count);

	for (int32 i = 0; i < repeats; i++)
	{
		Edge edge = list.edges[random_between(&random, 0, (int32) list.count - 1)];

		add_edge(&list, edge.u, edge.v);
	}
	return graph_from_edges(list.node_count, list.edges, list.count);
}

static void
test_brute_force(void)
{
	for (int seed = 0; seed < 200; seed++)
	{
		Graph graph = seed % 5 < 2 ? multigraph(seed, 9) : shape_graph(seed, 9);
		int32 count = graph.node_count;
		int32 *sets = brute_all_connectivities(&graph);
		int32 *pairs = brute_pair_connectivities(&graph);
		int32 nodes[] = {0, 1, 2, 3, 4, 5, 6, 7, 8};

		CHECK(brute_connectivity(&graph, nodes, count) == sets[(1 << count) - 1], "seed %d", seed);
		for (int32 pair = 0; pair < count * count; pair++)
		{
			int32 both = 1 << pair / count | 1 << pair % count;
			int32 best = 0;

			for (int32 set = both; set < 1 << count; set = (set + 1) | both)
				best = Max(best, sets[set]);
			CHECK(pairs[pair] == best, "seed %d: %d, not %d", seed, pairs[pair], best);
		}
		unit_reset();
	}
}

static void
check_every_k(const Graph *graph, int seed)
{
	int32 count = graph->node_count;
	int32 *pairs = brute_pair_connectivities(graph);
	int32 *label = NEW_ARRAY(int32, count);
	size_t bytes = unit_bytes();
	bool any = true;

	for (int32 k = 1; any; k++)
	{
		any = false;
		kecc_label(graph, k, label);
		CHECK(unit_bytes() == bytes, "seed %d, k %d: memory left", seed, k);
		for (int32 u = 0; u < count; u++)
		{
			any |= label[u] != u;
			CHECK(label[label[u]] == label[u], "seed %d, k %d: foreign label", seed, k);
			for (int32 v = 0; v < u; v++)
				CHECK((label[u] == label[v]) == (pairs[u * count + v] >= k),
					  "seed %d, k %d: nodes %d and %d", seed, k, u, v);
		}
	}
	unit_reset();
}

static void
test_simple_graphs(void)
{
	for (int seed = 0; seed < 900; seed++)
	{
		Graph graph = shape_graph(seed, 4 + seed % 41);

		check_every_k(&graph, seed);
	}
}

static void
test_parallel_edges(void)
{
	for (int seed = 0; seed < 900; seed++)
	{
		Graph graph = multigraph(seed, 4 + seed % 37);

		check_every_k(&graph, seed);
	}
}

static void
test_huge_k(void)
{
	Graph graph = shape_graph(1, 20);
	int32 label[20];

	kecc_label(&graph, PG_INT32_MAX, label);
	for (int32 node = 0; node < graph.node_count; node++)
		CHECK(label[node] == node, "node %d is in a component", node);
	CHECK(unit_peak_bytes() < 100000, "memory grows with k");
}

int
main(void)
{
	unit_run("minimum-cut splitting agrees with trying every set and cut", test_brute_force);
	unit_run("simple graphs agree with brute force", test_simple_graphs);
	unit_run("parallel edges count", test_parallel_edges);
	unit_run("a k above every degree gives no component", test_huge_k);
	return unit_finish();
}
