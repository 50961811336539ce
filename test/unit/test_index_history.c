/*
 * test_index_history.c
 *		A maintained index equals a fresh build, and brute force, after every change.
 */
#include "brute.h"
#include "graph/sort.h"
#include "model.h"
#include "unit.h"

typedef struct History
{
	int32 max_nodes;
	int32 seeds;
	int32 steps;
	bool brute_force;
} History;

static void
check_first_neighbors(GraphView *view, int32 node)
{
	IntList whole = {0};

	int_list_assign(&whole, view->neighbors(view, node));
	for (int32 count = 0; count <= whole.count; count++)
	{
		NodeList first = view->first_neighbors(view, node, count);

		CHECK(first.count >= Min(count + 1, whole.count) && first.count <= whole.count,
			  "%d of %d neighbours, for %d", first.count, whole.count, count);
		for (int32 i = 0; i < first.count; i++)
			CHECK(first.nodes[i] == whole.items[i], "another neighbour at %d", i);
	}
	int_list_free(&whole);
}

/* Every answer about one component, against the pairs' connectivities. */
static void
check_component(const Model *model, GraphIndex *index, int32 person, int32 k, const int32 *pairs)
{
	int32 deepest = graph_index_deepest(index, graph_index_find(index, model->keys[person]));
	int32 component = k == 0 ? NO_COMPONENT : graph_index_widen(index, deepest, k);
	GraphView *view = graph_index_view(index, component);
	int32 *nodes = NEW_ARRAY(int32, view->node_count);
	bool *inside = NEW_ARRAY(bool, model->size);
	int32 size = 0;

	for (int32 v = 0; v < model->size; v++)
	{
		inside[v] = k == 0 ? pairs[v * model->size + v] > 0 : pairs[person * model->size + v] >= k;
		size += inside[v];
	}
	view->list_nodes(view, nodes);
	CHECK(size == view->node_count && sort_distinct_nodes(nodes, size) == size,
		  "%d members at k = %d, not %d", view->node_count, k, size);
	for (int32 i = 0; i < size; i++)
	{
		int32 u = model_person(model, index, nodes[i]);
		int32 whole_degree = view->degree(view, nodes[i]);
		NodeList list = view->neighbors(view, nodes[i]);
		int32 degree = 0;

		CHECK(inside[u], "%d is no member at k = %d", u, k);
		for (int32 v = 0; v < model->size; v++)
		{
			whole_degree -= model_rows(model, u, v) > 0;
			if (!inside[v] || model_rows(model, u, v) == 0)
				continue;
			degree++;
			CHECK(sorted_contains(list.nodes, list.count, graph_index_find(index, model->keys[v])),
				  "the view at k = %d lacks %d-%d", k, u, v);
		}
		CHECK(list.count == degree && whole_degree == 0, "%d has the wrong degree", u);
		check_first_neighbors(view, nodes[i]);
	}
	graph_index_view_free(view);
}

static void
check_by_brute_force(Model *model, GraphIndex *index)
{
	Graph graph = model_graph(model);
	int32 *pairs = brute_pair_connectivities(&graph);
	int32 u = random_between(&model->random, 0, model->size - 1);
	int32 nodes[3] = {graph_index_find(index, model->keys[u])};
	int32 previous = u;
	int32 highest = 0;

	for (int32 v = 0; v < model->size; v++)
	{
		int32 expected = Min(pairs[u * model->size + v], pairs[u * model->size + previous]);
		int32 common;

		highest = Max(highest, pairs[v * model->size + v]);
		nodes[1] = graph_index_find(index, model->keys[v]);
		nodes[2] = graph_index_find(index, model->keys[previous]);
		CHECK((nodes[1] == NO_NODE) == (graph_neighbors(&graph, v).count == 0), "finding %d", v);
		if (nodes[0] == NO_NODE || nodes[1] == NO_NODE)
			continue;
		common = graph_index_common_component(index, nodes, 3);
		CHECK((common == NO_COMPONENT ? 0 : graph_index_component(index, common).connectivity) ==
				  expected,
			  "sc(%d, %d, %d) is not %d", u, v, previous, expected);
		CHECK(graph_index_edge_rows(index, nodes[0], nodes[1]) == model_rows(model, u, v),
			  "the rows of %d-%d", u, v);
		previous = v;
	}
	CHECK(graph_index_summary(index).max_connectivity == highest, "the highest is not %d", highest);
	for (int32 k = 0; nodes[0] != NO_NODE && k <= pairs[u * model->size + u]; k++)
		check_component(model, index, u, k, pairs);
}

/* Phases of growth and decay; the index is now and then stored, and opened with a tiny cache. */
static void
run_history(const History *history, uint64 seed)
{
	EdgeList edges = shape_edges(seed, history->max_nodes);
	Model model = model_create(&edges, 3, seed);
	GraphIndex *index = model_build(&model);
	PageStore store = {0};
	double removal = 0.5;

	for (int32 step = 0; step <= history->steps; step++)
	{
		const char *problems = model_problems(&model, index);

		CHECK(problems[0] == '\0', "seed %d, step %d: %s", (int) seed, step, problems);
		if (history->brute_force)
			check_by_brute_force(&model, index);
		if (random_between(&model.random, 0, 15) == 0)
		{
			page_store_save(&store, index);
			index = page_store_open(&store);
			graph_index_limit_cache(index,
									(int64) random_between(&model.random, 0, 12) * PAGE_BYTES);
		}
		if (step % 20 == 0)
			removal = pg_prng_double(&model.random);
		model_apply(&model, index, model_pick_change(&model, removal));
	}
	unit_reset();
}

/* SMCS_TEST_SCALE multiplies the number of seeds. */
static void
run_histories(History history)
{
	const char *scale = getenv("SMCS_TEST_SCALE");

	for (int64 seed = 0; seed < history.seeds * (scale ? strtol(scale, NULL, 10) : 1); seed++)
		run_history(&history, seed);
}

static void
test_tiny(void)
{
	run_histories((History){.max_nodes = 9, .seeds = 50, .steps = 80, .brute_force = true});
}

static void
test_small(void)
{
	run_histories((History){.max_nodes = 28, .seeds = 40, .steps = 40, .brute_force = true});
}

static void
test_medium(void)
{
	run_histories((History){.max_nodes = 150, .seeds = 40, .steps = 40});
}

/* Lists long enough to be searched in their pages, with late nodes and strays in them. */
static void
test_long_lists(void)
{
	EdgeList edges = {0};
	Model model;
	GraphIndex *index;
	Graph graph;
	int32 *pairs;

	add_bipartite(&edges, 3, 135);
	add_clique(&edges, 6);
	for (int32 i = 0; i < 6; i++)
		add_edge(&edges, 0, 138 + i);
	model = model_create(&edges, 2, 1);
	index = model_build(&model);
	for (int32 hub = 0; hub < 3; hub++)
		model_apply(&model, index, (RowChange){hub, 144, 1});
	model_apply(&model, index, (RowChange){0, 145, 1});
	model_apply(&model, index, (RowChange){1, 50, -model_rows(&model, 1, 50)});
	graph = model_graph(&model);
	pairs = brute_pair_connectivities(&graph);
	for (int32 k = 0; k <= 6; k++)
		check_component(&model, index, 0, k, pairs);
}

/* From nothing to a clique and back, which also makes both hash tables grow. */
static void
test_fill_and_empty(void)
{
	EdgeList none = {0};
	Model model = model_create(&none, 24, 2);
	GraphIndex *index = model_build(&model);

	for (int32 rows = 3; rows >= -3; rows -= 6)
	{
		for (int32 u = 0; u < model.size; u++)
			for (int32 v = 0; v < u; v++)
			{
				model_apply(&model, index, (RowChange){u, v, rows});
				CHECK(model_problems(&model, index)[0] == '\0', "%d rows for %d-%d", rows, u, v);
			}
		CHECK(graph_index_summary(index).max_connectivity == (rows > 0 ? 23 : 0), "the highest");
		CHECK(graph_index_summary(index).node_count == (rows > 0 ? 24 : 0), "the number of nodes");
	}
}

int
main(void)
{
	unit_run("histories on tiny graphs equal brute force", test_tiny);
	unit_run("histories on small graphs equal brute force", test_small);
	unit_run("histories on larger graphs equal a fresh build", test_medium);
	unit_run("views of long lists after changes", test_long_lists);
	unit_run("an empty index grows to a clique and back", test_fill_and_empty);
	return unit_finish();
}
