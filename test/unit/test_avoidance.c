/*
 * test_avoidance.c
 *		The connectivity without avoided nodes, by trials and by a decomposition, and its cost.
 */
#include "unit.h"

#include "asking.h"
#include "connectivity/kecc.h"
#include "graph/sort.h"
#include "minimal/avoidance.h"
#include "shapes.h"

/* The multiples of `period` are avoided, but for the query nodes. */
typedef struct Question
{
	int32 query[2];
	int32 period;
} Question;

static bool
is_avoided(Question question, int32 node)
{
	return node % question.period == 0 && node != question.query[0] && node != question.query[1];
}

static int32
true_connectivity(const EdgeList *list, Question question)
{
	int32 *label = NEW_ARRAY(int32, list->node_count);
	EdgeList rest = {.node_count = list->node_count};
	Graph graph;
	int32 k = 0;

	for (int64 i = 0; i < list->count; i++)
		if (!is_avoided(question, list->edges[i].u) && !is_avoided(question, list->edges[i].v))
			add_edge(&rest, list->edges[i].u, list->edges[i].v);
	graph = simple_graph(&rest);
	do
		kecc_label(&graph, ++k, label);
	while (label[question.query[0]] == label[question.query[1]]);
	return k - 1;
}

static int32
found_connectivity(const EdgeList *list, Question question, Budget *budget)
{
	Graph graph = simple_graph(list);
	GraphIndex *index = index_of_graph(&graph);
	IntList avoid = {0};
	int32 query[2];
	int32 component;

	for (int32 node = 0; node < graph.node_count; node++)
		if (is_avoided(question, node) && graph_neighbors(&graph, node).count > 0)
			int_list_add(&avoid, graph_index_find(index, (NodeKey){.integer = node}));
	for (int32 i = 0; i < 2; i++)
		query[i] = graph_index_find(index, (NodeKey){.integer = question.query[i]});
	sort_nodes(query, 2);
	sort_nodes(avoid.items, avoid.count);
	component = graph_index_common_component(index, query, 2);
	if (component == NO_COMPONENT)
		return 0;
	return connectivity_without(index, component,
								graph_index_component(index, component).connectivity,
								(NodeList){query, 2}, int_list_nodes(&avoid), budget);
}

/* A separate clique gives the trials more steps, and changes nothing else. */
static void
both_ways_are_exact(void)
{
	for (int seed = 0; seed < 400; seed++)
	{
		pg_prng_state random = seeded_random(seed);
		EdgeList list = shape_edges(seed, 60);
		Question question = {.period = random_between(&random, 2, 12)};
		int32 truth;

		if (list.count < 2 || list.edges[0].u == list.edges[seed % 2].v)
			continue;
		question.query[0] = list.edges[0].u;
		question.query[1] = list.edges[seed % 2].v;
		truth = true_connectivity(&list, question);
		CHECK(found_connectivity(&list, question, new_budget()) == truth, "seed %d", seed);
		add_clique(&list, 150);
		CHECK(found_connectivity(&list, question, new_budget()) == truth, "seed %d, padded", seed);
		unit_reset();
	}
}

static void
a_deep_drop_is_cheap(void)
{
	pg_prng_state random = seeded_random(1);
	Question question = {{1, 2}, 4};
	Budget *budget = new_budget();
	EdgeList list = {0};

	add_random(&list, 300, 20000, &random);
	CHECK(found_connectivity(&list, question, budget) == true_connectivity(&list, question),
		  "wrong connectivity");
	CHECK(budget->spent > list.count && budget->spent < 120 * list.count, INT64_FORMAT " steps",
		  budget->spent);
}

int
main(void)
{
	unit_run("trials and the decomposition are exact", both_ways_are_exact);
	unit_run("a deep drop is charged, and takes few steps", a_deep_drop_is_cheap);
	return unit_finish();
}
