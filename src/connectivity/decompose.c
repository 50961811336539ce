/*
 * decompose.c
 *		The hierarchy of k-edge-connected components, level by level.
 */
#include "connectivity/decompose.h"

#include "connectivity/kecc.h"

Hierarchy
decompose(const Graph *graph)
{
	int32 n = graph->node_count;
	Hierarchy result = {0, NEW_ARRAY(int32, n), NEW_ARRAY(int32, n), NEW_ARRAY(int32, n)};
	Edge *edges = NEW_ARRAY(Edge, graph->offsets[n] / 2);
	int32 *label = NEW_ARRAY(int32, n);
	int32 *size = NEW_ARRAY(int32, n);
	int32 *component_size = NEW_ARRAY(int32, n);
	int64 count = 0;

	for (int32 u = 0; u < n; u++)
	{
		result.deepest[u] = NO_COMPONENT;
		for (int64 i = graph->offsets[u]; i < graph->offsets[u + 1]; i++)
			if (u < graph->neighbors[i])
				edges[count++] = (Edge){u, graph->neighbors[i]};
	}
	for (int32 k = 1; count > 0; k++)
	{
		Graph level = graph_from_edges(n, edges, count);
		int64 kept = 0;

		kecc_label(&level, k, label);
		graph_free(&level);
		memset(size, 0, n * sizeof(int32));
		for (int32 u = 0; u < n; u++)
			size[label[u]]++;
		for (int32 u = 0; u < n; u++)
		{
			int32 above = result.deepest[u];

			if (size[u] < 2)
				continue;
			if (above == NO_COMPONENT || component_size[above] != size[u])
			{
				result.deepest[u] = result.component_count++;
				result.parent[result.deepest[u]] = above;
				component_size[result.deepest[u]] = size[u];
			}
			result.connectivity[result.deepest[u]] = k;
		}
		for (int32 u = 0; u < n; u++)
			result.deepest[u] = result.deepest[label[u]];
		for (int64 i = 0; i < count; i++)
			if (label[edges[i].u] == label[edges[i].v])
				edges[kept++] = edges[i];
		count = kept;
	}
	smcs_free(edges);
	smcs_free(label);
	smcs_free(size);
	smcs_free(component_size);
	return result;
}

void
hierarchy_free(Hierarchy *hierarchy)
{
	smcs_free(hierarchy->parent);
	smcs_free(hierarchy->connectivity);
	smcs_free(hierarchy->deepest);
	*hierarchy = (Hierarchy){0};
}
