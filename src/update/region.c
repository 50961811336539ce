/*
 * region.c
 *		Reads a component, with its children contracted, one unit at a time.
 *
 * Expanding a unit reads its nodes' lists and records its edges at both ends.  So an expanded unit
 * knows all its edges, and any other knows those to expanded ones.
 */
#include "update/region.h"

#include "connectivity/kecc.h"

/* In by_part: a component that is not under the region's. */
#define OUTSIDE (-2)

/* Work in the budget's units.  */
#define LIST_WORK 16
#define UNIT_WORK 32
#define LOOKUP_WORK 3
#define ARCS_SKIPPED_PER_WORK 8
#define LABEL_WORK_PER_EDGE 8

static int32
add_unit(Region *region, Part part)
{
	RESERVE(region->units, region->unit_room, region->unit_count + 1);
	region->units[region->unit_count] = (Unit){.part = part,
											   .size = part_size(region->index, part),
											   .first_arc = NO_ARC,
											   .newest_arc_in = NO_ARC};
	node_map_put(&region->by_part, part, region->unit_count);
	*region->budget -= UNIT_WORK;
	return region->unit_count++;
}

Region
region_create(GraphIndex *index, int32 component, int32 k, int64 *budget)
{
	Region region = {.index = index,
					 .component = component,
					 .record = read_component(index, component),
					 .k = k,
					 .anchor = NO_UNIT};

	region.budget = budget;
	if (region.record.first_child != NO_COMPONENT)
	{
		read_ancestor(index, component,
					  read_component(index, region.record.first_child).connectivity);
		region.anchor = add_unit(&region, COMPONENT_PART(region.record.first_child));
		region.anchor_range = part_solid(index, region.units[region.anchor].part);
	}
	return region;
}

void
region_free(Region *region)
{
	smcs_free(region->units);
	smcs_free(region->arcs);
	node_map_free(&region->by_part);
	smcs_free(region->neighbors.items);
}

static void
add_child(Region *region, int32 child)
{
	int32 unit = add_unit(region, COMPONENT_PART(child));

	/* Changes can leave a small child first.  Relinking gives the next change a better anchor. */
	if (region->anchor != NO_UNIT && region->units[unit].size > region->units[region->anchor].size)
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

		*region->budget -= 2;
		connectivity = record.connectivity;
		if (record.parent == region->component)
			add_child(region, top);
		else if (record.parent == NO_COMPONENT || connectivity <= region->record.connectivity)
			node_map_put(&region->by_part, COMPONENT_PART(top), OUTSIDE);
		else
			top = record.parent;
	}
	for (; component != top; component = read_record(region->index, component).parent)
		node_map_put(&region->by_part, COMPONENT_PART(component), unit);
	return unit;
}

static int32
find_unit(Region *region, int32 node)
{
	int32 deepest = read_deepest(region->index, node);
	int32 unit;

	expect_sound(deepest >= 0, "an edge is in no component");
	if (deepest != region->component)
		return unit_above(region, deepest);
	unit = node_map_get(&region->by_part, node);
	return unit != NOT_MAPPED ? unit : add_unit(region, node);
}

/* The unit of one of the component's nodes. */
int32
region_unit(Region *region, int32 node)
{
	int32 unit = find_unit(region, node);

	expect_sound(unit != OUTSIDE, "a node is outside a component that holds it");
	return unit;
}

static void
add_arc(Region *region, int32 from, int32 to)
{
	if (region->arc_count == PG_INT32_MAX)
		smcs_fail(FAILURE_LIMIT, "a change reaches too many edges");
	RESERVE(region->arcs, region->arc_room, region->arc_count + 1);
	region->arcs[region->arc_count] = (Arc){.to = to, .next = region->units[from].first_arc};
	region->units[from].first_arc = region->arc_count++;
}

/* Records edges from the unit being expanded, unless the other end has done so. */
static void
add_edges(Region *region, int32 to, int32 count)
{
	int32 from = region->expanding;
	Unit *target = &region->units[to];
	int32 arc = target->newest_arc_in;

	if (to == from || target->expanded)
		return;
	if (arc == NO_ARC || region->arcs[arc ^ 1].to != from)
	{
		arc = target->newest_arc_in = region->arc_count;
		add_arc(region, from, to);
		add_arc(region, to, from);
	}
	count = Min(count, region->k - region->arcs[arc].weight);
	region->arcs[arc].weight += count;
	region->arcs[arc ^ 1].weight += count;
	region->units[from].degree += count;
	target->degree += count;
}

static void
read_edges_of(void *context, int32 node)
{
	Region *region = context;
	IntList *neighbors = &region->neighbors;
	int32 into_anchor = 0;

	if (*region->budget < 0)
		return;
	smcs_check_interrupts();
	edges_read(region->index, node, region->record.extent, neighbors);
	*region->budget -= LIST_WORK + neighbors->count / ARCS_SKIPPED_PER_WORK;
	for (int32 i = 0; i < neighbors->count; i++)
	{
		int32 neighbor = neighbors->items[i];
		int32 unit;

		if (in_range(region->expanding_range, neighbor))
			continue;
		if (in_range(region->anchor_range, neighbor))
		{
			into_anchor++;
			continue;
		}
		check_interrupts_at(i);
		*region->budget -= LOOKUP_WORK;
		unit = find_unit(region, neighbor);
		if (unit != OUTSIDE)
			add_edges(region, unit, 1);
	}
	if (into_anchor > 0)
		add_edges(region, region->anchor, into_anchor);
}

/* Roughly the work of reading the lists of that many of the component's nodes. */
int64
region_reading_cost(const Region *region, int32 node_count)
{
	return (int64) node_count * (LIST_WORK + region->k);
}

/* Roughly the work that region_expand would do. */
int64
region_expansion_cost(Region *region, int32 unit)
{
	const Unit *found = &region->units[unit];

	if (found->expanded)
		return 0;
	if (IS_NODE(found->part))
		return LIST_WORK + read_list(region->index, found->part).degree;
	return region_reading_cost(region, found->size);
}

/* May move the arrays of units and arcs. */
void
region_expand(Region *region, int32 unit)
{
	Part part = region->units[unit].part;

	if (region->units[unit].expanded)
		return;
	region->expanding = unit;
	region->expanding_range = part_solid(region->index, part);
	if (IS_NODE(part))
		read_edges_of(region, part);
	else
		graph_index_visit_members(region->index, PART_COMPONENT(part), read_edges_of, region);
	region->units[unit].expanded = true;
}

/* Takes an expanded unit's edges out of its neighbours' degrees. */
void
region_remove(Region *region, int32 unit)
{
	smcs_check_interrupts();
	region->units[unit].removed = true;
	FOR_EACH_ARC(arc, region, unit)
	{
		region->units[region->arcs[arc].to].degree -= region->arcs[arc].weight;
	}
}

/*
 * Labels the k-edge-connected sets among the removed units, or among the others, as kecc_label
 * does.  Returns NULL if the budget doesn't cover it.
 */
int32 *
region_label(Region *region, bool removed)
{
	Edge *edges = NULL;
	int64 count = 0;
	int64 room = 0;
	int32 *labels = NULL;

	for (int32 arc = 0; arc < region->arc_count && *region->budget >= 0; arc += 2)
	{
		Edge edge = {region->arcs[arc].to, region->arcs[arc + 1].to};
		int32 weight = region->arcs[arc].weight;

		check_interrupts_at(arc);
		if (region->units[edge.u].removed != removed || region->units[edge.v].removed != removed)
			continue;
		RESERVE(edges, room, count + weight);
		for (int32 i = 0; i < weight; i++)
			edges[count++] = edge;
		*region->budget -= (int64) weight * LABEL_WORK_PER_EDGE;
	}
	if (*region->budget >= 0)
	{
		Graph graph = graph_from_edges(region->unit_count, edges, count);

		labels = NEW_ARRAY(int32, region->unit_count);
		kecc_label(&graph, region->k, labels);
		graph_free(&graph);
	}
	smcs_free(edges);
	return labels;
}
