/*
 * labels.c
 *		The exact test: k-edge-connected sets among the units of a region that have been read.
 */
#include "update/labels.h"

#include "connectivity/kecc.h"

int32 *
region_label(Region *region, UnitTest takes_part, int32 k)
{
	Edge *edges = NULL;
	int64 count = 0;
	int64 room = 0;
	int32 *labels = NULL;

	for (int32 unit = 0; unit < region->unit_count && region->budget >= 0; unit++)
	{
		smcs_check_interrupts();
		region->budget -= LABEL_WORK_PER_UNIT;
		if (!region->units[unit].is_expanded || !takes_part(&region->units[unit]))
			continue;
		FOR_EACH_ARC(at, region, unit)
		{
			const Arc *arc = &region->arcs[at];

			if (!takes_part(&region->units[arc->to]) || !stands_for_edge(region, arc))
				continue;
			RESERVE(edges, room, count + 1);
			edges[count++] = (Edge){unit, arc->to};
			region->budget -= LABEL_WORK_PER_EDGE;
		}
	}
	if (region->budget >= 0)
	{
		Graph graph = graph_from_edges(region->unit_count, edges, count);

		labels = NEW_ARRAY(int32, region->unit_count);
		kecc_label(&graph, k, labels);
		graph_free(&graph);
	}
	smcs_free(edges);
	return labels;
}

int32 *
region_label_joining(Region *region, UnitTest takes_part, const int32 *ends)
{
	int32 *labels = region_label(region, takes_part, region->k + 1);

	if (labels == NULL || labels[ends[0]] == labels[ends[1]])
		return labels;
	smcs_free(labels);
	return NULL;
}
