/*
 * test_measures.c
 *		Induced subgraphs and their edge connectivity against brute force.
 */
#include "unit.h"

#include "brute.h"
#include "graph/sort.h"
#include "connectivity/measures.h"
#include "shapes.h"

static void
check_subset(const Graph *graph, NodeList nodes, int seed)
{
	Graph induced = induced_subgraph(graph_view(graph), nodes);

	CHECK(induced.node_count == nodes.count, "seed %d: wrong node count", seed);
	for (int32 u = 0; u < nodes.count; u++)
	{
		NodeList whole = graph_neighbors(graph, nodes.nodes[u]);
		NodeList list = graph_neighbors(&induced, u);
		int32 found = 0;

		for (int32 v = 0; v < nodes.count; v++)
			if (sorted_contains(whole.nodes, whole.count, nodes.nodes[v]))
			{
				CHECK(found < list.count && list.nodes[found] == v, "seed %d: edge missing", seed);
				found++;
			}
		CHECK(found == list.count, "seed %d: too many edges", seed);
	}
	CHECK(edge_connectivity(&induced) == brute_connectivity(graph, nodes.nodes, nodes.count),
		  "seed %d: wrong connectivity", seed);
}

static void
random_subsets(void)
{
	for (int seed = 0; seed < 1500; seed++)
	{
		pg_prng_state random = seeded_random(seed);
		Graph graph = shape_graph(seed, 30);
		int32 nodes[30];
		int32 count = 0;

		for (int32 node = 0; node < graph.node_count; node++)
			if (random_between(&random, 0, 9) >= seed % 3)
				nodes[count++] = node;
		check_subset(&graph, (NodeList){nodes, count}, seed);
		unit_reset();
	}
}

static void
few_nodes_with_hubs(void)
{
	EdgeList list = {0};
	int32 nodes[] = {0, 2, 3, 700, 1002};
	Graph graph;

	add_bipartite(&list, 3, 1000);
	graph = simple_graph(&list);
	check_subset(&graph, (NodeList){nodes, lengthof(nodes)}, 0);
}

int
main(void)
{
	unit_run("random subsets have the right edges and connectivity", random_subsets);
	unit_run("so have a few nodes with long lists", few_nodes_with_hubs);
	return unit_finish();
}
