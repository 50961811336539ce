/*
 * deletion.c
 *		Maintains the hierarchy after deletions (after Chang et al. 2015, section 5.2.1).
 *
 * The component, of connectivity k, may break into k-edge-connected pieces.  small_cuts.c removes
 * small sides until one piece is left, which keeps the component's record, and kecc_label finds the
 * pieces among what was removed.  All go under the container, a component of connectivity k - 1,
 * which is the parent or else new.  For k = 1 there is none: pieces become roots, and a node on its
 * own leaves the graph.
 *
 * After one deletion the container is connected well enough.  After several, it has in its turn
 * lost those of the edges that now lie between its units.
 *
 * Two cases are settled apart, and each saves SSCA a third of its work or more.  Units that fell
 * away singly hold no pieces.  A component with no piece left, and no such parent, only weakens.
 */
#include "update/hierarchy_change.h"

#include "graph/union_find.h"
#include "update/labels.h"
#include "update/order.h"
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
	set_part_rank(index, COMPONENT_PART(container),
				  part_rank(index, COMPONENT_PART(region->component)));
	set_part_rank(index, COMPONENT_PART(region->component), UNRANKED);
	tree_attach(index, COMPONENT_PART(region->component), container);
	tree_attach(index, COMPONENT_PART(container), parent);
	return container;
}

/* Moves the removed units out of the region's component. */
static void
move_removed(Region *region, const int32 *labels, int32 container)
{
	GraphIndex *index = region->index;
	int32 rank = part_rank(index, COMPONENT_PART(region->component));
	int32 *pieces = NEW_ARRAY(int32, region->unit_count); /* by label */

	for (int32 unit = 0; unit < region->unit_count; unit++)
		pieces[unit] = container;
	for (int32 unit = 0; unit < region->unit_count; unit++)
		if (labels[unit] != unit && pieces[labels[unit]] == container)
			pieces[labels[unit]] = tree_create(index, region->k);
	for (int32 i = 0; i < region->removed.count; i++)
	{
		int32 unit = region->removed.items[i];
		const Unit *found = &region->units[unit];

		tree_shrink(index, region->component, found->part);
		if (pieces[labels[unit]] != container)
			tree_grow(index, pieces[labels[unit]], found->part);
		else if (container != NO_COMPONENT)
			order_enter(index, found->part, rank);
		tree_attach(index, found->part, pieces[labels[unit]]);
		region->budget -= MOVE_WORK;
	}
	for (int32 unit = 0; unit < region->unit_count; unit++)
		if (pieces[unit] != container)
		{
			tree_attach(index, COMPONENT_PART(pieces[unit]), container);
			order_enter(index, COMPONENT_PART(pieces[unit]), rank);
		}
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

static bool
is_removed(const Unit *unit)
{
	return unit->is_removed;
}

/* The k-edge-connected sets among the removed units, or NULL if the budget is spent. */
static int32 *
label_pieces(Region *region, Remainder remainder)
{
	int32 *labels;

	if (remainder.lost_pieces)
		return region_label(region, is_removed, region->k);
	labels = NEW_ARRAY(int32, region->unit_count);
	sets_reset(labels, region->unit_count);
	return labels;
}

/* Notes the edges that will be between units of the container, and says how many nodes stay. */
static int64
note_cut_edges(Region *region, const int32 *labels)
{
	int64 remaining = region->record.size;

	for (int32 i = 0; i < region->removed.count; i++)
	{
		int32 unit = region->removed.items[i];

		smcs_check_interrupts();
		remaining -= part_size(region->index, region->units[unit].part);
		FOR_EACH_ARC(at, region, unit)
		{
			const Arc *arc = &region->arcs[at];

			if (!region->units[arc->to].is_removed || labels[unit] < labels[arc->to])
				order_note_edge(region, arc->edge);
		}
	}
	return remaining;
}

/* Returns the container, unless the budget is spent. */
static int32
split(Region *region, Remainder remainder, const Edge *lost, int32 count)
{
	GraphIndex *index = region->index;
	Part survivor = region->units[remainder.survivor].part;
	int32 *labels = label_pieces(region, remainder);
	int32 container = region->component;
	bool alone;

	if (labels == NULL)
		return NO_COMPONENT;

	/* A part may have no edge left to the others, and its rank still needs a check. */
	for (int32 i = 0; i < count; i++)
		order_note_edge(region, lost[i]);
	alone = note_cut_edges(region, labels) == part_size(index, survivor);
	if (alone && only_weakens(region, labels))
		tree_set_connectivity(index, region->component, region->k - 1);
	else
	{
		container = container_of_pieces(region);
		move_removed(region, labels, container);
		if (alone)
		{
			set_part_rank(index, survivor, part_rank(index, COMPONENT_PART(region->component)));
			tree_dissolve(index, region->component, container, &region->budget);
		}
	}
	smcs_free(labels);
	if (container == region->component && !remainder.lost_pieces)
		order_follow_removals(region, survivor);
	else
		order_restore(region, container);
	return container;
}

int32
gather_edges_of(GraphIndex *index, int32 component, Edge *edges, int32 count)
{
	int32 kept = 0;

	for (int32 i = 0; i < count; i++)
		if (component_of_edge(index, edges[i]) == component)
		{
			Edge edge = edges[i];

			edges[i] = edges[kept];
			edges[kept++] = edge;
		}
	return kept;
}

/* Losing edges leaves all ranks true. */
bool
maintain_deletion(Region *region, Edge *lost, int32 count, int64 allowance)
{
	int64 held_back = region->budget > allowance ? region->budget - allowance : 0;
	bool is_single = count == 1;
	Remainder remainder;

	region->budget -= held_back;
	region_open(region, component_of_edge(region->index, lost[0]));
	remainder = remove_small_cuts(region, lost, count, allowance < PG_INT64_MAX);
	region->budget += held_back;
	if (remainder.survivor == NO_UNIT)
		return false;

	while (remainder.survivor != NO_UNIT && region->removed.count > 0)
	{
		int32 k = region->k;
		int32 container = split(region, remainder, lost, count);

		if (is_single || container == NO_COMPONENT || region->budget < 0)
			break;
		count = gather_edges_of(region->index, container, lost, count);
		if (count == 0)
			break;
		region_open(region, container);
		expect_sound(region->k < k, "a component is no better connected than its parent");
		remainder = remove_small_cuts(region, lost, count, false);
	}
	return true;
}
