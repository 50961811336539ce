/*
 * query_component.c
 *		The k-edge-connected component that holds the query nodes within a set of nodes.
 */
#include "minimal/query_component.h"

#include "connectivity/kecc.h"
#include "connectivity/measures.h"

/* What finding the components costs for each end of an edge, in steps. */
#define KECC_WORK 8

static void
find_labels(Vicinity *vicinity, const Graph *graph, int32 k, int32 *label)
{
	kecc_label(graph, k, label);
	vicinity->budget->spent += KECC_WORK * graph->offsets[graph->node_count];
}

/* The same for the subgraph that the nodes induce, which is simple, so its degrees may tell. */
static int32 *
label_nodes(Vicinity *vicinity, NodeList nodes, int32 k)
{
	Graph graph = vicinity_subgraph(vicinity, nodes);
	int32 *label = NEW_ZEROED(int32, nodes.count);
	int32 least = least_degree(&graph);

	if (least < k || !degree_is_connectivity(least, nodes.count))
		find_labels(vicinity, &graph, k, label);
	graph_free(&graph);
	return label;
}

/* Whether a component of two or more nodes holds the query. */
static bool
holds_query(const Vicinity *vicinity, const int32 *label, int32 count)
{
	int32 size = 0;

	for (int32 node = 0; node < count; node++)
	{
		if (label[node] == label[0])
			size++;
		else if (node < vicinity->query_count)
			return false;
	}
	return size > 1;
}

bool
query_component(Vicinity *vicinity, NodeList nodes, int32 k, IntList *component)
{
	int32 *label = label_nodes(vicinity, nodes, k);
	bool found = holds_query(vicinity, label, nodes.count);

	if (found)
	{
		component->count = 0;
		for (int32 i = 0; i < nodes.count; i++)
			if (label[i] == label[0])
				int_list_add(component, nodes.nodes[i]);
	}
	smcs_free(label);
	return found;
}

bool
keep_loose(Vicinity *vicinity, int32 k, IntList *set)
{
	int32 count = set->count;
	int32 *label = label_nodes(vicinity, int_list_nodes(set), k);
	bool failed = !holds_query(vicinity, label, count);

	if (failed)
	{
		int32 *size = NEW_ZEROED(int32, count);
		int32 largest = 0;

		for (int32 i = 0; i < count; i++)
			if (++size[label[i]] > size[largest])
				largest = label[i];
		set->count = 0;
		for (int32 i = 0; i < count; i++)
			if (label[i] != largest || size[largest] == 1)
				set->items[set->count++] = set->items[i];
		smcs_free(size);
	}
	smcs_free(label);
	return failed;
}

/*
 * Contracts all other nodes into one.  Contraction makes no cut smaller, so a subgraph of the view
 * that holds the query would show in the result.
 */
bool
query_component_is_possible(Vicinity *vicinity, NodeList nodes, int32 k)
{
	Graph inside = vicinity_subgraph(vicinity, nodes);
	int32 *label = NEW_ARRAY(int32, (size_t) nodes.count + 1);
	int64 room = inside.offsets[nodes.count] / 2 + nodes.count;
	Edge *edges = NEW_ARRAY(Edge, room);
	int64 count = 0;
	Graph contracted;
	bool possible;

	for (int32 u = 0; u < nodes.count; u++)
	{
		NodeList list = graph_neighbors(&inside, u);
		const VicinityNode *node = &vicinity->nodes[nodes.nodes[u]];
		int32 most =
			is_cut_short(node) ? vicinity->view->degree(vicinity->view, node->node) : node->count;
		int32 outward = Min(most - list.count, k);

		smcs_check_interrupts();
		RESERVE(edges, room, count + list.count + outward);
		for (int32 i = 0; i < list.count; i++)
			if (u < list.nodes[i])
				edges[count++] = (Edge){u, list.nodes[i]};
		while (outward-- > 0)
			edges[count++] = (Edge){u, nodes.count};
	}
	graph_free(&inside);
	contracted = graph_from_edges(nodes.count + 1, edges, count);
	smcs_free(edges);
	find_labels(vicinity, &contracted, k, label);
	possible = holds_query(vicinity, label, contracted.node_count);
	graph_free(&contracted);
	smcs_free(label);
	return possible;
}
