/*
 * build.c
 *		Turns a graph into a GraphIndex.
 *
 * Once the nodes are in hierarchy order, the arrays in hand are nearly the stored ones, and become
 * pages where they lie.  Only the hash tables, the component records, the ranks and the edge
 * levels are new.
 */
#include "index/format.h"
#include "index/renumber.h"

#include "graph/loop.h"

/* Sets sizes and links.  Components are in preorder, so going backwards children come first. */
static void
link_records(ComponentRecord *records, const Hierarchy *hierarchy, int32 node_count)
{
	for (int32 component = 0; component < hierarchy->component_count; component++)
	{
		check_interrupts_at(component);
		records[component] =
			empty_record(hierarchy->parent[component], hierarchy->connectivity[component]);
	}
	for (int32 node = 0; node < node_count; node++)
	{
		check_interrupts_at(node);
		records[hierarchy->deepest[node]].size++;
	}
	for (int32 component = hierarchy->component_count - 1; component >= 0; component--)
	{
		ComponentRecord *record = &records[component];
		ComponentRecord *parent;

		check_interrupts_at(component);
		if (record->parent == NO_COMPONENT)
			continue;
		parent = &records[record->parent];
		parent->size += record->size;
		record->next_sibling = parent->first_child;
		if (parent->first_child != NO_COMPONENT)
			records[parent->first_child].previous_sibling = component;
		parent->first_child = component;
	}
}

/* Each child takes the front of what is left of its parent's range; the rest is the home range. */
static void
assign_ranges(ComponentRecord *records, int32 count)
{
	int32 next_root_start = 0;

	for (int32 component = 0; component < count; component++)
	{
		ComponentRecord *record = &records[component];
		ComponentRecord *parent = record->parent == NO_COMPONENT ? NULL : &records[record->parent];
		int32 *start = parent == NULL ? &next_root_start : &parent->home_start;

		check_interrupts_at(component);
		record->extent = (Extent){*start, *start + record->size, false};
		record->solid = extent_range(record->extent);
		record->home_start = record->extent.low;
		record->home_end = record->extent.high;
		*start += record->size;
		if (parent != NULL)
			record->jump = parent->first_child == component ? parent->jump : record->parent;
	}
}

static void
build_tree(GraphIndex *index, const Hierarchy *hierarchy, const Graph *graph)
{
	int32 node_count = graph->node_count;
	int32 count = hierarchy->component_count;
	ComponentRecord *records = NEW_ARRAY(ComponentRecord, count);
	int32 highest = 0;
	int32 *levels;

	link_records(records, hierarchy, node_count);
	assign_ranges(records, count);
	ranks_build(index, graph, records, count);
	for (int32 component = 0; component < count; component++)
		highest = Max(highest, hierarchy->connectivity[component]);
	levels = NEW_ZEROED(int32, highest + 1);
	for (int32 component = 0; component < count; component++)
		levels[hierarchy->connectivity[component]]++;

	index->header.max_connectivity = highest;
	edge_levels_build(index, graph, records, count);
	pages_adopt(index->pages, ARRAY_LEVELS, levels, (highest + 1) * (int64) sizeof(int32));
	pages_adopt(index->pages, ARRAY_COMPONENTS, records, count * (int64) sizeof(ComponentRecord));
	pages_adopt(index->pages, ARRAY_PLACES, hierarchy->deepest, node_count * (int64) sizeof(int32));
}

GraphIndex *
graph_index_build(KeyedGraph *graph)
{
	int32 node_count = graph->graph.node_count;
	Hierarchy hierarchy = decompose(&graph->graph);
	GraphIndex *index = graph_index_create((IndexHeader){.kind = graph->keys.kind,
														 .node_count = node_count,
														 .built_nodes = node_count,
														 .free_stray = NO_STRAY,
														 .free_component = NO_COMPONENT},
										   (PageSource){0});

	renumber_by_hierarchy(graph, &hierarchy);
	build_tree(index, &hierarchy, &graph->graph);
	smcs_free(hierarchy.parent);
	smcs_free(hierarchy.connectivity);
	keys_build(index, graph->keys, node_count);
	edges_build(index, graph);
	*graph = (KeyedGraph){0};
	return index;
}
