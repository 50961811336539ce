/*
 * build.c
 *		Turns a graph into a GraphIndex.
 *
 * The hierarchy gives the nodes their numbers, and then each array is made in a spool.  Those that
 * end in memory become pages where they lie, and the others' pages are read from their files.  The
 * bytes are the same whatever the memory.
 */
#include "index/format.h"
#include "index/renumber.h"

#include "graph/loop.h"

/*
 * Queries need room beside an index.  It stays in memory if it takes no more than 1 in this many of
 * the bytes there are, and else only its small arrays do.
 */
#define WHOLE_INDEX_SHARE 2
#define SMALL_ARRAYS_SHARE 16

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

/* Frees the hierarchy. */
static ComponentRecord *
build_tree(Draft *draft, Hierarchy *hierarchy)
{
	int32 node_count = draft->index->header.node_count;
	int32 count = hierarchy->component_count;
	ComponentRecord *records = NEW_ARRAY(ComponentRecord, count);
	int32 highest = 0;
	int32 *levels;

	link_records(records, hierarchy, node_count);
	assign_ranges(records, count);
	for (int32 component = 0; component < count; component++)
		highest = Max(highest, hierarchy->connectivity[component]);
	levels = NEW_ZEROED(int32, highest + 1);
	for (int32 component = 0; component < count; component++)
		levels[hierarchy->connectivity[component]]++;

	draft->index->header.max_connectivity = highest;
	draft_set_array(draft, ARRAY_LEVELS, levels, (highest + 1) * (int64) sizeof(int32));
	draft_set_array(draft, ARRAY_PLACES, hierarchy->deepest, node_count * (int64) sizeof(int32));
	smcs_free(hierarchy->parent);
	smcs_free(hierarchy->connectivity);
	return records;
}

static void
make_pages(Draft *draft)
{
	int64 room = spill_room(draft->spill);
	int64 bytes = 0;

	for (int array = 0; array < ARRAY_COUNT; array++)
		bytes += draft->arrays[array] != NULL ? spool_size(draft->arrays[array]) : 0;
	if (bytes > room / WHOLE_INDEX_SHARE)
		spill_down_to(draft->spill, room / SMALL_ARRAYS_SHARE);
	for (int array = 0; array < ARRAY_COUNT; array++)
		if (draft->arrays[array] != NULL)
			pages_adopt(draft->index->pages, array, draft->arrays[array]);
	spill_end(draft->spill);
}

GraphIndex *
graph_index_build(KeyedGraph *graph)
{
	int32 node_count = graph->graph.node_count;
	Hierarchy hierarchy = decompose_spooled(&graph->graph);
	int32 component_count = hierarchy.component_count;
	Draft draft = {graph_index_create((IndexHeader){.edge_count = graph->graph.edge_count,
													.kind = graph->keys.kind,
													.node_count = node_count,
													.built_nodes = node_count,
													.free_stray = NO_STRAY,
													.free_component = NO_COMPONENT},
									  (PageSource){0}),
				   graph->graph.spill};
	int32 *number = renumber_hierarchy(&hierarchy, node_count);
	ComponentRecord *records;
	Ranking *ranking;

	keys_build(&draft, graph->keys, number);
	rows_build(&draft, graph, number);
	records = build_tree(&draft, &hierarchy);
	ranking = ranking_begin(&draft, records, component_count);
	lists_build(&draft, &graph->graph, number, ranking);
	ranking_end(ranking, &draft);
	smcs_free(number);
	draft_set_array(&draft, ARRAY_COMPONENTS, records,
					component_count * (int64) sizeof(ComponentRecord));
	make_pages(&draft);
	*graph = (KeyedGraph){0};
	return draft.index;
}
