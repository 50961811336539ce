/*
 * deletion.c
 *		Maintains the hierarchy when an edge is removed (after Chang et al. 2015, section 5.2.1).
 *
 * The ends' deepest common component, of connectivity k, stays (k - 1)-edge-connected and may
 * break into k-edge-connected pieces.  small_cuts.c removes small sides until one piece is left,
 * which keeps the component's record, and kecc_label finds the pieces among what was removed.  All
 * go under the component of connectivity k - 1, which is the parent or else new.  For k = 1 there
 * is none: pieces become roots, and a node on its own leaves the graph.
 */
#include "update/hierarchy_change.h"

#include "update/small_cuts.h"

/* The component of connectivity k - 1 that holds the region's. */
static int32
container_of_pieces(Region *region)
{
	GraphIndex *index = region->index;
	int32 parent = region->record.parent;
	int32 container;

	if (region->k == 1)
		return NO_COMPONENT;
	if (parent != NO_COMPONENT &&
		read_ancestor(index, parent, region->k).connectivity == region->k - 1)
		return parent;
	container = tree_create(index, region->k - 1);
	tree_grow(index, container, COMPONENT_PART(region->component));
	tree_attach(index, COMPONENT_PART(region->component), container);
	tree_attach(index, COMPONENT_PART(container), parent);
	return container;
}

/* Moves the removed units out of the region's component. */
static void
move_removed(Region *region, const int32 *labels, int32 container)
{
	GraphIndex *index = region->index;
	int32 *pieces = NEW_ARRAY(int32, region->unit_count); /* by label */

	for (int32 unit = 0; unit < region->unit_count; unit++)
		pieces[unit] = container;
	for (int32 unit = 0; unit < region->unit_count; unit++)
		if (labels[unit] != unit && pieces[labels[unit]] == container)
			pieces[labels[unit]] = tree_create(index, region->k);
	for (int32 unit = 0; unit < region->unit_count; unit++)
	{
		const Unit *found = &region->units[unit];

		if (!found->removed)
			continue;
		tree_shrink(index, region->component, found->part);
		if (pieces[labels[unit]] != container)
			tree_grow(index, pieces[labels[unit]], found->part);
		tree_attach(index, found->part, pieces[labels[unit]]);
	}
	for (int32 unit = 0; unit < region->unit_count; unit++)
		if (pieces[unit] != container)
			tree_attach(index, COMPONENT_PART(pieces[unit]), container);
	smcs_free(pieces);
}

static bool
has_piece(const Region *region, const int32 *labels)
{
	for (int32 unit = 0; unit < region->unit_count; unit++)
		if (labels[unit] != unit)
			return true;
	return false;
}

/* No k-edge-connected set of units is left, and no parent is there to take them. */
static bool
only_weakens(const Region *region, const int32 *labels)
{
	int32 parent = region->record.parent;
	int32 above = parent == NO_COMPONENT ? 0 : read_component(region->index, parent).connectivity;

	return above < region->k - 1 && !has_piece(region, labels);
}

static void
split(Region *region, int32 survivor)
{
	GraphIndex *index = region->index;
	int64 remaining = region->record.size;
	bool alone;
	int32 *labels;

	for (int32 unit = 0; unit < region->unit_count; unit++)
		remaining -= region->units[unit].removed ? region->units[unit].size : 0;
	if (remaining == region->record.size)
		return;
	labels = region_label(region, true);
	if (labels == NULL)
		return;

	alone = remaining == region->units[survivor].size;
	if (alone && only_weakens(region, labels))
		tree_set_connectivity(index, region->component, region->k - 1);
	else
	{
		int32 container = container_of_pieces(region);

		move_removed(region, labels, container);
		if (alone)
			tree_dissolve(index, region->component, container, region->budget);
	}
	smcs_free(labels);
}

/* The edge has left the lists already. */
void
maintain_deletion(GraphIndex *index, Edge edge, int64 *budget)
{
	int32 nodes[2] = {edge.u, edge.v};
	int32 component = graph_index_common_component(index, nodes, 2);
	Region region =
		region_create(index, component, read_component(index, component).connectivity, budget);
	int32 survivor;

	/* The end with fewer edges is tested first: it is the cheaper, and the likelier to fall. */
	if (read_list(index, edge.v).degree < read_list(index, edge.u).degree)
		edge = (Edge){edge.v, edge.u};
	survivor = remove_small_cuts(&region, edge);
	if (survivor != NO_UNIT)
		split(&region, survivor);
	region_free(&region);
}
