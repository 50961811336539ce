/*
 * view.c
 *		Reading the start of a list, and the view of a graph that is in adjacency arrays.
 */
#include "graph/view.h"

typedef struct ArrayView
{
	GraphView view;
	const Graph *graph;
} ArrayView;

NodeList
view_neighbors_to(GraphView *view, int32 node, int32 count, int32 bound)
{
	while (view->first_neighbors != NULL && count < view->node_count)
	{
		NodeList list = view->first_neighbors(view, node, count);

		if (list.count <= count || list.nodes[list.count - 1] >= bound)
			return list;
		count = (int32) Min(2 * (int64) list.count, view->node_count);
	}
	return view->neighbors(view, node);
}

static NodeList
array_neighbors(GraphView *view, int32 node)
{
	return graph_neighbors(((ArrayView *) view)->graph, node);
}

static int32
array_degree(GraphView *view, int32 node)
{
	return array_neighbors(view, node).count;
}

static void
array_list_nodes(GraphView *view, int32 *nodes)
{
	for (int32 node = 0; node < view->node_count; node++)
		nodes[node] = node;
}

GraphView *
graph_view(const Graph *graph)
{
	ArrayView *array = NEW_ARRAY(ArrayView, 1);

	array->view = (GraphView){.node_count = graph->node_count,
							  .node_limit = graph->node_count,
							  .neighbors = array_neighbors,
							  .degree = array_degree,
							  .list_nodes = array_list_nodes};
	array->graph = graph;
	return &array->view;
}
