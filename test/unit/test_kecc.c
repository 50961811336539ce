/*
 * test_kecc.c
 *		kecc_label and its steps against brute force, and the brute force against the definition.
 */
#include "unit.h"

#include "brute.h"
#include "connectivity/branchings.h"
#include "connectivity/contraction.h"
#include "connectivity/cut_survey.h"
#include "connectivity/kecc.h"
#include "connectivity/measures.h"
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

/* Whether fewer than k edges part two nodes, by trying every cut. */
static bool
is_parted(const Graph *graph, int32 k, int32 one, int32 other)
{
	for (uint32 set = 0; set < 1U << graph->node_count; set++)
	{
		int32 cut = 0;

		if (!(set >> one & 1) || (set >> other & 1))
			continue;
		for (int32 u = 0; u < graph->node_count; u++)
			for (int64 i = graph->offsets[u]; i < graph->offsets[u + 1] && (set >> u & 1); i++)
				cut += !(set >> graph->neighbors[i] & 1);
		if (cut < k)
			return true;
	}
	return false;
}

static void
test_branchings(void)
{
	int proven = 0;
	int parted = 0;

	for (int seed = 0; seed < 600; seed++)
	{
		Graph graph = multigraph(seed, 10);
		int32 k = 3 + seed % 4;
		Grower grower;
		Colors *colors;

		grower_begin(&grower, &graph, k);
		if (!grower_open_piece(&grower) || grower.cutter.nodes[0].standing != STANDING_OPEN)
			continue;
		grower_seed(&grower, 0);
		colors = grow_branchings(&grower.cutter);
		for (int32 node = 1; node < graph.node_count && colors != NULL; node++)
		{
			bool has_all = colors[node] == all_colors(k);
			bool is_behind = is_parted(&graph, k, 0, node);

			CHECK(!has_all || !is_behind, "seed %d: node %d is behind a cut", seed, node);
			proven += has_all;
			parted += is_behind;
		}
		unit_reset();
	}
	CHECK(proven > 500 && parted > 50, "only %d nodes proven and %d parted", proven, parted);
}

static void
test_contraction(void)
{
	int contracted = 0;

	for (int seed = 0; seed < 1500; seed++)
	{
		Graph graph = seed % 2 ? multigraph(seed, 30) : shape_graph(seed, 30);
		int32 k = 3 + seed / 24 % 3;
		Contraction contraction;
		Grower grower;

		grower_begin(&grower, &graph, k);
		if (!grower_open_piece(&grower) || !contract_piece(&grower, &contraction))
			continue;
		contracted++;
		for (int32 part = 0; part < contraction.graph.node_count; part++)
		{
			const int32 *start = &contraction.part_start[part];
			int32 size = start[1] - start[0];

			CHECK(size == 1 || brute_connectivity(&graph, contraction.nodes + start[0], size) >= k,
				  "seed %d: part %d lacks its connectivity", seed, part);
		}
		unit_reset();
	}
	CHECK(contracted > 200, "only %d graphs were contracted", contracted);
}

static void
test_survey(void)
{
	int cut = 0;

	for (int seed = 0; seed < 900; seed++)
	{
		Graph graph = shape_graph(seed, 40);
		int32 count = graph.node_count;
		int32 nodes[40];
		bool behind[40];
		int32 connectivity;

		for (int32 node = 0; node < count; node++)
			nodes[node] = node;
		connectivity = brute_connectivity(&graph, nodes, count);
		for (int32 k = 1; k <= least_degree(&graph); k++)
		{
			bool found = survey_cuts(&graph, k, count / (3 + seed % 5), behind) > 0;

			CHECK(found == (connectivity < k), "seed %d, k %d", seed, k);
			cut += found;
		}
		unit_reset();
	}
	CHECK(cut > 100, "only %d graphs had a small cut", cut);
}

/* Cliques that hang on a torus by three edges each.  The first has the highest degrees of all. */
static void
test_survey_sides(void)
{
	EdgeList list = {0};
	bool behind[900 + 9 + 5 + 5];
	Graph graph;

	add_torus(&list, 30, 30);
	for (int32 i = 0; i < 3; i++)
	{
		int32 clique = add_clique(&list, i == 0 ? 9 : 5);

		for (int32 link = 0; link < 3; link++)
			add_edge(&list, clique + link, 100 * (3 * i + link));
	}
	graph = simple_graph(&list);
	CHECK(survey_cuts(&graph, 4, 50, behind) == 19, "not the cliques' 19 nodes");
	for (int32 node = 0; node < graph.node_count; node++)
		CHECK(behind[node] == (node >= 900), "node %d is on the wrong side", node);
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
	unit_run("no node behind a small cut gets every color", test_branchings);
	unit_run("contracted parts have the connectivity", test_contraction);
	unit_run("a survey finds a cut exactly if there is one", test_survey);
	unit_run("a survey names the smaller sides", test_survey_sides);
	unit_run("a k above every degree gives no component", test_huge_k);
	return unit_finish();
}
