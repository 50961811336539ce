/*
 * test_decompose.c
 *		The hierarchy against brute force and known answers, and the order that renumbering gives.
 */
#include "unit.h"

#include "brute.h"
#include "index/renumber.h"
#include "loaded.h"
#include "shapes.h"

static int32
pair_connectivity(const Hierarchy *hierarchy, int32 u, int32 v)
{
	int32 a = hierarchy->deepest[u];
	int32 b = hierarchy->deepest[v];

	while (a != b && a != NO_COMPONENT && b != NO_COMPONENT)
		if (hierarchy->connectivity[a] > hierarchy->connectivity[b])
			a = hierarchy->parent[a];
		else
			b = hierarchy->parent[b];
	return a == b && a != NO_COMPONENT ? hierarchy->connectivity[a] : 0;
}

/* Checks that the forest has no needless vertex, and returns the components' sizes. */
static int32 *
check_forest(const Hierarchy *hierarchy, int32 node_count, int seed)
{
	int32 *size = NEW_ZEROED(int32, hierarchy->component_count);

	for (int32 node = 0; node < node_count; node++)
		for (int32 at = hierarchy->deepest[node]; at != NO_COMPONENT; at = hierarchy->parent[at])
			size[at]++;
	for (int32 component = 0; component < hierarchy->component_count; component++)
	{
		int32 parent = hierarchy->parent[component];

		CHECK(size[component] >= 2, "seed %d: a component of %d nodes", seed, size[component]);
		CHECK(parent == NO_COMPONENT ||
				  (size[parent] > size[component] &&
				   hierarchy->connectivity[parent] < hierarchy->connectivity[component]),
			  "seed %d: component %d repeats its parent", seed, component);
	}
	return size;
}

static void
test_against_brute_force(void)
{
	for (int seed = 0; seed < 1200; seed++)
	{
		EdgeList list = shape_edges(seed, 3 + seed % 53);
		int32 count = list.node_count;
		Graph graph = graph_from_edges(count, list.edges, list.count);
		int32 *pairs = brute_pair_connectivities(&graph);
		size_t bytes = unit_bytes();
		Hierarchy hierarchy = decompose(&graph);

		smcs_free(check_forest(&hierarchy, count, seed));
		for (int32 u = 0; u < count; u++)
			for (int32 v = 0; v <= u; v++)
				CHECK(pair_connectivity(&hierarchy, u, v) == pairs[u * count + v],
					  "seed %d: nodes %d and %d", seed, u, v);
		hierarchy_free(&hierarchy);
		CHECK(unit_bytes() == bytes, "seed %d: memory left", seed);
		unit_reset();
	}
}

/* Each component is a range: its children's, larger first, and then its own nodes. */
static void
check_order(const Hierarchy *hierarchy, int32 node_count, int seed)
{
	int32 *size = check_forest(hierarchy, node_count, seed);
	int32 *next = NEW_ZEROED(int32, hierarchy->component_count + 1) + 1; /* by parent */
	int32 *last_size = NEW_ZEROED(int32, hierarchy->component_count + 1) + 1;

	for (int32 component = 0; component < hierarchy->component_count; component++)
	{
		int32 parent = hierarchy->parent[component];
		int32 above = component - 1;

		while (above != parent && above != NO_COMPONENT)
			above = hierarchy->parent[above];
		CHECK(above == parent, "seed %d: not preorder", seed);
		CHECK(last_size[parent] == 0 || last_size[parent] >= size[component],
			  "seed %d: a smaller sibling comes first", seed);
		last_size[parent] = size[component];
		next[component] = next[parent];
		next[parent] += size[component];
	}
	for (int32 node = 0; node < node_count; node++)
		CHECK(next[hierarchy->deepest[node]]++ == node, "seed %d: node %d is astray", seed, node);
}

static void
test_renumbering(void)
{
	for (int seed = 0; seed < 300; seed++)
	{
		EdgeList list = shape_edges(seed, 3 + seed % 127);
		Collector *collector = collector_create(NODE_INTEGER);
		Hierarchy before;
		Hierarchy after;
		int32 *number;
		Graph graph;

		for (int64 i = 0; i < list.count; i++)
			collector_add(collector, &(NodeKey){.integer = list.edges[i].u},
						  &(NodeKey){.integer = list.edges[i].v});
		graph = load_collected(collector).graph;
		before = decompose(&graph);
		after = decompose(&graph);
		number = renumber_hierarchy(&after, graph.node_count);
		check_order(&after, graph.node_count, seed);
		for (int32 u = 0; u < graph.node_count; u++)
			for (int32 v = 0; v <= u; v++)
				CHECK((u == v) == (number[u] == number[v]) &&
						  pair_connectivity(&after, number[u], number[v]) ==
							  pair_connectivity(&before, u, v),
					  "seed %d: nodes %d and %d", seed, u, v);
		unit_reset();
	}
}

/* Checks the count of components and the range of their connectivities, and empties the list. */
static void
expect(const char *name, EdgeList *list, int32 components, int32 lowest, int32 highest)
{
	pg_prng_state random = seeded_random(1);
	int32 least = PG_INT32_MAX;
	int32 most = 0;
	Hierarchy hierarchy;
	Graph graph;

	shuffle_edges(list, &random);
	graph = simple_graph(list);
	hierarchy = decompose(&graph);
	for (int32 component = 0; component < hierarchy.component_count; component++)
	{
		least = Min(least, hierarchy.connectivity[component]);
		most = Max(most, hierarchy.connectivity[component]);
	}
	CHECK(hierarchy.component_count == components && least == lowest && most == highest,
		  "%s: %d components of connectivity %d to %d", name, hierarchy.component_count, least,
		  most);
	unit_reset();
	*list = (EdgeList){0};
}

/* Large enough that searches run out of budget. */
static void
test_large_shapes(void)
{
	pg_prng_state random = seeded_random(1);
	EdgeList list = {0};

	add_path(&list, 200000);
	expect("path", &list, 1, 1, 1);
	add_star(&list, 50000);
	expect("star", &list, 1, 1, 1);
	add_grid(&list, 2, 50000, 1, &random);
	expect("ladder", &list, 1, 2, 2);
	add_clique_chain(&list, 20000, 3, 0);
	expect("triangles", &list, 20000, 2, 2);
	add_circulant(&list, 20000, 2);
	expect("thick cycle", &list, 1, 4, 4);
	add_torus(&list, 2, 10000);
	expect("closed ladder", &list, 1, 3, 3);
	add_torus(&list, 100, 100);
	expect("torus", &list, 1, 4, 4);
	add_clique_ring(&list, 2000, 7, 3);
	expect("ring of cliques, cut by 6", &list, 1, 6, 6);
	add_clique_ring(&list, 2000, 8, 3);
	expect("ring of larger cliques, cut by 6", &list, 2001, 6, 7);
	add_clique(&list, 300);
	expect("clique", &list, 1, 299, 299);
	add_bipartite(&list, 100, 150);
	expect("bipartite", &list, 1, 100, 100);
}

/* Only a corner is cut off by two edges, but each clique that goes makes a corner of the next. */
static void
test_cascading_cuts(void)
{
	for (int32 rows = 2; rows <= 32; rows *= 4)
	{
		pg_prng_state random = seeded_random(rows);
		EdgeList plan = {0};
		EdgeList list = {0};

		add_grid(&plan, rows, 2048 / rows, 1, &random);
		add_clique_chain(&list, plan.node_count, 4, 0);
		for (int64 i = 0; i < plan.count; i++)
		{
			int32 u = 4 * plan.edges[i].u + random_between(&random, 0, 3);

			add_edge(&list, u, 4 * plan.edges[i].v + random_between(&random, 0, 3));
		}
		expect("grid of cliques", &list, plan.node_count + 1, 2, 3);
	}
}

int
main(void)
{
	unit_run("every pair's connectivity agrees with brute force", test_against_brute_force);
	unit_run("renumbering orders the hierarchy and keeps all else", test_renumbering);
	unit_run("large shapes have their known hierarchies", test_large_shapes);
	unit_run("cuts that open one another are all found", test_cascading_cuts);
	return unit_finish();
}
