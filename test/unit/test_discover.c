/*
 * test_discover.c
 *		Discovery from look-ups: its trees, its counts, and the order in which it looks.
 */
#include "unit.h"

#include "graph/sort.h"
#include "graph/union_find.h"
#include "steiner/discover.h"
#include "steiner/steiner.h"
#include "shapes.h"

#define NAME_BYTES 12

typedef enum Degrees
{
	DEGREES_UNKNOWN,
	DEGREES_IN_LISTS,
	DEGREES_ON_REQUEST
} Degrees;

/* Serves a graph and records what it is asked. */
typedef struct Recorder
{
	NeighborSource source;
	const Graph *graph;
	Degrees degrees;
	bool names; /* ids are strings that sort as the numbers do */
	bool messy; /* lists come backwards, twice, and with the node itself */
	int32 *order;
	int32 lookups;
	bool *looked_up;
	bool *counted;
	int32 counted_total;
} Recorder;

static NodeKey
key_of(const Recorder *recorder, int32 node, char *name)
{
	if (!recorder->names)
		return (NodeKey){.integer = node * INT64CONST(5000000000) - 7};
	return (NodeKey){.bytes = name, .length = snprintf(name, NAME_BYTES, "%07d", node)};
}

static int32
node_of(NodeKey key)
{
	int32 node = 0;

	if (key.bytes == NULL)
		return (int32) ((key.integer + 7) / INT64CONST(5000000000));
	for (int32 i = 0; i < key.length; i++)
		node = 10 * node + (key.bytes[i] - '0');
	return node;
}

static void
serve(const Recorder *recorder, int32 node, bool with_degree, NeighborList *result)
{
	char name[NAME_BYTES];

	neighbor_list_add(result, key_of(recorder, node, name),
					  with_degree ? graph_neighbors(recorder->graph, node).count : 0);
}

static void
look_up(NeighborSource *source, NodeKey key, NeighborList *result)
{
	Recorder *recorder = (Recorder *) source;
	int32 node = node_of(key);
	NodeList list = graph_neighbors(recorder->graph, node);

	CHECK(!recorder->looked_up[node], "node %d is looked up twice", node);
	recorder->looked_up[node] = true;
	recorder->order[recorder->lookups++] = node;
	if (recorder->messy)
	{
		serve(recorder, node, false, result);
		for (int32 i = list.count - 1; i >= 0; i--)
			serve(recorder, list.nodes[i], false, result);
	}
	for (int32 i = 0; i < list.count; i++)
		serve(recorder, list.nodes[i], recorder->degrees == DEGREES_IN_LISTS, result);
}

static void
count_neighbors(NeighborSource *source, const NodeKey *nodes, int32 count, NeighborList *result)
{
	Recorder *recorder = (Recorder *) source;

	for (int32 i = 0; i < count; i++)
	{
		int32 node = node_of(nodes[i]);

		CHECK(!recorder->counted[node], "node %d is counted twice", node);
		recorder->counted[node] = true;
		recorder->counted_total++;
		serve(recorder, node, true, result);
	}
}

static void
check_tree(const Graph *graph, const Discovery *found, NodeList query, int32 seed)
{
	int32 *degrees = NEW_ZEROED(int32, found->size);
	int32 *sets = NEW_ARRAY(int32, graph->node_count);
	int32 roots = 0;
	int32 held = 0;

	sets_reset(sets, graph->node_count);
	for (int32 i = 0; i < found->size; i++)
	{
		int32 node = node_of(found->nodes[i]);
		NodeList list = graph_neighbors(graph, node);
		int32 parent = found->parents[i];

		CHECK(found->is_query[i] == sorted_contains(query.nodes, query.count, node),
			  "seed %d: a wrong mark", seed);
		held += found->is_query[i];
		roots += parent < 0;
		if (parent < 0)
			continue;
		CHECK(sorted_contains(list.nodes, list.count, node_of(found->nodes[parent])),
			  "seed %d: an edge is not real", seed);
		CHECK(sets_join(sets, node, node_of(found->nodes[parent])), "seed %d: a cycle", seed);
		degrees[i]++;
		degrees[parent]++;
	}
	CHECK(roots == 1 && held == query.count, "seed %d: not one tree of all query nodes", seed);
	for (int32 i = 0; i < found->size; i++)
		CHECK(found->is_query[i] || degrees[i] > 1, "seed %d: a needless leaf", seed);
}

/* Runs a search for the ascending query nodes and checks all that it promises. */
static Discovery
discover(Recorder *recorder, NodeList query, DiscoverOptions options)
{
	int32 count = recorder->graph->node_count;
	NodeKey *keys = NEW_ARRAY(NodeKey, query.count + 1);
	Discovery found;

	recorder->source =
		(NeighborSource){look_up, recorder->degrees == DEGREES_ON_REQUEST ? count_neighbors : NULL};
	recorder->order = NEW_ARRAY(int32, count);
	recorder->looked_up = NEW_ZEROED(bool, count);
	recorder->counted = NEW_ZEROED(bool, count);
	recorder->lookups = recorder->counted_total = 0;
	for (int32 i = 0; i < query.count; i++)
		keys[recorder->messy ? query.count - 1 - i : i] =
			key_of(recorder, query.nodes[i], NEW_ARRAY(char, NAME_BYTES));
	keys[query.count] = keys[0];
	found = discover_tree(&recorder->source, keys, query.count + recorder->messy, &options);
	CHECK(found.lookups == recorder->lookups && found.lookups <= options.max_lookups,
		  "seed %d: %d look-ups reported, %d made", options.seed, found.lookups, recorder->lookups);
	if (found.outcome == DISCOVER_JOINED)
		check_tree(recorder->graph, &found, query, options.seed);
	else
		CHECK(found.size == 0, "seed %d: rows without an answer", options.seed);
	return found;
}

static NodeList
random_query(const Graph *graph, int32 count, pg_prng_state *random)
{
	int32 *nodes = NEW_ARRAY(int32, count);

	for (int32 i = 0; i < count; i++)
		nodes[i] = random_between(random, 0, graph->node_count - 1);
	return (NodeList){nodes, sort_distinct_nodes(nodes, count)};
}

static bool
are_joined(const Graph *graph, NodeList query)
{
	int32 *sets = NEW_ARRAY(int32, graph->node_count);
	bool joined = graph_neighbors(graph, query.nodes[0]).count > 0;

	sets_reset(sets, graph->node_count);
	for (int32 u = 0; u < graph->node_count; u++)
		for (int64 i = graph->offsets[u]; i < graph->offsets[u + 1]; i++)
			sets_join(sets, u, graph->neighbors[i]);
	for (int32 i = 0; i < query.count; i++)
		joined &= sets_find(sets, query.nodes[i]) == sets_find(sets, query.nodes[0]);
	return joined;
}

static bool
same_order(const Recorder *a, const Recorder *b)
{
	return a->lookups == b->lookups && memcmp(a->order, b->order, a->lookups * sizeof(int32)) == 0;
}

static void
test_every_strategy(void)
{
	int32 outcomes[3] = {0};

	for (int32 seed = 0; seed < 1600; seed++, unit_reset())
	{
		pg_prng_state random = seeded_random(seed);
		Graph graph = shape_graph(seed, 80);
		DiscoverOptions options = {.max_lookups = PG_INT32_MAX, .seed = seed};
		Recorder plain = {.graph = &graph, .degrees = DEGREES_IN_LISTS};
		Recorder other = {.graph = &graph, .degrees = DEGREES_IN_LISTS, .messy = true};
		NodeList query;
		Discovery found;

		if (graph.node_count == 0)
			continue;
		options.strategy = random_between(&random, 0, 3);
		options.rank_by = random_between(&random, 0, 3);
		query = random_query(&graph, random_between(&random, 1, 6), &random);
		found = discover(&plain, query, options);
		outcomes[found.outcome]++;
		CHECK(found.outcome == (are_joined(&graph, query) ? DISCOVER_JOINED : DISCOVER_UNREACHABLE),
			  "seed %d: the wrong outcome", seed);

		other.names = true;
		CHECK(discover(&other, query, options).size == found.size && same_order(&plain, &other),
			  "seed %d: string ids, repeats or their order change the search", seed);
		other.degrees = DEGREES_ON_REQUEST;
		discover(&other, query, options);
		CHECK(same_order(&plain, &other), "seed %d: fetching degrees late changes it", seed);

		options.max_lookups = found.lookups;
		CHECK(discover(&plain, query, options).outcome == found.outcome,
			  "seed %d: an exact budget is too small", seed);
		if (options.max_lookups-- > query.count)
		{
			outcomes[DISCOVER_BUDGET_SPENT]++;
			CHECK(discover(&plain, query, options).outcome == DISCOVER_BUDGET_SPENT,
				  "seed %d: the last look-up was needless", seed);
		}
	}
	for (int32 outcome = 0; outcome < 3; outcome++)
		CHECK(outcomes[outcome] >= 50, "outcome %d came only %d times", outcome, outcomes[outcome]);
}

/* Each new node links to three ends of earlier edges (Barabasi and Albert). */
static Graph
scale_free_graph(int32 size, pg_prng_state *random)
{
	EdgeList list = {0};

	add_clique(&list, 4);
	while (list.node_count < size)
	{
		int32 node = add_nodes(&list, 1);
		int32 earlier = (int32) list.count;

		for (int32 i = 0; i < 3; i++)
		{
			Edge edge = list.edges[random_between(random, 0, earlier - 1)];

			add_edge(&list, node, pg_prng_bool(random) ? edge.u : edge.v);
		}
	}
	return simple_graph(&list);
}

static void
test_scale_free(void)
{
	pg_prng_state random = seeded_random(1);
	Graph graph = scale_free_graph(5000, &random);
	int32 lookups[4] = {0};
	int32 query_nodes = 0;
	int32 extra = 0;
	int32 central_extra = 0;

	for (int32 seed = 0; seed < 10; seed++)
	{
		NodeList query = random_query(&graph, 20 + 8 * seed, &random);
		DiscoverOptions options = {.max_lookups = PG_INT32_MAX, .seed = seed};
		Recorder recorder = {.graph = &graph, .degrees = DEGREES_IN_LISTS};
		Recorder blind = {.graph = &graph, .degrees = DEGREES_UNKNOWN};

		query_nodes += query.count;
		extra += discover(&recorder, query, options).size - query.count;
		central_extra += steiner_tree(graph_view(&graph), query).size - query.count;
		discover(&blind, query, options);
		options.rank_by = RANK_BY_PRE_DEGREE;
		discover(&recorder, query, options);
		CHECK(same_order(&recorder, &blind), "seed %d: no fallback to pre_degree", seed);
		options.rank_by = RANK_BY_DEGREE;
		for (options.strategy = 0; options.strategy < 4; options.strategy++)
			lookups[options.strategy] += discover(&recorder, query, options).lookups;
	}
	printf("# %d query nodes; look-ups %d, %d, %d, %d; extra nodes %d against %d\n", query_nodes,
		   lookups[0], lookups[1], lookups[2], lookups[3], extra, central_extra);
	CHECK(lookups[DISCOVER_BALANCED] <= 2 * query_nodes, "over two look-ups a query node");
	CHECK(extra <= 1.3 * central_extra, "the trees are too large");
	for (int32 strategy = DISCOVER_UNBALANCED; strategy < 4; strategy++)
		CHECK(lookups[DISCOVER_BALANCED] < lookups[strategy], "strategy %d does better", strategy);
}

/*
 * Query node 0 has the neighbours 2 (degree 2) and 3 (degree 3); query node 1 has 4 (degree 1) and
 * 5 (degree 5).  No two of these are adjacent, and 0 reaches 1 by 2, 6, 7 and 5.
 */
static void
test_first_choice(void)
{
	static const Edge edges[] = {{0, 2}, {0, 3}, {1, 4}, {1, 5},  {2, 6},  {6, 7},
								 {7, 5}, {3, 8}, {3, 9}, {5, 10}, {5, 11}, {5, 12}};
	static const struct
	{
		DiscoverStrategy strategy;
		DiscoverRank rank_by;
		int32 first;
	} choices[] = {{DISCOVER_BALANCED, RANK_BY_DEGREE, 3},
				   {DISCOVER_UNBALANCED, RANK_BY_DEGREE, 5},
				   {DISCOVER_BALANCED, RANK_BY_ID, 4},
				   {DISCOVER_UNBALANCED, RANK_BY_ID, 2},
				   {DISCOVER_BFS, RANK_BY_DEGREE, 2}};
	int32 query[] = {0, 1};
	EdgeList list = {0};
	Graph graph;

	add_nodes(&list, 13);
	for (size_t i = 0; i < lengthof(edges); i++)
		add_edge(&list, edges[i].u, edges[i].v);
	graph = simple_graph(&list);
	for (size_t i = 0; i < lengthof(choices); i++)
	{
		Recorder recorder = {.graph = &graph, .degrees = DEGREES_ON_REQUEST};
		DiscoverOptions options = {choices[i].strategy, choices[i].rank_by, 100, 0};

		CHECK(discover(&recorder, (NodeList){query, 2}, options).size == 6, "not the only tree");
		CHECK(recorder.order[2] == choices[i].first, "case %zu chose %d", i, recorder.order[2]);
	}
}

/* One query node is a hub, and the other creeps towards it along a path. */
static void
test_hub_is_not_counted(void)
{
	int32 query[] = {0, 1020};
	EdgeList list = {0};
	Graph graph;
	Recorder recorder = {.graph = &graph, .degrees = DEGREES_ON_REQUEST};

	add_star(&list, 1001);
	add_edge(&list, 1, add_path(&list, 20));
	graph = simple_graph(&list);
	CHECK(discover(&recorder, (NodeList){query, 2}, (DiscoverOptions){.max_lookups = 100}).size ==
			  22,
		  "not the only tree");
	CHECK(recorder.counted_total <= 20, "%d degrees were fetched", recorder.counted_total);
}

static void
test_many_query_nodes(void)
{
	pg_prng_state random = seeded_random(2);
	EdgeList list = {0};
	Graph graph;
	Recorder recorder = {.graph = &graph, .degrees = DEGREES_ON_REQUEST};
	DiscoverOptions options = {.max_lookups = PG_INT32_MAX};
	NodeList query;

	add_path(&list, 50000);
	graph = simple_graph(&list);
	query = random_query(&graph, 10000, &random);
	for (; options.strategy < 4; options.strategy++)
		CHECK(discover(&recorder, query, options).size ==
				  query.nodes[query.count - 1] - query.nodes[0] + 1,
			  "strategy %d: not the only tree", options.strategy);
}

int
main(void)
{
	unit_run("every strategy gives a real tree or the true reason why not", test_every_strategy);
	unit_run("balanced search needs two look-ups a node on a scale-free graph", test_scale_free);
	unit_run("strategies and rankings choose as the paper says", test_first_choice);
	unit_run("the degrees of a hub's neighbours are not fetched", test_hub_is_not_counted);
	unit_run("ten thousand query nodes on a path", test_many_query_nodes);
	return unit_finish();
}
