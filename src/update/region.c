/*
 * region.c
 *		Reads a component, with its children contracted, one unit at a time.
 *
 * Two units have few edges between them, or they would be one child, so parallel edges stay
 * separate arcs.  The arrays serve one change after another.
 */
#include "update/region.h"

#include "connectivity/kecc.h"

/* In by_part: a component that is not under the region's. */
#define OUTSIDE (-2)

/* Work in the budget's units */
#define FETCH_WORK 600
#define LIST_WORK 8
#define UNIT_WORK 2
#define ARCS_SKIPPED_PER_WORK 8
#define LABEL_WORK_PER_EDGE 12
#define LABEL_WORK_PER_UNIT 2

/* Memory, with what the searches and kecc_label add, and room to grow */
#define BYTES_PER_UNIT 200
#define BYTES_PER_ARC 48

/* A larger map would scatter a small change's entries over more than the processor's cache. */
#define KEPT_MAP_ROOM 16384

Region
region_create(GraphIndex *index, int64 budget, int64 memory)
{
	return (Region){.index = index,
					.budget = budget,
					.memory = memory,
					.fetches_charged = index->pages->fetch_count};
}

void
region_free(Region *region)
{
	smcs_free(region->units);
	smcs_free(region->arcs);
	node_map_free(&region->by_part);
	int_list_free(&region->mapped);
	int_list_free(&region->neighbors);
	smcs_free(region->new_edges);
}

void
region_charge(Region *region, int64 work)
{
	int64 fetches = region->index->pages->fetch_count;

	region->budget -= work + (fetches - region->fetches_charged) * FETCH_WORK;
	region->fetches_charged = fetches;
}

static inline int32
add_unit(Region *region, Part part)
{
	RESERVE(region->units, region->unit_room, region->unit_count + 1);
	region->units[region->unit_count] =
		(Unit){.part = part, .first_arc = NO_ARC, .arc_end = NO_ARC};
	region->budget -= UNIT_WORK;
	return region->unit_count++;
}

static void
map_component(Region *region, int32 component, int32 unit)
{
	node_map_put(&region->by_part, COMPONENT_PART(component), unit);
	int_list_add(&region->mapped, COMPONENT_PART(component));
}

/* Takes time in the number of entries, not in the room. */
static void
empty_map(Region *region)
{
	NodeMap *map = &region->by_part;
	int32 *keys = region->mapped.items;

	if (map->room > KEPT_MAP_ROOM)
		node_map_free(map);
	else
	{
		/* A freed entry would hide those after it, so all are found first. */
		for (int32 i = 0; i < region->mapped.count; i++)
			keys[i] = (int32) (node_map_probe(map, keys[i]) - map->entries);
		for (int32 i = 0; i < region->mapped.count; i++)
			map->entries[keys[i]] = (NodeMapEntry){FREE_ENTRY, NOT_MAPPED};
		map->count = 0;
	}
	region->mapped.count = 0;
}

void
region_open(Region *region, int32 component)
{
	GraphIndex *index = region->index;
	int32 largest;

	empty_map(region);
	region->unit_count = region->arc_count = 0;
	region->component = component;
	region->record = read_component(index, component);
	region->k = region->record.connectivity;
	region->anchor = NO_UNIT;
	region->anchor_range = (NodeRange){0, 0};
	largest = region->record.first_child;
	if (largest != NO_COMPONENT)
	{
		read_ancestor(index, component, read_component(index, largest).connectivity);
		region->anchor = add_unit(region, COMPONENT_PART(largest));
		region->anchor_range = part_solid(index, COMPONENT_PART(largest));
		map_component(region, largest, region->anchor);
	}
}

static void
add_child(Region *region, int32 child, int32 size)
{
	map_component(region, child, add_unit(region, COMPONENT_PART(child)));

	/* Changes can leave a small child first.  Relinking gives the next change a better anchor. */
	if (region->anchor != NO_UNIT &&
		size > part_size(region->index, region->units[region->anchor].part))
		tree_attach(region->index, COMPONENT_PART(child), region->component);
}

/* The unit that holds a component other than the region's, or OUTSIDE.  Remembers the way up. */
static int32
unit_above(Region *region, int32 component)
{
	int32 connectivity = PG_INT32_MAX;
	int32 top = component;
	int32 unit;

	while ((unit = node_map_get(&region->by_part, COMPONENT_PART(top))) == NOT_MAPPED)
	{
		ComponentRecord record = read_ancestor(region->index, top, connectivity);

		region->budget -= 4;
		connectivity = record.connectivity;
		if (record.parent == region->component)
			add_child(region, top, record.size);
		else if (record.parent == NO_COMPONENT || connectivity <= region->k)
			map_component(region, top, OUTSIDE);
		else
			top = record.parent;
	}
	for (; component != top; component = read_record(region->index, component).parent)
		map_component(region, component, unit);
	return unit;
}

static pg_attribute_always_inline int32
find_unit(Region *region, int32 node)
{
	int32 deepest = read_deepest(region->index, node);
	int32 *unit;

	if (deepest != region->component)
	{
		int32 known;

		expect_sound(deepest >= 0, "an edge is in no component");
		known = node_map_get(&region->by_part, COMPONENT_PART(deepest));
		return known != NOT_MAPPED ? known : unit_above(region, deepest);
	}
	unit = node_map_slot(&region->by_part, node);
	if (*unit == NOT_MAPPED)
	{
		*unit = add_unit(region, node);
		int_list_add(&region->mapped, node);
	}
	return *unit;
}

int32
region_unit(Region *region, int32 node)
{
	int32 unit = find_unit(region, node);

	expect_sound(unit != OUTSIDE, "a node is outside a component that holds it");
	return unit;
}

static void
read_edges_of(void *context, int32 node)
{
	Region *region = context;
	NodeRange own = region->expanding_range;
	int32 from = region->expanding;
	int64 looked_up = 0;
	NodeList list;

	if (region->budget < 0)
		return;
	smcs_check_interrupts();
	edges_read(region->index, node, region->record.extent, &region->neighbors);
	list = int_list_nodes(&region->neighbors);
	if ((int64) region->unit_count * BYTES_PER_UNIT +
				((int64) region->arc_count + list.count) * BYTES_PER_ARC >
			region->memory ||
		list.count > PG_INT32_MAX - region->arc_count)
	{
		region->budget = -1;
		return;
	}
	RESERVE(region->arcs, region->arc_room, region->arc_count + list.count);
	for (int32 i = 0; i < list.count; i++)
	{
		int32 neighbor = list.nodes[i];
		int32 to = region->anchor;

		if (in_range(own, neighbor))
			continue;
		if (!in_range(region->anchor_range, neighbor))
		{
			check_interrupts_at(++looked_up);
			to = find_unit(region, neighbor);
		}
		if (to != OUTSIDE && to != from)
			region->arcs[region->arc_count++] = (Arc){from, to, {node, neighbor}};
	}
	region_charge(region, LIST_WORK + looked_up + list.count / ARCS_SKIPPED_PER_WORK);
}

int64
reading_cost(const ComponentRecord *record)
{
	return (int64) record->size * (LIST_WORK + record->connectivity);
}

int64
region_expansion_cost(Region *region, int32 unit)
{
	Part part = region->units[unit].part;
	ComponentRecord record;

	if (is_expanded(region, unit))
		return 0;
	if (IS_NODE(part))
		return LIST_WORK + read_list(region->index, part).degree;
	record = read_component(region->index, PART_COMPONENT(part));
	return reading_cost(&record);
}

void
region_expand(Region *region, int32 unit)
{
	Part part = region->units[unit].part;
	int32 first = region->arc_count;

	if (is_expanded(region, unit))
		return;
	region->expanding = unit;
	region->expanding_range = part_solid(region->index, part);
	if (IS_NODE(part))
		read_edges_of(region, part);
	else
		graph_index_visit_members(region->index, PART_COMPONENT(part), read_edges_of, region);
	region->units[unit].first_arc = first;
	region->units[unit].arc_end = region->arc_count;
}

int32 *
region_label(Region *region, UnitTest takes_part, int32 k)
{
	Edge *edges = NULL;
	int64 count = 0;
	int64 room = 0;
	int32 *labels = NULL;

	for (int32 i = 0; i < region->arc_count; i++)
	{
		const Arc *arc = &region->arcs[i];

		check_interrupts_at(i);
		if (!takes_part(&region->units[arc->from]) || !takes_part(&region->units[arc->to]) ||
			!stands_for_edge(region, arc))
			continue;
		RESERVE(edges, room, count + 1);
		edges[count++] = (Edge){arc->from, arc->to};
	}
	region->budget -=
		count * LABEL_WORK_PER_EDGE + (int64) region->unit_count * LABEL_WORK_PER_UNIT;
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
