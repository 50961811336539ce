/*
 * test_steiner.c
 *		Steiner trees against exhaustive search, and on large shapes with known answers.
 */
#include "unit.h"

#include "brute.h"
#include "graph/node_map.h"
#include "graph/sort.h"
#include "port/pg_bitutils.h"
#include "steiner/steiner.h"
#include "shapes.h"

/* Checks that the tree has real edges, no cycle, every terminal and no other leaf. */
static void
check_tree(const Graph *graph, NodeList terminals, Tree tree)
{
	int32 *children = NEW_ZEROED(int32, graph->node_count);
	bool *is_terminal = NEW_ZEROED(bool, graph->node_count);
	int32 *leaves = NEW_ARRAY(int32, tree.size);
	int32 leaf_count = 0;
	NodeMap position = {0};

	for (int32 i = 0; i < tree.size; i++)
		node_map_put(&position, tree.nodes[i], i);
	CHECK(position.count == (uint32) tree.size, "a node repeats");
	CHECK(tree.nodes[0] == terminals.nodes[0] && tree.parents[0] == NO_NODE, "wrong root");
	for (int32 i = 0; i < terminals.count; i++)
	{
		CHECK(node_map_get(&position, terminals.nodes[i]) != NOT_MAPPED, "a terminal is missing");
		is_terminal[terminals.nodes[i]] = true;
	}
	for (int32 i = 1; i < tree.size; i++)
	{
		NodeList list = graph_neighbors(graph, tree.nodes[i]);

		CHECK(sorted_contains(list.nodes, list.count, tree.parents[i]), "no such edge");
		CHECK(node_map_get(&position, tree.parents[i]) != NOT_MAPPED, "a parent is missing");
		children[tree.parents[i]]++;
	}
	for (int32 i = 0; i < tree.size; i++)
		if (children[tree.nodes[i]] == 0)
		{
			CHECK(is_terminal[tree.nodes[i]], "a leaf is no terminal");
			leaves[leaf_count++] = i;
		}
	for (int32 i = 0; i < leaf_count; i++)
		if (leaves[i] != 0 && --children[tree.parents[leaves[i]]] == 0)
			leaves[leaf_count++] = node_map_get(&position, tree.parents[leaves[i]]);
	CHECK(leaf_count == tree.size, "the parents form a cycle");
}

static void
within_twice_the_optimum(void)
{
	int joined = 0;
	int apart = 0;

	for (int seed = 0; seed < 400; seed++)
	{
		pg_prng_state random = seeded_random(seed);
		Graph graph = shape_graph(seed, 10);
		int32 *connectivity = brute_all_connectivities(&graph);

		for (int round = 0; round < 10 && graph.node_count > 0; round++)
		{
			int32 nodes[5];
			NodeList terminals = {nodes, 0};
			uint32 mask = 0;
			int best = 0;
			Tree tree;

			for (int i = 0; i <= round / 2; i++)
			{
				nodes[terminals.count] = random_between(&random, 0, graph.node_count - 1);
				if ((mask >> nodes[terminals.count] & 1) == 0)
					mask |= 1U << nodes[terminals.count++];
			}
			for (uint32 set = mask; set < 1U << graph.node_count; set = (set + 1) | mask)
				if ((terminals.count == 1 || connectivity[set] > 0) &&
					(best == 0 || pg_popcount32(set) < best))
					best = pg_popcount32(set);
			tree = steiner_tree(graph_view(&graph), terminals);
			CHECK((tree.size == 0) == (best == 0), "seed %d: wrong about a tree existing", seed);
			apart += best == 0;
			if (best == 0)
				continue;
			joined++;
			check_tree(&graph, terminals, tree);
			CHECK(tree.size - 1 <= (terminals.count > 2 ? 2 : 1) * (best - 1),
				  "seed %d: %d nodes where %d do", seed, tree.size, best);
		}
		unit_reset();
	}
	CHECK(joined > 1000 && apart > 100, "too few cases: %d and %d", joined, apart);
}

static int32
tree_size(const EdgeList *list, NodeList terminals)
{
	Graph graph = simple_graph(list);
	Tree tree = steiner_tree(graph_view(&graph), terminals);

	check_tree(&graph, terminals, tree);
	return tree.size;
}

static void
prefers_a_shared_node(void)
{
	EdgeList list = {0};
	int32 terminals[] = {0, 1, 2, 3, 4, 5};
	int32 shared;

	add_nodes(&list, 6);
	for (int32 i = 0; i < 6; i++)
	{
		int32 hub = add_star(&list, 20);

		add_edge(&list, hub, i);
		add_edge(&list, hub, (i + 1) % 6);
	}
	shared = add_nodes(&list, 1);
	for (int32 i = 0; i < 6; i++)
		add_edge(&list, shared, i);
	CHECK(tree_size(&list, (NodeList){terminals, 6}) == 7, "the tree is not the star");
}

static void
many_terminals(void)
{
	pg_prng_state random = seeded_random(1);
	int32 *nodes = NEW_ARRAY(int32, 10000);
	NodeList terminals = {nodes, 10000};
	EdgeList path = {0};
	EdgeList star = {0};
	EdgeList grid = {0};

	for (int32 i = 0; i < terminals.count; i++)
		nodes[i] = 1 + 4 * (i * 7919 % terminals.count);
	add_path(&path, 40000);
	add_star(&star, 40000);
	add_grid(&grid, 200, 200, 1.0, &random);
	CHECK(tree_size(&path, terminals) == 39997, "wrong size on a path");
	CHECK(tree_size(&star, terminals) == 10001, "wrong size on a star");
	CHECK(tree_size(&grid, terminals) == 10000 + 49 * 3, "wrong size on a grid");
}

int
main(void)
{
	unit_run("a tree is within twice the optimum, and a path is shortest",
			 within_twice_the_optimum);
	unit_run("a node next to all terminals is preferred to hubs", prefers_a_shared_node);
	unit_run("ten thousand terminals", many_terminals);
	return unit_finish();
}
