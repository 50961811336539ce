/*
 * search_space.c
 *		The part of the graph in which a query's answers of some connectivity lie.
 */
#include "minimal/search_space.h"

#include "graph/sort.h"
#include "exact/vicinity.h"

typedef struct FilteredView
{
	GraphView view;
	GraphView *whole;
	IntList hidden; /* ascending */
	int32 *list;
	int32 room;
} FilteredView;

/* Copies ascending nodes but for the hidden ones, a stretch at a time: hubs' lists are long. */
static int32
copy_visible(const FilteredView *filtered, NodeList nodes, int32 *visible)
{
	NodeList hidden = int_list_nodes(&filtered->hidden);
	int32 count = 0;

	for (int32 next = 0; next < nodes.count;)
	{
		int32 stop = lower_bound(hidden.nodes, hidden.count, nodes.nodes[next]);
		int32 stretch = nodes.count - next;

		smcs_check_interrupts();
		if (stop < hidden.count)
			stretch = lower_bound(nodes.nodes + next, stretch, hidden.nodes[stop]);
		memcpy(visible + count, nodes.nodes + next, stretch * sizeof(int32));
		count += stretch;
		next += Max(stretch, 1);
	}
	return count;
}

static NodeList
filtered_first_neighbors(GraphView *view, int32 node, int32 count)
{
	FilteredView *filtered = (FilteredView *) view;
	NodeList list = view_neighbors_to(filtered->whole, node, count + filtered->hidden.count, 0);

	RESERVE(filtered->list, filtered->room, list.count + 1);
	return (NodeList){filtered->list, copy_visible(filtered, list, filtered->list)};
}

static NodeList
filtered_neighbors(GraphView *view, int32 node)
{
	return filtered_first_neighbors(view, node, view->node_count);
}

static int32
filtered_degree(GraphView *view, int32 node)
{
	GraphView *whole = ((FilteredView *) view)->whole;

	return whole->degree(whole, node);
}

static void
filtered_list_nodes(GraphView *view, int32 *nodes)
{
	FilteredView *filtered = (FilteredView *) view;
	GraphView *whole = filtered->whole;
	int32 *all = NEW_ARRAY(int32, whole->node_count);

	whole->list_nodes(whole, all);
	sort_nodes(all, whole->node_count);
	copy_visible(filtered, (NodeList){all, whole->node_count}, nodes);
	smcs_free(all);
}

/* Whether a node shares a k-edge-connected component with `component`, which is a widest one. */
static bool
is_inside(GraphIndex *index, int32 component, int32 k, int32 node)
{
	int32 deepest = graph_index_deepest(index, node);

	return deepest != NO_COMPONENT && graph_index_component(index, deepest).connectivity >= k &&
		   graph_index_widen(index, deepest, k) == component;
}

SearchSpace
search_space_open(GraphIndex *index, int32 component, int32 k, NodeList avoid)
{
	int32 widest = graph_index_widen(index, component, k);
	GraphView *whole = graph_index_view(index, widest);
	IntList hidden = {0};
	FilteredView *filtered;

	for (int32 i = 0; i < avoid.count; i++)
	{
		smcs_check_interrupts();
		if (is_inside(index, widest, k, avoid.nodes[i]))
			int_list_add(&hidden, avoid.nodes[i]);
	}
	if (hidden.count == 0)
		return (SearchSpace){whole, whole};
	filtered = NEW_ARRAY(FilteredView, 1);
	*filtered = (FilteredView){.view = {.node_count = whole->node_count - hidden.count,
										.node_limit = whole->node_limit,
										.neighbors = filtered_neighbors,
										.first_neighbors = filtered_first_neighbors,
										.degree = filtered_degree,
										.list_nodes = filtered_list_nodes},
							   .whole = whole,
							   .hidden = hidden};
	return (SearchSpace){&filtered->view, whole};
}

void
search_space_close(SearchSpace *space)
{
	if (space->view != space->whole)
	{
		FilteredView *filtered = (FilteredView *) space->view;

		int_list_free(&filtered->hidden);
		smcs_free(filtered->list);
		smcs_free(filtered);
	}
	graph_index_view_free(space->whole);
}
