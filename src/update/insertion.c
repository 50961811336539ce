/*
 * insertion.c
 *		Maintains the hierarchy when an edge is added (after Chang et al. 2015, section 5.2.2).
 *
 * Let the ends' deepest common component have connectivity k.  Among its units at most one new
 * (k + 1)-edge-connected set arises, and it holds the new edge.  Mostly replay.c shows that there
 * is none, by peeling an end.  Otherwise unranked.c decides among the units that it left.  If part
 * of the set shows early, that merges first, and the rest is sought from there.
 *
 * A component whose units all merge only gains in connectivity.  Moving them instead would leave 50
 * times as many strays where edges of SSCA go and come back.
 */
#include "update/hierarchy_change.h"

#include "update/order.h"

static bool
has_connectivity(GraphIndex *index, Part part, int32 k)
{
	return !IS_NODE(part) && read_component(index, PART_COMPONENT(part)).connectivity == k;
}

/*
 * Makes one component of connectivity k from some units of `parent`, or from roots and lone nodes.
 * One that has that connectivity already takes in the rest.  The edges between the parts
 * have been noted.
 */
static void
merge_parts(Region *region, const Part *parts, int32 count, int32 k, int32 parent)
{
	GraphIndex *index = region->index;
	int64 *budget = &region->budget;
	int32 merged = NO_COMPONENT;
	int64 total = 0;
	bool fills_parent;

	for (int32 i = 0; i < count; i++)
	{
		check_interrupts_at(i);
		total += part_size(index, parts[i]);
		if (!has_connectivity(index, parts[i], k))
			order_enter(index, parts[i], UNRANKED);
		else if (merged == NO_COMPONENT)
			merged = PART_COMPONENT(parts[i]);
		else
			merged = tree_choose_heir(index, merged, PART_COMPONENT(parts[i]));
	}
	fills_parent = parent != NO_COMPONENT && total == read_component(index, parent).size;
	if (fills_parent && merged == NO_COMPONENT)
	{
		tree_set_connectivity(index, parent, k);
		order_restore(region, parent);
		return;
	}

	if (merged == NO_COMPONENT)
		merged = tree_create(index, k);
	for (int32 i = 0; i < count && *budget >= 0; i++)
	{
		if (parts[i] == COMPONENT_PART(merged))
			continue;
		*budget -= MOVE_WORK;
		tree_grow(index, merged, parts[i]);
		if (has_connectivity(index, parts[i], k))
			tree_dissolve(index, PART_COMPONENT(parts[i]), merged, budget);
		else
			tree_attach(index, parts[i], merged);
	}
	if (*budget < 0)
		return;
	if (fills_parent)
	{
		set_part_rank(index, COMPONENT_PART(merged), part_rank(index, COMPONENT_PART(parent)));
		tree_dissolve(index, parent, read_component(index, parent).parent, budget);
	}
	else
		tree_attach(index, COMPONENT_PART(merged), parent);
	order_restore(region, merged);
}

/* Frees the labels.  The component that the units make has the rank of one of them, or none. */
static void
merge_labelled(Region *region, int32 *labels, int32 label)
{
	Part *parts = labels; /* overwritten behind the reader */
	int32 count = 0;

	for (int32 i = 0; i < region->arc_count; i++)
	{
		const Arc *arc = &region->arcs[i];

		check_interrupts_at(i);
		if (labels[arc->from] == label && labels[arc->to] == label && stands_for_edge(region, arc))
			order_note_edge(region, arc->edge);
	}
	for (int32 unit = 0; unit < region->unit_count; unit++)
		if (labels[unit] == label)
			parts[count++] = region->units[unit].part;
	if (count > 1)
		merge_parts(region, parts, count, region->k + 1, region->component);
	smcs_free(labels);
}

static int32
earliest_rank(const Region *region, const int32 *labels, int32 label)
{
	int32 rank = UNRANKED;

	for (int32 unit = 0; unit < region->unit_count; unit++)
		if (labels[unit] == label)
			rank = Min(rank, region->units[unit].rank);
	return rank;
}

static Part
root_part(GraphIndex *index, int32 node)
{
	int32 deepest = graph_index_deepest(index, node);

	return deepest == NO_COMPONENT ? node : COMPONENT_PART(graph_index_widen(index, deepest, 1));
}

/* The edge is in the lists already. */
void
maintain_insertion(Region *region, Edge edge)
{
	GraphIndex *index = region->index;
	int32 component = NO_COMPONENT;
	int32 ends[2];
	int32 *labels;

	if (graph_index_deepest(index, edge.u) != NO_COMPONENT &&
		graph_index_deepest(index, edge.v) != NO_COMPONENT)
		component = component_of_edge(index, edge);
	if (component == NO_COMPONENT)
	{
		Part roots[2] = {root_part(index, edge.u), root_part(index, edge.v)};

		order_note_edge(region, edge);
		merge_parts(region, roots, 2, 1, NO_COMPONENT);
		return;
	}

	region_open(region, component);
	ends[0] = region_unit(region, edge.u);
	ends[1] = region_unit(region, edge.v);
	edge_levels_note(index, edge.u, region->k);
	edge_levels_note(index, edge.v, region->k);
	labels = order_replay(region, ends);
	if (labels != NULL)
	{
		int32 rank = earliest_rank(region, labels, labels[ends[0]]);

		merge_labelled(region, labels, labels[ends[0]]);
		if (region->budget < 0)
			return;

		/* Under that rank no other unit has gained a later edge. */
		region_open(region, component);
		ends[0] = ends[1] = region_unit(region, edge.u);
		set_part_rank(index, region->units[ends[0]].part, rank);
		order_replay(region, ends);
	}
	labels = order_search_unranked(region, ends);
	if (labels != NULL)
		merge_labelled(region, labels, labels[ends[0]]);
}
