/*
 * reach.c
 *		Rules out query nodes that are too far apart, without finding the paths between them.
 *
 * In a grid or a road map, joining distant nodes reads most of the graph, while a ball of the
 * radius that max_size allows is small.  In a social graph it is the other way round.  So each gets
 * an allowance of lists to read.  The tree comes first, as its size is worth telling.
 */
#include "smallest/reach.h"

#include "graph/int_list.h"
#include "graph/node_map.h"
#include "steiner/steiner.h"

#define ALLOWANCE 50000

/* A view whose lists are empty once the allowance is spent. */
typedef struct MeteredView
{
	GraphView view;
	GraphView *whole;
	int64 reads;
} MeteredView;

static NodeList
metered_neighbors(GraphView *view, int32 node)
{
	MeteredView *metered = (MeteredView *) view;

	if (++metered->reads > ALLOWANCE)
		return (NodeList){0};
	return metered->whole->neighbors(metered->whole, node);
}

static int32
metered_degree(GraphView *view, int32 node)
{
	GraphView *whole = ((MeteredView *) view)->whole;

	return whole->degree(whole, node);
}

static bool
is_slow_to_join(GraphView *view, NodeList query)
{
	MeteredView metered = {.view = {.node_count = view->node_count,
									.node_limit = view->node_limit,
									.neighbors = metered_neighbors,
									.degree = metered_degree},
						   .whole = view};
	Tree tree = steiner_tree(&metered.view, query);

	tree_free(&tree);
	return metered.reads > ALLOWANCE;
}

static bool
is_outside_ball(GraphView *view, NodeList query, int32 radius)
{
	NodeMap depth = {0};
	IntList queue = {0};
	bool outside = false;

	int_list_add(&queue, query.nodes[0]);
	node_map_put(&depth, query.nodes[0], 0);
	for (int32 next = 0; next < queue.count && queue.count <= ALLOWANCE; next++)
	{
		int32 further = node_map_get(&depth, queue.items[next]) + 1;
		NodeList list;

		smcs_check_interrupts();
		if (further > radius)
			break;
		list = view->neighbors(view, queue.items[next]);
		for (int32 i = 0; i < list.count && queue.count <= ALLOWANCE; i++)
			if (node_map_get(&depth, list.nodes[i]) == NOT_MAPPED)
			{
				node_map_put(&depth, list.nodes[i], further);
				int_list_add(&queue, list.nodes[i]);
			}
	}
	for (int32 i = 0; i < query.count && queue.count <= ALLOWANCE; i++)
		outside |= node_map_get(&depth, query.nodes[i]) == NOT_MAPPED;
	node_map_free(&depth);
	int_list_free(&queue);
	return outside;
}

bool
is_beyond_reach(GraphView *view, NodeList query, int32 distance)
{
	return view->node_count > ALLOWANCE && is_slow_to_join(view, query) &&
		   is_outside_ball(view, query, distance);
}
