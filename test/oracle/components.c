/*
 * components.c
 *		Prints what the product makes of a graph, for test_decompose.py to check.
 *
 * With no arguments, reads edges and prints a line "k method id..." for each k-edge-connected
 * component: once from the renumbered hierarchy and once from kecc_label.  With a seed and a number
 * of nodes, prints the edges of that test shape.
 */
#include "unit.h"

#include "index/renumber.h"
#include "connectivity/kecc.h"
#include "loaded.h"
#include "shapes.h"
#include "tsv.h"

/* Prints the classes of two nodes or more.  Labels are below the number of nodes, or negative. */
static void
print_classes(const LoadedGraph *graph, int32 k, const char *method, const int32 *label)
{
	int32 count = graph->graph.node_count;
	EdgeList memberships = {.node_count = 2 * count};
	Graph classes;

	for (int32 node = 0; node < count; node++)
		if (label[node] >= 0)
			add_edge(&memberships, count + label[node], node);
	classes = simple_graph(&memberships);
	for (int32 i = count; i < 2 * count; i++)
	{
		NodeList members = graph_neighbors(&classes, i);

		if (members.count < 2)
			continue;
		printf("%d %s", k, method);
		for (int32 j = 0; j < members.count; j++)
			printf(" " INT64_FORMAT, graph->key_values[members.nodes[j]]);
		printf("\n");
	}
}

static void
print_components(void)
{
	LoadedGraph graph = load_collected(tsv_collect(stdin));
	Hierarchy hierarchy = decompose(&graph.graph);
	int32 *label = NEW_ARRAY(int32, graph.graph.node_count);
	int32 *number = renumber_hierarchy(&hierarchy, graph.graph.node_count);
	bool any = true;

	for (int32 k = 1; any; k++)
	{
		any = false;
		for (int32 node = 0; node < graph.graph.node_count; node++)
		{
			label[node] = NO_COMPONENT;
			for (int32 at = hierarchy.deepest[number[node]];
				 at != NO_COMPONENT && hierarchy.connectivity[at] >= k; at = hierarchy.parent[at])
				label[node] = at;
			any |= label[node] != NO_COMPONENT;
		}
		print_classes(&graph, k, "hierarchy", label);
		kecc_label(&graph.graph, k, label);
		print_classes(&graph, k, "kecc", label);
	}
}

int
main(int argc, char **argv)
{
	if (argc == 3)
	{
		EdgeList list = shape_edges(strtoull(argv[1], NULL, 10), (int32) strtol(argv[2], NULL, 10));

		for (int64 i = 0; i < list.count; i++)
			printf("%d\t%d\n", list.edges[i].u, list.edges[i].v);
	}
	else
		print_components();
	unit_reset();
	return 0;
}
