/*
 * test_vicinity.c
 *		A vicinity fetches the start of a hub's list only, and still knows each edge that it needs.
 */
#include "unit.h"

#include "asking.h"
#include "graph/sort.h"
#include "minimal/search_space.h"
#include "exact/vicinity.h"
#include "shapes.h"

#define NODES 3000
#define HUBS 12
#define CHOSEN 120

/* Hubs of very different degrees, linked to some of one another, over sparse random edges. */
static GraphIndex *
index_with_hubs(pg_prng_state *random)
{
	EdgeList list = {0};
	Graph graph;

	add_nodes(&list, NODES);
	for (int32 node = 1; node < NODES; node++)
	{
		add_edge(&list, node, random_between(random, 0, node - 1));
		for (int32 hub = 0; hub < Min(node, HUBS); hub++)
			if (random_between(random, 0, node < HUBS ? 1 : hub) == 0)
				add_edge(&list, node, hub);
	}
	graph = simple_graph(&list);
	return index_of_graph(&graph);
}

static void
check_induced(GraphView *view, NodeList nodes, Graph graph, int seed)
{
	for (int32 u = 0; u < nodes.count; u++)
	{
		NodeList whole = view->neighbors(view, nodes.nodes[u]);
		NodeList listed = graph_neighbors(&graph, u);
		int32 times[CHOSEN] = {0};

		for (int32 i = 0; i < listed.count; i++)
			times[listed.nodes[i]]++;
		for (int32 v = 0; v < nodes.count; v++)
			CHECK(times[v] == sorted_contains(whole.nodes, whole.count, nodes.nodes[v]),
				  "seed %d: an edge is listed %d times", seed, times[v]);
	}
}

/* The hubs and some others, in random order. */
static IntList
choose(GraphIndex *index, GraphView *view, pg_prng_state *random)
{
	int32 *members = NEW_ARRAY(int32, view->node_count);
	IntList chosen = {0};

	view->list_nodes(view, members);
	for (int32 i = 0; i < view->node_count && chosen.count < CHOSEN; i++)
		if (graph_index_key(index, members[i]).integer < HUBS ||
			random_between(random, 0, view->node_count) < CHOSEN / 2)
			int_list_add(&chosen, members[i]);
	for (int32 i = 1; i < chosen.count; i++)
	{
		int32 other = random_between(random, 0, i);
		int32 node = chosen.items[i];

		chosen.items[i] = chosen.items[other];
		chosen.items[other] = node;
	}
	return chosen;
}

static void
subgraphs_are_exact(void)
{
	for (int seed = 0; seed < 60; seed++)
	{
		pg_prng_state random = seeded_random(seed);
		GraphIndex *index = index_with_hubs(&random);
		int32 avoided[] = {3, 20, 21, 500};
		SearchSpace space = search_space_open(index, graph_index_deepest(index, 0), 1 + seed % 4,
											  (NodeList){avoided, seed % 3 * 2});
		IntList chosen = choose(index, space.view, &random);
		NodeList nodes = int_list_nodes(&chosen);
		Vicinity *vicinity = vicinity_create(space.view, nodes, 1 + seed % 5 * 10, new_budget());
		IntList locals = {0};

		vicinity_locals(vicinity, nodes, &locals);
		check_induced(space.view, nodes,
					  vicinity_passing_subgraph(vicinity, int_list_nodes(&locals)), seed);
		check_induced(space.view, nodes, vicinity_subgraph(vicinity, int_list_nodes(&locals)),
					  seed);
		CHECK(vicinity->cut_short > 2, "seed %d: no hubs", seed);
		unit_reset();
	}
}

int
main(void)
{
	unit_run("subgraphs are exact, in whatever order hubs and others are read",
			 subgraphs_are_exact);
	return unit_finish();
}
