/*
 * avoidance.c
 *		The connectivity that the query nodes keep without some avoided nodes.
 *
 * Connectivities are tried from the top, as the drop is small as a rule, each by growing a set
 * around the query nodes.  That mostly stays near them.  Once the trials have taken a good part of
 * a build's time, one decomposition settles the rest.  That halves the worst time in sparse graphs.
 */
#include "minimal/avoidance.h"

#include "connectivity/decompose.h"
#include "connectivity/measures.h"
#include "graph/sort.h"
#include "minimal/greedy_growth.h"
#include "minimal/search_space.h"

/* All trials get this many steps for each edge of the graph. */
#define TRIAL_WORK 32

/* What a decomposition costs for each end of an edge, in steps. */
#define DECOMPOSITION_WORK 32

/* False says nothing if the budget is spent. */
static bool
can_reach(SearchSpace space, int32 k, NodeList query, Budget *budget)
{
	Vicinity *vicinity;
	bool reached;

	if (space.view == space.whole)
		return true;
	vicinity = vicinity_create(space.view, query, list_limit_for(k), budget);
	reached = can_grow_answer(vicinity, k);
	vicinity_free(vicinity);
	return reached;
}

static int32
connectivity_in(GraphView *view, NodeList query, Budget *budget)
{
	int32 *nodes = NEW_ARRAY(int32, view->node_count);
	int32 common = NO_COMPONENT;
	int32 connectivity;
	Hierarchy hierarchy;
	Graph graph;

	view->list_nodes(view, nodes);
	sort_nodes(nodes, view->node_count);
	graph = induced_subgraph(view, (NodeList){nodes, view->node_count});
	hierarchy = decompose(&graph);
	budget->spent += DECOMPOSITION_WORK * graph.offsets[graph.node_count];
	for (int32 i = 0; i < query.count; i++)
	{
		int32 other = hierarchy.deepest[lower_bound(nodes, view->node_count, query.nodes[i])];

		smcs_check_interrupts();
		while (i > 0 && common != other && common != NO_COMPONENT && other != NO_COMPONENT)
			if (hierarchy.connectivity[common] > hierarchy.connectivity[other])
				common = hierarchy.parent[common];
			else
				other = hierarchy.parent[other];
		common = i == 0 || common == other ? other : NO_COMPONENT;
	}
	connectivity = common == NO_COMPONENT ? 0 : hierarchy.connectivity[common];
	hierarchy_free(&hierarchy);
	graph_free(&graph);
	smcs_free(nodes);
	return connectivity;
}

int32
connectivity_without(GraphIndex *index, int32 component, int32 high, NodeList query, NodeList avoid,
					 Budget *budget)
{
	int64 limit = budget_narrow(budget, TRIAL_WORK * graph_index_summary(index).edge_count);
	int32 low = 0;

	for (int64 drop = 0; low < high && !budget_is_spent(budget); drop = Min(2 * drop + 1, high))
	{
		int32 k = high - (int32) Min(drop / 2, (high - low) / 2);
		SearchSpace space = search_space_open(index, component, k, avoid);

		if (can_reach(space, k, query, budget))
			low = k;
		else if (!budget_is_spent(budget))
			high = k - 1;
		search_space_close(&space);
	}
	budget->limit = limit;
	if (low < high)
	{
		SearchSpace space = search_space_open(index, component, low + 1, avoid);
		int32 found = connectivity_in(space.view, query, budget);

		low = Max(low, Min(found, high));
		search_space_close(&space);
	}
	return low;
}
