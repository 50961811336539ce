/*
 * ears.c
 *		Closes a tree's bridges with shortest paths, on the way to a 2-edge-connected group.
 *
 * Take two query nodes with bridges between them, as far apart in the set as two sweeps can find.
 * An ear is a shortest path between them that uses none of those bridges, and so puts them all on
 * cycles.  Where cycles are long, a search from both ends reads far fewer lists than growing the
 * set until it happens to close, and finds shorter ones.
 * In a grid with holes, answers are a sixth smaller for it.
 */
#include "minimal/ears.h"

#include "connectivity/kecc.h"
#include "steiner/steiner.h"

/* Each ear costs a pass over the set. */
#define MOST_EARS 32

/* A view without some edges of a path. */
typedef struct DetourView
{
	GraphView view;
	GraphView *whole;
	NodeMap hidden[2]; /* from a node to its neighbour before, and after */
	IntList list;
} DetourView;

static NodeList
detour_neighbors(GraphView *view, int32 node)
{
	DetourView *detour = (DetourView *) view;
	NodeList list = detour->whole->neighbors(detour->whole, node);
	int32 before = node_map_get(&detour->hidden[0], node);
	int32 after = node_map_get(&detour->hidden[1], node);

	if (before == NOT_MAPPED && after == NOT_MAPPED)
		return list;
	detour->list.count = 0;
	for (int32 i = 0; i < list.count; i++)
		if (list.nodes[i] != before && list.nodes[i] != after)
			int_list_add(&detour->list, list.nodes[i]);
	return int_list_nodes(&detour->list);
}

static int32
detour_degree(GraphView *view, int32 node)
{
	GraphView *whole = ((DetourView *) view)->whole;

	return whole->degree(whole, node);
}

/*
 * The query node furthest from `start` that has another label, or NO_NODE.  Sets the search tree.
 */
static int32
sweep(const Graph *graph, int32 query_count, const int32 *label, int32 start, int32 *parent)
{
	int32 *queue = NEW_ARRAY(int32, graph->node_count);
	int32 furthest = NO_NODE;
	int32 count = 0;

	for (int32 u = 0; u < graph->node_count; u++)
		parent[u] = NO_NODE;
	queue[count++] = parent[start] = start;
	for (int32 next = 0; next < count; next++)
	{
		int32 u = queue[next];
		NodeList list = graph_neighbors(graph, u);

		check_interrupts_at(next);
		if (u < query_count && label[u] != label[start])
			furthest = u;
		for (int32 i = 0; i < list.count; i++)
			if (parent[list.nodes[i]] == NO_NODE)
			{
				parent[list.nodes[i]] = u;
				queue[count++] = list.nodes[i];
			}
	}
	smcs_free(queue);
	return furthest;
}

/* Sets the ends of the next ear, and hides the bridges between them.  False if there are none. */
static bool
plan_ear(Vicinity *vicinity, NodeList set, DetourView *detour, int32 *ends)
{
	Graph graph = vicinity_subgraph(vicinity, set);
	int32 *label = NEW_ARRAY(int32, set.count);
	int32 *parent = NEW_ARRAY(int32, set.count);
	int32 start;
	int32 end;

	kecc_label(&graph, 2, label);
	start = sweep(&graph, vicinity->query_count, label, 0, parent);
	end = start == NO_NODE ? NO_NODE : sweep(&graph, vicinity->query_count, label, start, parent);
	if (end != NO_NODE)
	{
		ends[0] = vicinity->nodes[Min(start, end)].node;
		ends[1] = vicinity->nodes[Max(start, end)].node;
		for (int32 u = end; u != start; u = parent[u])
			if (label[u] != label[parent[u]])
			{
				int32 after = vicinity->nodes[set.nodes[u]].node;
				int32 before = vicinity->nodes[set.nodes[parent[u]]].node;

				node_map_put(&detour->hidden[0], after, before);
				node_map_put(&detour->hidden[1], before, after);
			}
	}
	smcs_free(label);
	smcs_free(parent);
	graph_free(&graph);
	return end != NO_NODE;
}

static bool
add_ear(Vicinity *vicinity, IntList *set)
{
	DetourView detour = {.view = {.node_count = vicinity->view->node_count,
								  .node_limit = vicinity->view->node_limit,
								  .neighbors = detour_neighbors,
								  .degree = detour_degree},
						 .whole = vicinity->view};
	int32 ends[2];
	TreeSearch search = {PG_INT32_MAX};
	Tree ear;
	bool found;

	if (!plan_ear(vicinity, int_list_nodes(set), &detour, ends))
		return false;
	ear = steiner_tree_within(&detour.view, (NodeList){ends, 2}, &search);
	vicinity->budget->spent += PATH_WORK * search.entries;
	found = ear.size > 0;
	vicinity_locals(vicinity, (NodeList){ear.nodes, ear.size}, &detour.list);
	append_new(set, int_list_nodes(&detour.list));
	tree_free(&ear);
	node_map_free(&detour.hidden[0]);
	node_map_free(&detour.hidden[1]);
	int_list_free(&detour.list);
	return found;
}

void
add_ears(Vicinity *vicinity, IntList *set)
{
	for (int ears = 0;
		 ears < MOST_EARS && !budget_is_spent(vicinity->budget) && add_ear(vicinity, set); ears++)
		smcs_check_interrupts();
}
