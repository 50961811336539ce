/*
 * joining_tree.c
 *		A Steiner tree that depends on the graph and its ids alone.
 *
 * steiner_tree breaks ties by node number.  It is given a view that numbers nodes as it comes upon
 * them, those of one list in the order of their ids, so the index's numbers never reach it.
 */
#include "community/joining_tree.h"

#include "graph/sort.h"
#include "steiner/steiner.h"

typedef struct RenumberedView
{
	GraphView view;
	Area *area;
	IntList nodes; /* by new number */
	NodeMap numbers;
	IntList list;
} RenumberedView;

static void
number_from(RenumberedView *renumbered, int32 first)
{
	node_map_reserve(&renumbered->numbers, renumbered->nodes.count);
	for (int32 number = first; number < renumbered->nodes.count; number++)
	{
		check_interrupts_at(number);
		node_map_put(&renumbered->numbers, renumbered->nodes.items[number], number);
		int_list_add(&renumbered->list, number);
	}
}

static NodeList
renumbered_neighbors(GraphView *view, int32 number)
{
	RenumberedView *renumbered = (RenumberedView *) view;
	Area *area = renumbered->area;
	NodeList list = area->view->neighbors(area->view, renumbered->nodes.items[number]);
	int32 first = renumbered->nodes.count;

	renumbered->list.count = 0;
	for (int32 i = 0; i < list.count; i++)
	{
		int32 known = node_map_get(&renumbered->numbers, list.nodes[i]);

		check_interrupts_at(i);
		if (known != NOT_MAPPED)
			int_list_add(&renumbered->list, known);
		else if (!sorted_contains(area->avoid.nodes, area->avoid.count, list.nodes[i]))
			int_list_add(&renumbered->nodes, list.nodes[i]);
	}
	sort_nodes(renumbered->list.items, renumbered->list.count);
	sort_by_id(area->index, renumbered->nodes.items + first, renumbered->nodes.count - first);
	number_from(renumbered, first);
	return int_list_nodes(&renumbered->list);
}

static int32
renumbered_degree(GraphView *view, int32 number)
{
	RenumberedView *renumbered = (RenumberedView *) view;

	return area_node_degree(renumbered->area, renumbered->nodes.items[number]);
}

IntList
joining_tree(Area *area, NodeList query)
{
	RenumberedView renumbered = {.view = {.node_count = area->view->node_count,
										  .node_limit = area->view->node_count,
										  .neighbors = renumbered_neighbors,
										  .degree = renumbered_degree},
								 .area = area};
	IntList terminals = {0};
	IntList slots = {0};
	Tree tree;

	for (int32 i = 0; i < query.count; i++)
	{
		int_list_add(&renumbered.nodes, area->nodes[query.nodes[i]].node);
		int_list_add(&terminals, i);
	}
	number_from(&renumbered, 0);
	tree = steiner_tree(&renumbered.view, int_list_nodes(&terminals));
	for (int32 i = 0; i < tree.size; i++)
		int_list_add(&slots, area_meet(area, renumbered.nodes.items[tree.nodes[i]]));
	tree_free(&tree);
	int_list_free(&terminals);
	int_list_free(&renumbered.nodes);
	int_list_free(&renumbered.list);
	node_map_free(&renumbered.numbers);
	return slots;
}
