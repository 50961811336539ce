/*
 * region.c
 *		Reads a component, with its children contracted, one unit at a time.
 *
 * Two units have few edges between them, or they would be one child, so parallel edges stay
 * separate arcs.  The arrays serve one change after another.
 *
 * Without each of these shortcuts, changes take so many times as long:
 *
 * - Of a child, only nodes with an edge of the component's level are read (2.9 on a web graph), and
 *   only their neighbours outside the child's solid range (2.6 there, 1.5 on SSCA).
 * - Neighbours that a replay has left behind become no units (1.1 on a web graph).
 * - A neighbour in the anchor's solid range is not looked up (1.15 on power-law graphs).
 * - Lists and their neighbours' places are prefetched (1.2 each on uniform graphs).
 */
#include "update/region.h"

/* In place of a unit: for what is not under the region's component, or is passed over. */
#define OUTSIDE (-2)

/* Memory, with what the searches and kecc_label add, and room to grow */
#define BYTES_PER_UNIT 200
#define BYTES_PER_ARC 48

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
	unit_map_free(&region->map);
	int_list_free(&region->removed);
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

static inline int32
add_unit(Region *region, Part part)
{
	if (unlikely(region->unit_count == region->unit_storage.room))
		region->units = storage_enlarge(&region->unit_storage, region->units, region->unit_count,
										region->unit_count + 1, sizeof(Unit), region->memory);
	region->units[region->unit_count] = (Unit){.part = part};
	unit_map_put(&region->map, part, region->unit_count);
	region->budget -= UNIT_WORK;
	return region->unit_count++;
}

void
region_open(Region *region, int32 component)
{
	GraphIndex *index = region->index;
	int32 largest;

	unit_map_empty(&region->map, node_limit_of(index), region->memory / 8);
	region->unit_count = region->arc_count = region->removed.count = 0;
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
	}
}

/* The unit that holds a component other than the region's, or OUTSIDE.  Remembers the answer. */
static int32
unit_above(Region *region, int32 component)
{
	int32 connectivity = PG_INT32_MAX;
	int32 top = component;
	int32 unit;

	while ((unit = unit_map_get(&region->map, COMPONENT_PART(top))) == NOT_MAPPED)
	{
		ComponentRecord record = read_ancestor(region->index, top, connectivity);

		region->budget -= ANCESTOR_WORK;
		connectivity = record.connectivity;
		if (record.parent == region->component)
			add_unit(region, COMPONENT_PART(top));
		else if (record.parent == NO_COMPONENT || connectivity <= region->k)
			unit_map_put(&region->map, COMPONENT_PART(top), OUTSIDE);
		else
			top = record.parent;
	}
	if (component != top)
		unit_map_put(&region->map, COMPONENT_PART(component), unit);
	return unit;
}

static inline int32
unit_of_component(Region *region, int32 component)
{
	int32 known;

	expect_sound(component >= 0, "an edge is in no component");
	known = unit_map_get(&region->map, COMPONENT_PART(component));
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
find_unit(Region *region, int32 node)
{
	int32 unit = unit_map_get(&region->map, node);
	int32 deepest;

	expect_sound(IS_NODE(node), "a neighbour does not exist");
	if (unit != NOT_MAPPED)
		return unit;
	deepest = read_deepest(region->index, node);
	if (deepest == region->component && !is_passed_over(region, node))
		return add_unit(region, node);
	unit = deepest == region->component ? OUTSIDE : unit_of_component(region, deepest);

	/* The hash table would be no quicker than finding it again. */
	if (unit_map_in_array(&region->map, node))
		unit_map_put(&region->map, node, unit);
	return unit;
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
		region->arcs = storage_enlarge(&region->arc_storage, region->arcs, region->arc_count,
									   region->arc_count + list.count, sizeof(Arc), region->memory);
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
			region->arcs[region->arc_count++] = (Arc){from, to, {node, neighbor}};
	}
	region_charge(region, looked_up);
}

static void
read_edges_of_range(void *context, NodeRange range)
{
	Region *region = context;

	region_charge(region, RANGE_WORK + (range.high - range.low) / NODES_SKIPPED_PER_WORK);
	while (region->budget >= 0 &&
		   (range.low = edge_levels_first(region->index, range, region->k)) < range.high)
	{
		edges_read_outside(region->index, range.low, region->record.extent, region->expanding_range,
						   &region->neighbors);
		charge_list(region);
		add_arcs(region, range.low, int_list_nodes(&region->neighbors));
		range.low++;
	}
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
	return (int64) record.size * (LIST_WORK + record.connectivity);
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
		if (unit_map_in_array(&region->map, list.nodes[i]))
			prefetch(&region->map.by_node[list.nodes[i]]);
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

int32
region_count_edges_from(Region *region, int32 unit, int32 rank)
{
	int32 count = 0;

	region->least_rank = rank;
	region_expand(region, unit);
	FOR_EACH_ARC(arc, region, unit)
	{
		check_interrupts_at(arc);
		count += region_rank(region, region->arcs[arc].to) >= rank;
	}
	region->budget -= region->units[unit].arc_end - region->units[unit].first_arc;
	return count;
}
