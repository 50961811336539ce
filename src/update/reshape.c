/*
 * reshape.c
 *		The steps by which the stored hierarchy changes.
 *
 * Nodes keep their numbers.  One that leaves its home range's component becomes a stray of its new
 * one, and stops being one if it returns.  Extents only widen, and a solid range is cut back to one
 * side of what leaves.  Links and sizes change by separate steps, since a part that moves within a
 * component leaves that one's size as it was.
 *
 * A merge moves the component with fewer parts, not always the smaller.  Otherwise changes to a web
 * graph leave 1.7 times as many strays, and take a tenth longer.
 */
#include "update/reshape.h"

#include "graph/loop.h"

#define SET_FIELD(index, array, type, number, field, value)                                        \
	set_field(index, array, (int64) sizeof(type) * (number) + (int64) offsetof(type, field), value)
#define SET_COMPONENT(index, component, field, value)                                              \
	SET_FIELD(index, ARRAY_COMPONENTS, ComponentRecord, component, field, value)
#define SET_STRAY(index, stray, field, value)                                                      \
	SET_FIELD(index, ARRAY_STRAYS, Stray, stray, field, value)

static void
set_field(GraphIndex *index, IndexArray array, int64 offset, int32 value)
{
	pages_write(index->pages, array, offset, &value, sizeof(value));
}

/* Counts a component in or out at its connectivity. */
static void
count_level(GraphIndex *index, int32 connectivity, int32 change)
{
	int32 *highest = &index->header.max_connectivity;
	int64 missing = (int64) connectivity + 1 - ARRAY_LENGTH(index, ARRAY_LEVELS, int32);

	if (missing > 0)
		pages_extend(index->pages, ARRAY_LEVELS, missing * (int64) sizeof(int32));
	write_level(index, connectivity, (int32) ((int64) read_level(index, connectivity) + change));
	*highest = Max(*highest, connectivity);
	while (*highest > 0 && read_level(index, *highest) == 0)
		(*highest)--;
	index->header.reshaped = true;
}

void
set_part_rank(GraphIndex *index, Part part, int32 rank)
{
	if (!index->has_ranks)
		return;
	if (IS_NODE(part))
		write_node_rank(index, part, rank);
	else
		write_component_rank(index, PART_COMPONENT(part), rank);
}

/* An unranked root with no nodes yet. */
int32
tree_create(GraphIndex *index, int32 connectivity)
{
	int32 component = index->header.free_component;

	if (component == NO_COMPONENT)
	{
		component = component_limit_of(index);
		pages_extend(index->pages, ARRAY_COMPONENTS, sizeof(ComponentRecord));
		if (index->has_ranks)
			pages_extend(index->pages, ARRAY_COMPONENT_RANKS, sizeof(int32));
	}
	else
	{
		ComponentRecord record = read_record(index, component);

		expect_sound(record.size == 0, "a component is both free and in use");
		index->header.free_component = record.next_sibling;
	}
	write_record(index, component, empty_record(NO_COMPONENT, connectivity));
	set_part_rank(index, COMPONENT_PART(component), UNRANKED);
	count_level(index, connectivity, 1);
	return component;
}

void
tree_set_connectivity(GraphIndex *index, int32 component, int32 connectivity)
{
	count_level(index, connectivity, 1);
	count_level(index, read_component(index, component).connectivity, -1);
	SET_COMPONENT(index, component, connectivity, connectivity);
}

static void
unlink_component(GraphIndex *index, int32 component)
{
	ComponentRecord record = read_record(index, component);

	if (record.parent == NO_COMPONENT)
		return;
	if (record.previous_sibling == NO_COMPONENT)
		SET_COMPONENT(index, record.parent, first_child, record.next_sibling);
	else
		SET_COMPONENT(index, record.previous_sibling, next_sibling, record.next_sibling);
	if (record.next_sibling != NO_COMPONENT)
		SET_COMPONENT(index, record.next_sibling, previous_sibling, record.previous_sibling);
}

/* Puts a component first among a parent's children if it beats the first, and else second. */
static void
link_component(GraphIndex *index, int32 component, int32 parent)
{
	ComponentRecord record = read_record(index, component);

	record.parent = parent;
	record.previous_sibling = NO_COMPONENT;
	record.next_sibling =
		parent == NO_COMPONENT ? NO_COMPONENT : read_record(index, parent).first_child;
	if (record.next_sibling != NO_COMPONENT &&
		read_record(index, record.next_sibling).size >= record.size)
	{
		record.previous_sibling = record.next_sibling;
		record.next_sibling = read_record(index, record.previous_sibling).next_sibling;
		SET_COMPONENT(index, record.previous_sibling, next_sibling, component);
	}
	else if (parent != NO_COMPONENT)
		SET_COMPONENT(index, parent, first_child, component);
	if (record.next_sibling != NO_COMPONENT)
		SET_COMPONENT(index, record.next_sibling, previous_sibling, component);
	write_record(index, component, record);
}

static void
release_stray(GraphIndex *index, int32 number)
{
	Stray stray = read_stray(index, number);

	if (stray.previous == NO_STRAY)
		SET_COMPONENT(index, stray.component, first_stray, stray.next);
	else
		SET_STRAY(index, stray.previous, next, stray.next);
	if (stray.next != NO_STRAY)
		SET_STRAY(index, stray.next, previous, stray.previous);
	write_stray(index, number, (Stray){NO_NODE, NO_COMPONENT, index->header.free_stray, NO_STRAY});
	index->header.free_stray = number;
	index->header.stray_count--;
}

static int32
create_stray(GraphIndex *index, int32 node, int32 component, int32 first)
{
	int32 number = index->header.free_stray;

	if (number == NO_STRAY)
		number = (int32) (pages_extend(index->pages, ARRAY_STRAYS, sizeof(Stray)) / sizeof(Stray));
	else
		index->header.free_stray = read_stray(index, number).next;
	write_stray(index, number, (Stray){node, component, first, NO_STRAY});
	if (first != NO_STRAY)
		SET_STRAY(index, first, previous, number);
	SET_COMPONENT(index, component, first_stray, number);
	index->header.stray_count++;
	return number;
}

static void
move_node(GraphIndex *index, int32 node, int32 component)
{
	int32 place = read_place(index, node);

	index->header.node_count += (component != NO_COMPONENT) - (place != NO_COMPONENT);
	expect_sound(index->header.node_count >= 0 && index->header.node_count <= node_limit_of(index),
				 "the header has the wrong number of nodes");
	if (place < NO_COMPONENT)
		release_stray(index, STRAY_PLACE(place));
	place = component;
	if (component != NO_COMPONENT)
	{
		ComponentRecord record = read_record(index, component);

		if (node < record.home_start || node >= record.home_end)
			place = STRAY_PLACE(create_stray(index, node, component, record.first_stray));
	}
	write_place(index, node, place);
}

/* Makes a part a child or own node of a component, or of none.  Changes no size. */
void
tree_attach(GraphIndex *index, Part part, int32 component)
{
	smcs_check_interrupts();
	index->header.reshaped = true;
	if (IS_NODE(part))
		move_node(index, part, component);
	else
	{
		unlink_component(index, PART_COMPONENT(part));
		link_component(index, PART_COMPONENT(part), component);
	}
}

int32
part_size(GraphIndex *index, Part part)
{
	return IS_NODE(part) ? 1 : read_component(index, PART_COMPONENT(part)).size;
}

static Extent
part_extent(GraphIndex *index, Part part)
{
	if (!IS_NODE(part))
		return read_record(index, PART_COMPONENT(part)).extent;
	if (part >= index->header.built_nodes)
		return (Extent){0, 0, true};
	return (Extent){part, part + 1, false};
}

NodeRange
part_solid(GraphIndex *index, Part part)
{
	if (IS_NODE(part))
		return extent_range(part_extent(index, part));
	return read_record(index, PART_COMPONENT(part)).solid;
}

static NodeRange
longer_range(NodeRange a, NodeRange b)
{
	return (int64) a.high - a.low >= (int64) b.high - b.low ? a : b;
}

static void
write_resized(GraphIndex *index, int32 component, ComponentRecord record, int32 change)
{
	int64 size = (int64) record.size + change;

	expect_sound(size > 0 && size <= node_limit_of(index), "components' sizes do not add up");
	record.size = (int32) size;
	if (is_range(&record))
		record.solid = extent_range(record.extent);
	write_record(index, component, record);
}

/* Counts a part's nodes into a component's size and extent. */
void
tree_grow(GraphIndex *index, int32 component, Part part)
{
	ComponentRecord record = read_record(index, component);
	Extent *extent = &record.extent;
	Extent added = part_extent(index, part);

	if (extent->low == extent->high)
		*extent = (Extent){added.low, added.high, extent->has_late};
	else if (added.low != added.high)
		*extent =
			(Extent){Min(extent->low, added.low), Max(extent->high, added.high), extent->has_late};
	extent->has_late |= added.has_late;
	record.solid = longer_range(record.solid, part_solid(index, part));
	write_resized(index, component, record, part_size(index, part));
}

/* Counts a part's nodes out of a component, which keeps some. */
void
tree_shrink(GraphIndex *index, int32 component, Part part)
{
	ComponentRecord record = read_record(index, component);
	NodeRange solid = record.solid;
	Extent lost = part_extent(index, part);

	if (lost.low < solid.high && lost.high > solid.low)
		record.solid = longer_range((NodeRange){solid.low, Max(lost.low, solid.low)},
									(NodeRange){Min(lost.high, solid.high), solid.high});
	write_resized(index, component, record, -part_size(index, part));
}

/* About how many parts tree_dissolve would move, counted no further than the limit. */
static int64
count_parts(GraphIndex *index, int32 component, int64 limit)
{
	ComponentRecord record = read_record(index, component);
	int64 count = (int64) record.home_end - record.home_start;

	for (int32 at = record.first_stray; at != NO_STRAY && count < limit; count++)
	{
		check_interrupts_at(count);
		at = read_stray(index, at).next;
	}
	for (int32 at = record.first_child; at != NO_COMPONENT && count < limit; count++)
	{
		check_interrupts_at(count);
		at = read_record(index, at).next_sibling;
	}
	return count;
}

/*
 * Which of two components should take in the other.  That is the larger, so that a part moves at
 * most log n times, unless the smaller one's home range alone has more parts.
 */
int32
tree_choose_heir(GraphIndex *index, int32 one, int32 other)
{
	bool is_larger = read_component(index, one).size >= read_component(index, other).size;
	int32 larger = is_larger ? one : other;
	int32 smaller = is_larger ? other : one;
	ComponentRecord record = read_record(index, smaller);
	int64 at_home = Min((int64) record.home_end - record.home_start, record.size);

	return count_parts(index, larger, at_home) < at_home ? smaller : larger;
}

typedef struct Bequest
{
	GraphIndex *index;
	int32 heir;
	int64 *budget;
} Bequest;

static void
bequeath(void *context, Part part)
{
	Bequest *bequest = context;

	*bequest->budget -= MOVE_WORK;
	tree_attach(bequest->index, part, bequest->heir);
}

/* Frees a component, and attaches its children and own nodes to another, or to none. */
void
tree_dissolve(GraphIndex *index, int32 component, int32 heir, int64 *budget)
{
	Bequest bequest = {index, heir, budget};
	ComponentRecord record = read_record(index, component);
	ComponentRecord freed = empty_record(NO_COMPONENT, 0);

	expect_sound(heir != component && record.connectivity >= 1 &&
					 record.connectivity <= index->header.max_connectivity,
				 "a component has an impossible connectivity");
	unlink_component(index, component);
	visit_own_nodes(index, component, bequeath, &bequest);
	for (int32 steps = 0; record.first_child != NO_COMPONENT; steps++)
	{
		expect_sound(steps < component_limit_of(index), "components form a cycle");
		bequeath(&bequest, COMPONENT_PART(record.first_child));
		record.first_child = read_record(index, component).first_child;
	}
	count_level(index, record.connectivity, -1);
	freed.next_sibling = index->header.free_component;
	write_record(index, component, freed);
	index->header.free_component = component;
}
