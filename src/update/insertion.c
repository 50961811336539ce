/*
 * insertion.c
 *		Maintains the hierarchy when an edge is added (after Chang et al. 2015, section 5.2.2).
 *
 * Let the ends' deepest common component have connectivity k - 1.  At most one new
 * k-edge-connected set of its units arises, and it holds the new edge.  A piece of that set that
 * hung on the anchor alone would have been k-edge-connected to it before, so the whole set can be
 * reached from the two ends without passing through the anchor.
 *
 * The search spreads from both ends and evicts each unit that is left with fewer than k edges.  It
 * usually ends soon, by evicting an end.  Otherwise kecc_label decides among the units that remain.
 */
#include "update/hierarchy_change.h"

#include "update/region.h"

typedef struct Growth
{
	Region region;
	int32 ends[2];
	IntList frontier;
	IntList evicted;
} Growth;

static bool
is_hopeless(const Growth *growth)
{
	const Region *region = &growth->region;

	return region->units[growth->ends[0]].removed || region->units[growth->ends[1]].removed ||
		   *region->budget < 0;
}

static void
evict_if_weak(Growth *growth, int32 unit)
{
	Region *region = &growth->region;
	const Unit *found = &region->units[unit];

	if (found->expanded && !found->removed && found->degree < region->k)
	{
		region_remove(region, unit);
		int_list_add(&growth->evicted, unit);
	}
}

static void
enqueue(Growth *growth, int32 unit)
{
	Unit *found = &growth->region.units[unit];

	if (unit != growth->region.anchor && !found->expanded && !found->waiting)
	{
		found->waiting = true;
		int_list_add(&growth->frontier, unit);
	}
}

static void
examine(Growth *growth, int32 unit)
{
	Region *region = &growth->region;

	region_expand(region, unit);
	evict_if_weak(growth, unit);
	for (int32 next = 0; next < growth->evicted.count; next++)
	{
		int32 evicted = growth->evicted.items[next];

		FOR_EACH_ARC(arc, region, evicted)
		{
			evict_if_weak(growth, region->arcs[arc].to);
		}
	}
	growth->evicted.count = 0;
	if (region->units[unit].removed)
		return;
	FOR_EACH_ARC(arc, region, unit)
	{
		enqueue(growth, region->arcs[arc].to);
	}
}

static void
spread(Growth *growth)
{
	enqueue(growth, growth->ends[0]);
	enqueue(growth, growth->ends[1]);
	for (int32 next = 0; next < growth->frontier.count && !is_hopeless(growth); next++)
	{
		int32 unit = growth->frontier.items[next];
		Unit *found = &growth->region.units[unit];

		/* Those that led here may have been evicted since. */
		found->waiting = false;
		if (found->degree > 0 || unit == growth->ends[0] || unit == growth->ends[1])
			examine(growth, unit);
	}
}

static bool
has_connectivity(GraphIndex *index, Part part, int32 k)
{
	return !IS_NODE(part) && read_component(index, PART_COMPONENT(part)).connectivity == k;
}

/*
 * Makes one component of connectivity k from some units of `parent`, or from roots and lone nodes.
 * The largest that has that connectivity already takes in the rest.
 */
static void
merge_parts(GraphIndex *index, const Part *parts, int32 count, int32 k, int32 parent, int64 *budget)
{
	int32 merged = NO_COMPONENT;
	int32 largest = 0;
	int64 total = 0;
	bool fills_parent;

	for (int32 i = 0; i < count; i++)
	{
		int32 size = part_size(index, parts[i]);

		total += size;
		if (size > largest && has_connectivity(index, parts[i], k))
		{
			largest = size;
			merged = PART_COMPONENT(parts[i]);
		}
	}
	fills_parent = parent != NO_COMPONENT && total == read_component(index, parent).size;
	if (fills_parent && merged == NO_COMPONENT)
	{
		tree_set_connectivity(index, parent, k);
		return;
	}

	if (merged == NO_COMPONENT)
		merged = tree_create(index, k);
	for (int32 i = 0; i < count && *budget >= 0; i++)
	{
		if (parts[i] == COMPONENT_PART(merged))
			continue;
		tree_grow(index, merged, parts[i]);
		if (has_connectivity(index, parts[i], k))
			tree_dissolve(index, PART_COMPONENT(parts[i]), merged, budget);
		else
			tree_attach(index, parts[i], merged);
	}
	if (fills_parent)
		tree_dissolve(index, parent, read_component(index, parent).parent, budget);
	else
		tree_attach(index, COMPONENT_PART(merged), parent);
}

static void
merge_labelled(Region *region, int32 *labels, int32 label)
{
	Part *parts = labels; /* overwritten behind the reader */
	int32 count = 0;

	for (int32 unit = 0; unit < region->unit_count; unit++)
		if (labels[unit] == label)
			parts[count++] = region->units[unit].part;
	merge_parts(region->index, parts, count, region->k, region->component, region->budget);
}

static Part
root_part(GraphIndex *index, int32 node)
{
	int32 deepest = graph_index_deepest(index, node);

	return deepest == NO_COMPONENT ? node : COMPONENT_PART(graph_index_widen(index, deepest, 1));
}

/* The edge is in the lists already. */
void
maintain_insertion(GraphIndex *index, Edge edge, int64 *budget)
{
	int32 nodes[2] = {edge.u, edge.v};
	int32 component = NO_COMPONENT;
	Growth growth = {0};

	if (graph_index_deepest(index, edge.u) != NO_COMPONENT &&
		graph_index_deepest(index, edge.v) != NO_COMPONENT)
		component = graph_index_common_component(index, nodes, 2);
	if (component == NO_COMPONENT)
	{
		Part roots[2] = {root_part(index, edge.u), root_part(index, edge.v)};

		merge_parts(index, roots, 2, 1, NO_COMPONENT, budget);
		return;
	}

	growth.region =
		region_create(index, component, read_component(index, component).connectivity + 1, budget);
	growth.ends[0] = region_unit(&growth.region, edge.u);
	growth.ends[1] = region_unit(&growth.region, edge.v);
	spread(&growth);
	if (!is_hopeless(&growth))
	{
		int32 *labels = region_label(&growth.region, false);

		if (labels != NULL && labels[growth.ends[0]] == labels[growth.ends[1]])
			merge_labelled(&growth.region, labels, labels[growth.ends[0]]);
		smcs_free(labels);
	}
	smcs_free(growth.frontier.items);
	smcs_free(growth.evicted.items);
	region_free(&growth.region);
}
