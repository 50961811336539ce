/*
 * test_community_search.c
 *		community_search on all kinds of shape, with every mixture of options.
 */
#include "unit.h"

#include "asking.h"
#include "community/community.h"
#include "connectivity/kecc.h"
#include "connectivity/measures.h"
#include "graph/sort.h"
#include "shapes.h"

/* The size of the k-edge-connected component that holds the query once `avoided` is gone, or 0. */
static int32
largest_group(const Graph *graph, NodeList query, int32 k, int32 avoided)
{
	int32 *label = NEW_ARRAY(int32, graph->node_count);
	EdgeList left = {.node_count = graph->node_count};
	Graph remaining;
	int32 size = 0;

	for (int32 u = 0; u < graph->node_count; u++)
		for (int64 i = graph->offsets[u]; i < graph->offsets[u + 1]; i++)
			if (u != avoided && graph->neighbors[i] != avoided)
				add_edge(&left, u, graph->neighbors[i]);
	remaining = simple_graph(&left);
	kecc_label(&remaining, k, label);
	for (int32 i = 0; i < query.count; i++)
		if (label[query.nodes[i]] != label[query.nodes[0]])
			return 0;
	for (int32 node = 0; node < graph->node_count; node++)
		size += label[node] == label[query.nodes[0]];
	return size > 1 ? size : 0;
}

static void
check_group(GraphIndex *index, NodeList query, const CommunityOptions *options, RankedGroup group)
{
	Graph inside;

	for (int32 i = 0; i < query.count; i++)
		CHECK(group.nodes[i] == query.nodes[i], "the query nodes don't come first");
	CHECK(sort_distinct_nodes(group.nodes, group.size) == group.size, "a member repeats");
	CHECK(group.size >= options->min_size && !is_too_large(options, group.size), "wrong size");
	for (int32 i = 0; i < options->avoid.count; i++)
		CHECK(!sorted_contains(group.nodes, group.size, options->avoid.nodes[i]), "not avoided");
	inside = induced_subgraph(graph_index_view(index, NO_COMPONENT),
							  (NodeList){group.nodes, group.size});
	CHECK(edge_connectivity(&inside) == group.connectivity && group.connectivity >= options->k,
		  "wrong connectivity");
}

/* Says whether there was an answer.  The last of the ascending ids is avoided at times. */
static bool
ask_once(const Graph *graph, GraphIndex *index, NodeList ids, pg_prng_state *random)
{
	bool avoids = ids.count > 1 && pg_prng_bool(random);
	NodeList query_ids = {ids.nodes, ids.count - avoids};
	CommunityOptions options = {.k = random_between(random, 1, 4)};
	int32 *nodes = NEW_ARRAY(int32, ids.count);
	NodeList query = {nodes, query_ids.count};
	int32 largest =
		largest_group(graph, query_ids, options.k, avoids ? ids.nodes[query.count] : NO_NODE);
	RankedGroup group;

	for (int32 i = 0; i < ids.count; i++)
		nodes[i] = graph_index_find(index, (NodeKey){.integer = ids.nodes[i]});
	options.avoid = (NodeList){nodes + query.count, avoids};
	if (pg_prng_bool(random))
		options.min_size = random_between(random, 1, largest + 2);
	if (pg_prng_bool(random))
		options.max_size = options.min_size + random_between(random, 1, 30);

	group = community_search(index, query, &options);
	if (group.size > 0)
		check_group(index, query, &options, group);
	else if (largest >= Max(options.min_size, 1))
		CHECK(is_too_large(&options, group.other_size) && group.other_size <= largest,
			  "no group of connectivity %d found, though there is one of %d", options.k, largest);
	else
		CHECK(group.other_size >= largest && group.other_size < Max(options.min_size, 1),
			  "a wrong bound of %d for %d", group.other_size, largest);
	return group.size > 0;
}

static int32
count_answers(const Graph *graph, pg_prng_state *random, int32 questions)
{
	GraphIndex *index = index_of_graph(graph);
	int32 answers = 0;

	while (questions-- > 0 && graph->offsets[graph->node_count] > 0)
	{
		int32 count = random_between(random, 1, 4);
		int32 ids[4];

		for (int32 i = 0; i < count; i++)
			ids[i] = graph->neighbors[random_between(
				random, 0, (int32) graph->offsets[graph->node_count] - 1)];
		answers += ask_once(graph, index, (NodeList){ids, sort_distinct_nodes(ids, count)}, random);
	}
	return answers;
}

static void
test_shapes(void)
{
	int32 answers = 0;

	for (uint64 seed = 0; seed < 400; seed++)
	{
		Graph graph = shape_graph(seed, seed % 5 == 0 ? 900 : 60);
		pg_prng_state random = seeded_random(seed);

		answers += count_answers(&graph, &random, 10);
		unit_reset();
	}
	CHECK(answers > 1000, "only %d answers", answers);
}

/* Half of all ends of edges are hubs, so most queries hold one. */
static void
test_hubs(void)
{
	pg_prng_state random = seeded_random(1);
	EdgeList list = {0};
	Graph graph;

	add_bipartite(&list, 3, 4000);
	link_ranges(&list, 0, 0, 4003, 3000, &random);
	graph = simple_graph(&list);
	CHECK(count_answers(&graph, &random, 40) > 15, "too few answers");
}

int
main(void)
{
	unit_run("every promise holds on all shapes", test_shapes);
	unit_run("and among hubs", test_hubs);
	return unit_finish();
}
