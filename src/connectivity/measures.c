/*
 * measures.c
 *		The subgraph that a set of nodes induces, and its measures.
 */
#include "connectivity/measures.h"

#include "connectivity/kecc.h"
#include "graph/node_map.h"
#include "graph/sort.h"

/* A list this many times longer than the set is searched, not scanned. */
#define SEARCH_RATIO 16

/* Reads each node's list once. */
Graph
induced_subgraph(GraphView *view, NodeList nodes)
{
	Graph graph = {nodes.count, NEW_ARRAY(int64, (size_t) nodes.count + 1), NEW_ARRAY(int32, 1)};
	NodeMap positions = {0};
	int64 room = 1;
	int64 count = 0;

	node_map_reserve(&positions, nodes.count);
	for (int32 i = 0; i < nodes.count; i++)
		node_map_put(&positions, nodes.nodes[i], i);
	for (int32 u = 0; u < nodes.count; u++)
	{
		NodeList list = view->neighbors(view, nodes.nodes[u]);

		smcs_check_interrupts();
		graph.offsets[u] = count;
		RESERVE(graph.neighbors, room, count + list.count);
		if (list.count / SEARCH_RATIO > nodes.count)
		{
			for (int32 v = 0; v < nodes.count; v++)
				if (sorted_contains(list.nodes, list.count, nodes.nodes[v]))
					graph.neighbors[count++] = v;
			continue;
		}
		for (int32 i = 0; i < list.count; i++)
		{
			int32 v = node_map_get(&positions, list.nodes[i]);

			if (v != NOT_MAPPED)
				graph.neighbors[count++] = v;
		}
	}
	graph.offsets[nodes.count] = count;
	node_map_free(&positions);
	return graph;
}

static bool
is_k_edge_connected(const Graph *graph, int32 k)
{
	int32 *label = NEW_ARRAY(int32, graph->node_count);
	int32 alike = 1;

	kecc_label(graph, k, label);
	while (alike < graph->node_count && label[alike] == label[0])
		alike++;
	smcs_free(label);
	return alike == graph->node_count;
}

int32
least_degree(const Graph *graph)
{
	int32 least = graph->node_count > 0 ? PG_INT32_MAX : 0;

	for (int32 node = 0; node < graph->node_count; node++)
		least = Min(least, graph_neighbors(graph, node).count);
	return least;
}

/*
 * The least degree is an upper bound and most often the answer, so it is tried before bisecting:
 * one component computation as a rule, and a logarithmic number at most.
 */
int32
edge_connectivity(const Graph *graph)
{
	int32 low = 0;
	int32 high = least_degree(graph);

	if (degree_is_connectivity(high, graph->node_count))
		return high;
	for (int32 k = high; low < high; k = low + (high - low + 1) / 2)
	{
		if (is_k_edge_connected(graph, k))
			low = k;
		else
			high = k - 1;
	}
	return low;
}
