/*
 * test_minimal_large.c
 *		The default algorithm past brute force: its efforts, hubs, and long shapes of known answer.
 */
#include "unit.h"

#include "asking.h"
#include "connectivity/kecc.h"
#include "connectivity/measures.h"
#include "graph/sort.h"
#include "minimal/rounds.h"
#include "shapes.h"

static GraphIndex *
index_of_list(const EdgeList *list)
{
	Graph graph = simple_graph(list);

	return index_of_graph(&graph);
}

static void
more_effort_is_never_worse(void)
{
	int improved = 0;

	for (int seed = 0; seed < 30; seed++)
	{
		pg_prng_state random = seeded_random(seed);
		MinimalOptions options = {.seed = seed, .failure_probability = 0.01};
		int32 query[] = {0, random_between(&random, 1, 89), 90};
		int32 avoided = 91;
		int32 size = PG_INT32_MAX;
		EdgeList list = {0};
		GraphIndex *index;

		if (seed % 2 == 0)
			add_clusters(&list, 100, &random);
		else
			add_random(&list, 100, 300, &random);
		for (int32 node = 0; node < 100; node++)
			add_edge(&list, node, (node + 1) % 100);
		index = index_of_list(&list);
		options.k = seed % 5 == 1 ? 2 : 0;
		options.ratio = seed % 5 == 2 ? 1.5 : 0;
		options.max_expand = seed % 5 == 3 ? 40 : 0;
		options.avoid = (NodeList){&avoided, seed % 5 == 4};
		for (; options.effort <= (seed < 3 ? MAX_EFFORT : 5); options.effort++)
		{
			Community answer = ask_minimal(index, (NodeList){query, 3}, options);

			CHECK(answer.size > 0 && answer.size <= size, "seed %d: effort %d is worse", seed,
				  options.effort);
			improved += options.effort > 0 && answer.size < size;
			size = answer.size;
		}
		unit_reset();
	}
	CHECK(improved >= 15, "effort helped only %d times", improved);
}

static void
check_answer(const EdgeList *list, NodeList query, MinimalOptions options, int32 k, int32 size)
{
	Community answer = ask_minimal(index_of_list(list), query, options);

	CHECK(answer.connectivity == k && answer.size == size,
		  "%d nodes of connectivity %d, not %d of %d", answer.size, answer.connectivity, size, k);
}

/* The hubs' first neighbours lead nowhere, so the answer lies past the part that is listed. */
static void
hubs_hide_nothing(void)
{
	EdgeList list = {0};
	int32 hubs[] = {0, 1};
	int32 middle[2];

	add_nodes(&list, 2);
	for (int32 i = 0; i < 400; i++)
	{
		int32 first = add_clique(&list, 4);

		add_edge(&list, hubs[i % 2], first);
		add_edge(&list, hubs[i % 2], first + 1);
	}
	for (int32 i = 0; i < 2; i++)
	{
		middle[i] = add_nodes(&list, 1);
		add_edge(&list, hubs[0], middle[i]);
		add_edge(&list, hubs[1], middle[i]);
	}

	/* With these edges, trials have the steps to settle what `avoid` leaves. */
	add_clique(&list, 300);
	check_answer(&list, (NodeList){hubs, 2}, (MinimalOptions){.effort = 1}, 2, 4);
	check_answer(&list, (NodeList){hubs, 2}, (MinimalOptions){.avoid = {middle, 1}}, 1, 3);
	check_answer(&list, (NodeList){hubs, 2}, (MinimalOptions){.avoid = {middle, 2}}, 0, 0);
}

/* Each clique is entered at its first `links` nodes and left at its last. */
static EdgeList
linked_cliques(int32 cliques, int32 size, int32 links, bool ring)
{
	EdgeList list = {0};

	for (int32 i = 0; i < cliques; i++)
		add_clique(&list, size);
	for (int32 i = 1; i < cliques + ring; i++)
		for (int32 link = 0; link < links; link++)
			add_edge(&list, i * size - 1 - link, i % cliques * size + link);
	return list;
}

/*
 * Pairs of nodes, each joined to both of the next pair, and a pair joined within at either end.  At
 * k = 3 every node is needed, though no cut in between has just 3 edges.
 */
static EdgeList
diamond_chain(int32 pairs)
{
	EdgeList list = {0};

	add_nodes(&list, 2 * pairs);
	for (int32 node = 0; node < 2 * pairs - 2; node++)
		for (int32 side = 0; side < 2; side++)
			add_edge(&list, node, node / 2 * 2 + 2 + side);
	add_edge(&list, 0, 1);
	add_edge(&list, 2 * pairs - 2, 2 * pairs - 1);
	return list;
}

/* The steps that a first answer takes for each edge, with the two ends as the query. */
static double
work_per_edge(const EdgeList *list, int32 far_end, int32 k, int32 size)
{
	Graph graph = simple_graph(list);
	int32 ends[] = {0, far_end, 1};
	NodeList query = {ends, k == 1 ? 3 : 2}; /* a shortest path would leave nothing to do */
	Vicinity *vicinity = vicinity_create(graph_view(&graph), query, NO_LIST_LIMIT, new_budget());
	IntList answer = {0};

	find_small_answer(vicinity, k, PG_INT32_MAX, &(MinimalOptions){0}, &answer);
	CHECK(answer.count == size, "%d nodes, not %d", answer.count, size);
	return (double) vicinity->budget->spent / (double) list->count;
}

static double
work_on_shape(int shape, int32 length)
{
	EdgeList list = {0};

	switch (shape)
	{
		case 0:
			add_path(&list, length);
			return work_per_edge(&list, length - 1, 1, length);
		case 1:
			add_circulant(&list, length, 1);
			return work_per_edge(&list, length / 2, 2, length);
		case 2:
			list = linked_cliques(length, 5, 1, true);
			return work_per_edge(&list, 5 * length / 2, 2, 2 * length);
		case 3:
			list = linked_cliques(length, 3, 1, true);
			return work_per_edge(&list, 3 * length / 2, 2, 2 * length);
		case 4:
			list = diamond_chain(length);
			return work_per_edge(&list, list.node_count - 1, 3, list.node_count);
		default:
			list = linked_cliques(length, 8, 3, false);
			return work_per_edge(&list, 8 * length - 1, 3, 6 * length - 4);
	}
}

static void
long_shapes_take_near_linear_work(void)
{
	for (int shape = 0; shape < 6; shape++)
	{
		double growth = work_on_shape(shape, 4000) / work_on_shape(shape, 250);

		CHECK(growth < 3, "shape %d: %g times the work for each edge", shape, growth);
		unit_reset();
	}
}

/*
 * Whether the core that is left without a node has all the needed ones.  Marks what is not in it.
 */
static bool
core_survives(const Graph *graph, int32 k, int32 lost, const bool *needed, bool *gone)
{
	int32 *losses = NEW_ZEROED(int32, graph->node_count);
	IntList queue = {0};
	bool survives = true;

	memset(gone, false, graph->node_count * sizeof(bool));
	gone[lost] = true;
	int_list_add(&queue, lost);
	for (int32 next = 0; next < queue.count && survives; next++)
	{
		NodeList list = graph_neighbors(graph, queue.items[next]);

		for (int32 i = 0; i < list.count; i++)
		{
			int32 node = list.nodes[i];

			if (gone[node] || graph_neighbors(graph, node).count - ++losses[node] >= k)
				continue;
			gone[node] = true;
			survives &= !needed[node];
			int_list_add(&queue, node);
		}
	}
	smcs_free(losses);
	int_list_free(&queue);
	return survives;
}

/*
 * Checks that no node can go from an answer, whose first nodes are the query.  Counts those that
 * only a cut keeps.
 */
static int
check_minimal(Graph *answer, int32 k, int32 query_count, int seed)
{
	int32 count = answer->node_count;
	bool *needed = NEW_ZEROED(bool, count);
	bool *gone = NEW_ARRAY(bool, count);
	int32 *label = NEW_ARRAY(int32, count);
	int kept_by_cuts = 0;

	CHECK(edge_connectivity(answer) == k, "seed %d: not of connectivity %d", seed, k);
	memset(needed, true, query_count);
	for (int32 lost = 0; lost < count; needed[lost++] = true)
	{
		IntList rest = {0};
		Graph core;
		int32 together = 0;
		bool has_query = true;

		if (needed[lost] || !core_survives(answer, k, lost, needed, gone))
			continue;
		for (int32 node = 0; node < count; node++)
			if (!gone[node])
				int_list_add(&rest, node);
		core = induced_subgraph(graph_view(answer), int_list_nodes(&rest));
		kecc_label(&core, k, label);
		for (int32 i = 0; i < rest.count; i++)
		{
			together += label[i] == label[0];
			has_query &= i >= query_count || label[i] == label[0];
		}
		CHECK(!has_query || together == 1, "seed %d: node %d can go", seed, lost);
		kept_by_cuts++;
	}
	return kept_by_cuts;
}

/* An answer there is much of the graph, and removal by degrees leaves it a few small cuts. */
static void
small_worlds_take_little_work(void)
{
	int kept_by_cuts = 0;

	for (int seed = 0; seed < 8; seed++)
	{
		pg_prng_state random = seeded_random(seed);
		EdgeList list = {0};
		IntList answer = {0};
		Graph graph;
		Vicinity *vicinity;
		int32 *label;
		int32 query = 0;
		int32 size = 0;

		add_small_world(&list, 10000, 5, 0.05, &random);
		graph = simple_graph(&list);
		label = NEW_ARRAY(int32, graph.node_count);
		kecc_label(&graph, 7, label);
		for (; size < 2000; query += size < 2000)
		{
			size = 0;
			for (int32 node = 0; node < graph.node_count; node++)
				size += label[node] == label[query];
		}
		vicinity =
			vicinity_create(graph_view(&graph), (NodeList){&query, 1}, NO_LIST_LIMIT, new_budget());
		find_small_answer(vicinity, 7, PG_INT32_MAX, &(MinimalOptions){0}, &answer);
		CHECK(vicinity->budget->spent < 150 * list.count,
			  "seed %d: " INT64_FORMAT " steps for each edge", seed,
			  vicinity->budget->spent / list.count);
		graph = vicinity_subgraph(vicinity, int_list_nodes(&answer));
		for (int32 node = 0; node < graph.node_count; node++)
			sort_nodes(graph.neighbors + graph.offsets[node], graph_neighbors(&graph, node).count);
		kept_by_cuts += check_minimal(&graph, 7, 1, seed);
		unit_reset();
	}
	CHECK(kept_by_cuts > 0, "degrees alone decided every answer");
}

/* Any two nodes of its cliques have k paths only by the way round.  Returns the steps by edge. */
static double
search_ring(int seed, int32 cliques, Graph *found, int32 *k)
{
	pg_prng_state random = seeded_random(seed);
	int32 size = 6 + seed % 5;
	int32 ends[] = {0, cliques / 2 * size};
	EdgeList list = {0};
	IntList answer = {0};
	Graph graph;
	GraphIndex *index;
	Vicinity *vicinity;

	add_loose_ring(&list, cliques, size, 2 + seed % 3, &random);
	graph = simple_graph(&list);
	index = index_of_graph(&graph);
	*k = ask_minimal(index, (NodeList){ends, 2}, (MinimalOptions){.k = size}).connectivity;
	vicinity =
		vicinity_create(graph_view(&graph), (NodeList){ends, 2}, NO_LIST_LIMIT, new_budget());
	find_small_answer(vicinity, *k, NO_BOUND, &(MinimalOptions){0}, &answer);
	*found = vicinity_subgraph(vicinity, int_list_nodes(&answer));
	for (int32 node = 0; node < found->node_count; node++)
		sort_nodes(found->neighbors + found->offsets[node], graph_neighbors(found, node).count);
	return (double) vicinity->budget->spent / (double) list.count;
}

static void
rings_of_cliques_take_near_linear_work(void)
{
	for (int seed = 0; seed < 6; seed++)
	{
		Graph found;
		int32 k;
		double long_ring = search_ring(seed, 2400, &found, &k);
		double short_ring = search_ring(seed, 150, &found, &k);

		CHECK(long_ring < 3 * short_ring, "seed %d: %g steps for each edge, and %g in a short ring",
			  seed, long_ring, short_ring);
		check_minimal(&found, k, 2, seed);
		unit_reset();
	}
}

/* If one removal in a thousand needs a flow round the ring, only a long one shows it. */
static void
long_rings_keep_their_way_round(void)
{
	const int seed = 79; /* 10-cliques with three links, of which at least two differ */
	Graph found;
	int32 k[2];
	double long_ring = search_ring(seed, 8000, &found, &k[0]);
	double short_ring = search_ring(seed, 1000, &found, &k[1]);

	CHECK(k[0] == 4 && k[1] == 4, "connectivities %d and %d", k[0], k[1]);
	CHECK(long_ring < 1.3 * short_ring, "%g steps for each edge, and %g in a shorter ring",
		  long_ring, short_ring);
}

static void
stars_and_cliques(void)
{
	int32 *nodes = NEW_ARRAY(int32, 10000);
	EdgeList star = {0};
	EdgeList clique = {0};

	for (int32 i = 0; i < 10000; i++)
		nodes[i] = 2 * i + 1;
	add_star(&star, 20001);
	add_clique(&clique, 200);
	check_answer(&star, (NodeList){nodes, 10000}, (MinimalOptions){.effort = 1}, 1, 10001);
	check_answer(&clique, (NodeList){nodes, 3}, (MinimalOptions){.effort = 1}, 199, 200);
	check_answer(&clique, (NodeList){nodes, 3}, (MinimalOptions){.k = 7}, 7, 8);
	check_answer(&clique, (NodeList){nodes, 30}, (MinimalOptions){.k = 7}, 29, 30);
	check_answer(&clique, (NodeList){nodes, 3}, (MinimalOptions){.avoid = {nodes + 3, 50}}, 149,
				 150);
}

int
main(void)
{
	unit_run("more effort never gives a larger answer", more_effort_is_never_worse);
	unit_run("the unlisted part of a hub's list hides nothing", hubs_hide_nothing);
	unit_run("long shapes take near-linear work", long_shapes_take_near_linear_work);
	unit_run("small worlds give minimal answers with little work", small_worlds_take_little_work);
	unit_run("rings of cliques give minimal answers with near-linear work",
			 rings_of_cliques_take_near_linear_work);
	unit_run("a long ring takes no more work for each edge", long_rings_keep_their_way_round);
	unit_run("stars and cliques", stars_and_cliques);
	return unit_finish();
}
