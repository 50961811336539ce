/*
 * region.c
 *		Reads a component, with its children contracted, one unit at a time.
 *
 * Two units have few edges between them, or they would be one child, so parallel edges stay
 * separate arcs.  The arrays serve one change after another.
 */
#include "update/region.h"

#include "connectivity/kecc.h"

/* In place of a unit: for what is not under the region's component, or is passed over. */
#define OUTSIDE (-2)

/* Work in the budget's units.  A list far from the last one misses the cache many times. */
#define FETCH_WORK 800
#define LIST_WORK 4
#define FAR_LIST_WORK 64
#define RANGE_WORK 16
#define OPEN_WORK 64
#define UNIT_WORK 2
#define ARCS_SKIPPED_PER_WORK 16
#define NODES_SKIPPED_PER_WORK 16
#define ARCS_SHIFTED_PER_WORK 64
#define SHIFT_WORK 120
#define LABEL_WORK_PER_EDGE 16
#define LABEL_WORK_PER_UNIT 2

/* Memory, with what the searches and kecc_label add, and room to grow */
#define BYTES_PER_UNIT 200
#define BYTES_PER_ARC 48

/* A larger map would scatter a small change's entries over more than the processor's cache. */
#define KEPT_MAP_ROOM 16384

/* An array by node pays once there has been a unit for every so many nodes. */
#define NODES_PER_UNIT_MET 32
#define LISTED_OFFSET (1 - OUTSIDE)

/* An array that outgrows the first size takes the second, at which the host gives huge pages. */
#define SMALL_ARRAY_BYTES (1 << 18)
#define LARGE_ARRAY_BYTES (1 << 23)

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
	smcs_free(region->unit_storage.block);
	smcs_free(region->arc_storage.block);
	node_map_free(&region->by_part);
	int_list_free(&region->mapped);
	smcs_free(region->by_node);
	int_list_free(&region->listed);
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

void
region_set_rows(Region *region, Edge edge, uint32 before, uint32 after)
{
	GraphIndex *index = region->index;

	edges_set_rows(index, edge, before, after);
	if (before == 0 || after == 0)
		region_charge(region, SHIFT_WORK + (read_list(index, edge.u).degree +
											read_list(index, edge.v).degree) /
											   ARCS_SHIFTED_PER_WORK);
}

/* Makes room for `needed` elements in an array that has `count`, and returns its new place. */
static void *
enlarge(const Region *region, Storage *storage, const void *array, int32 count, int32 needed,
		int64 size)
{
	int64 room = Min(Max(needed, (int64) storage->room * 3 / 2 + 16), PG_INT32_MAX);
	void *old_block = storage->block;
	void *larger;

	/* An array that passes this test has always passed it, and so starts its block. */
	if (room * size < SMALL_ARRAY_BYTES || region->memory < (int64) 8 * LARGE_ARRAY_BYTES)
		larger = storage->block = smcs_resize(old_block, room, size);
	else
	{
		room = Max(room, LARGE_ARRAY_BYTES / size);
		larger = alloc_on_huge_pages(room * size, &storage->block);
		if (count > 0)
			memcpy(larger, array, count * size);
		smcs_free(old_block);
	}
	storage->room = (int32) room;
	return larger;
}

static inline int32
add_unit(Region *region, Part part)
{
	if (unlikely(region->unit_count == region->unit_storage.room))
		region->units = enlarge(region, &region->unit_storage, region->units, region->unit_count,
								region->unit_count + 1, sizeof(Unit));
	region->units[region->unit_count] = (Unit){.part = part};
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

static void
empty_by_node(Region *region)
{
	int32 limit = node_limit_of(region->index);

	while (region->listed.count > 0)
		region->by_node[region->listed.items[--region->listed.count]] = 0;
	region->units_met += region->unit_count;
	if (region->by_node == NULL && region->units_met > limit / NODES_PER_UNIT_MET &&
		limit * (int64) sizeof(int32) < region->memory / 8)
	{
		region->by_node = NEW_ZEROED(int32, limit);
		region->listed_limit = limit;
	}
}

void
region_open(Region *region, int32 component)
{
	GraphIndex *index = region->index;
	int32 largest;

	empty_map(region);
	empty_by_node(region);
	region->unit_count = region->arc_count = 0;
	region->budget -= OPEN_WORK;
	region->component = component;
	region->record = read_component(index, component);
	region->k = region->record.connectivity;
	region->least_rank = region->highest_passed = LOWEST_RANK;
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

static inline int32
unit_of_component(Region *region, int32 component)
{
	int32 known;

	expect_sound(component >= 0, "an edge is in no component");
	known = node_map_get(&region->by_part, COMPONENT_PART(component));
	return known != NOT_MAPPED ? known : unit_above(region, component);
}

static pg_attribute_always_inline bool
is_passed_over(Region *region, int32 node)
{
	int32 rank;

	if (region->least_rank <= LOWEST_RANK)
		return false;
	rank = part_rank(region->index, node);
	if (rank >= region->least_rank)
		return false;
	region->highest_passed = Max(region->highest_passed, rank);
	return true;
}

static pg_attribute_always_inline int32
find_unit_in_map(Region *region, int32 node)
{
	int32 deepest = read_deepest(region->index, node);
	int32 *unit;

	if (deepest != region->component)
		return unit_of_component(region, deepest);
	if (is_passed_over(region, node))
		return OUTSIDE;
	unit = node_map_slot(&region->by_part, node);
	if (*unit == NOT_MAPPED)
	{
		*unit = add_unit(region, node);
		int_list_add(&region->mapped, node);
	}
	return *unit;
}

static pg_attribute_always_inline int32
find_unit(Region *region, int32 node)
{
	if ((uint32) node >= (uint32) region->listed_limit)
		return find_unit_in_map(region, node);
	if (region->by_node[node] == 0)
	{
		int32 deepest = read_deepest(region->index, node);
		int32 unit = OUTSIDE;

		if (deepest != region->component)
			unit = unit_of_component(region, deepest);
		else if (!is_passed_over(region, node))
			unit = add_unit(region, node);
		region->by_node[node] = unit + LISTED_OFFSET;
		int_list_add(&region->listed, node);
	}
	return region->by_node[node] - LISTED_OFFSET;
}

int32
region_unit(Region *region, int32 node)
{
	int32 unit = find_unit(region, node);

	expect_sound(unit != OUTSIDE, "a node is outside a component that holds it");
	return unit;
}

/* Pays for the list that was just read. */
static void
charge_list(Region *region)
{
	smcs_check_interrupts();
	region_charge(region, LIST_WORK + region->neighbors.count / ARCS_SKIPPED_PER_WORK);
}

static void
add_arcs(Region *region, int32 node, NodeList list)
{
	int32 from = region->expanding;
	int64 looked_up = 0;

	if ((int64) region->unit_count * BYTES_PER_UNIT +
				((int64) region->arc_count + list.count) * BYTES_PER_ARC >
			region->memory ||
		list.count > PG_INT32_MAX - region->arc_count)
		region->budget = Min(region->budget, -1);
	if (region->budget < 0)
		return;
	if (unlikely(region->arc_count + list.count > region->arc_storage.room))
		region->arcs = enlarge(region, &region->arc_storage, region->arcs, region->arc_count,
							   region->arc_count + list.count, sizeof(Arc));
	for (int32 i = 0; i < list.count; i++)
	{
		int32 neighbor = list.nodes[i];
		int32 to = region->anchor;

		if (!in_range(region->anchor_range, neighbor))
		{
			check_interrupts_at(++looked_up);
			to = find_unit(region, neighbor);
		}
		if (to != OUTSIDE && to != from)
		{
			prefetch(&region->units[to]);
			region->arcs[region->arc_count++] = (Arc){from, to, {node, neighbor}};
		}
	}
	region_charge(region, looked_up);
}

/* Most nodes of a child have no edge to another unit, and their edge levels show that. */
static void
read_edges_of_range(void *context, NodeRange range)
{
	Region *region = context;
	NodeRange own = region->expanding_range;

	if (!in_range(own, range.low) && range.high - range.low > 1)
		own = range;
	region_charge(region, RANGE_WORK + (range.high - range.low) / NODES_SKIPPED_PER_WORK);
	while (region->budget >= 0 &&
		   (range.low = edge_levels_first(region->index, range, region->k)) < range.high)
	{
		edges_read_outside(region->index, range.low, region->record.extent, own,
						   &region->neighbors);
		charge_list(region);
		edge_levels_filter(region->index, &region->neighbors, region->k);
		add_arcs(region, range.low, int_list_nodes(&region->neighbors));
		range.low++;
	}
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

	if (region->units[unit].is_expanded)
		return 0;
	if (IS_NODE(part))
		return FAR_LIST_WORK + 2 * (int64) read_list(region->index, part).degree;
	record = read_component(region->index, PART_COMPONENT(part));
	return reading_cost(&record);
}

/* Reads a node's edges, or the first half of `most` if it has more than that. */
static void
read_node(Region *region, int32 unit, int64 most)
{
	int32 node = region->units[unit].part;
	int32 first = region->arc_count;
	NodeList list;
	bool is_whole;

	edges_read(region->index, node, region->record.extent, &region->neighbors);
	charge_list(region);
	list = int_list_nodes(&region->neighbors);
	is_whole = list.count <= most;
	if (!is_whole)
		list.count = (int32) (most / 2);
	for (int32 i = 0; i < Min(list.count, PREFETCH_DISTANCE); i++)
	{
		prefetch(pages_peek(region->index->pages, ARRAY_PLACES,
							list.nodes[i] * (int64) sizeof(int32), sizeof(int32)));
		if ((uint32) list.nodes[i] < (uint32) region->listed_limit)
			prefetch(&region->by_node[list.nodes[i]]);
	}
	region->budget -= FAR_LIST_WORK;
	region->expanding = unit;
	add_arcs(region, node, list);
	region->units[unit].first_arc = first;
	region->units[unit].arc_end = region->arc_count;
	region->units[unit].is_expanded = is_whole;
}

static void
read_child(Region *region, int32 unit)
{
	Part part = region->units[unit].part;

	region->units[unit].first_arc = region->arc_count;
	region->expanding = unit;
	region->expanding_range = part_solid(region->index, part);
	visit_member_ranges(region->index, PART_COMPONENT(part), read_edges_of_range, region);
	region->units[unit].arc_end = region->arc_count;
	region->units[unit].is_expanded = true;
}

void
region_expand(Region *region, int32 unit)
{
	if (region->units[unit].is_expanded)
		return;
	if (IS_NODE(region->units[unit].part))
		read_node(region, unit, PG_INT32_MAX);
	else
		read_child(region, unit);
}

void
region_skim_node(Region *region, int32 unit)
{
	const Unit *found = &region->units[unit];

	if (!found->is_expanded && found->first_arc == found->arc_end)
		read_node(region, unit, 128 + 8 * (int64) region->k);
}

void
region_prefetch(const Region *region, const int32 *queue, int32 count)
{
	const PageSet *pages = region->index->pages;

	/* First a list's place, and when that has come, the list. */
	for (int32 ahead = 3; ahead <= 6 && ahead < count; ahead += 3)
	{
		Part part = region->units[queue[ahead]].part;
		const char *packed =
			pages_peek(pages, ARRAY_LISTS, part * (int64) sizeof(uint64), sizeof(uint64));

		if (packed != NULL && ahead == 3)
			prefetch(pages_peek(pages, ARRAY_ARCS,
								unpack_list(*(const uint64 *) packed).start * (int64) sizeof(int32),
								1));
		else
			prefetch(packed);
	}
}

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
