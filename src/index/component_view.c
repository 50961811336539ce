/*
 * component_view.c
 *		The subgraph that a component induces, as a GraphView.
 *
 * A node's neighbours in a component are a slice of its sorted list.  If changes have left the
 * component something other than a range, the slice for its extent is filtered.  Most of it is in
 * the solid range; for the rest, the view asks whether the node's deepest component lies under its
 * own, and remembers the answers.  Once that has cost as much as listing the members would, it
 * marks them in an array.
 */
#include "index/format.h"

#include "graph/loop.h"
#include "graph/sort.h"

#define MEMO_SIZE 256

/* Up to this length it is faster to test all of a list in that array than to cut it first. */
#define SHORT_LIST 48

typedef struct Verdict
{
	int32 component;
	bool inside;
} Verdict;

typedef struct IndexView
{
	GraphView view;
	GraphIndex *index;
	int32 component;
	int32 connectivity;
	Extent extent;
	NodeRange solid;
	IntList buffer;

	/* Only for a component that is not a range */
	Verdict *memo; /* by component modulo MEMO_SIZE */
	int64 lookups_left;
	NodeRange span;   /* holds all members */
	uint8 *members;   /* 1 or 0 for each node of the span, and a 0; bits are slower to test */
	bool has_members; /* they are marked */
	Arena arena;
} IndexView;

static Verdict *
memo_entry(IndexView *view, int32 component)
{
	return &view->memo[(uint32) component % MEMO_SIZE];
}

static bool
climb_to_verdict(IndexView *view, int32 component)
{
	int32 connectivity = PG_INT32_MAX;

	while (component != view->component && component != NO_COMPONENT)
	{
		ComponentRecord record;

		if (memo_entry(view, component)->component == component)
			return memo_entry(view, component)->inside;
		record = read_ancestor(view->index, component, connectivity);
		if (record.connectivity <= view->connectivity)
			return false;
		connectivity = record.connectivity;
		component = record.parent;
	}
	return component == view->component;
}

static void
mark_members(void *context, NodeRange range)
{
	IndexView *view = context;

	expect_sound(range.low >= view->span.low && range.high <= view->span.high,
				 "a component has a node outside its range");
	memset(view->members + (range.low - view->span.low), 1, range.high - range.low);
}

static void
list_members(IndexView *view)
{
	if (view->members == NULL)
	{
		Arena outer = smcs_arena_switch(view->arena);

		view->members = NEW_ZEROED(uint8, (size_t) (view->span.high - view->span.low) + 1);
		smcs_arena_switch(outer);
	}
	visit_member_ranges(view->index, view->component, mark_members, view);
	view->has_members = true;
}

/* These two copy the members among some nodes to `kept`, and return its end.  It may trail them. */
static inline int32 *
keep_marked(const IndexView *view, const int32 *nodes, int32 count, int32 *kept)
{
	const uint8 *members = view->members;
	uint32 low = view->span.low;
	uint32 width = view->span.high - low;

#pragma GCC unroll 4
	for (int32 i = 0; i < count; i++)
	{
		int32 node = nodes[i];

		*kept = node;
		kept += members[Min((uint32) node - low, width)];
	}
	return kept;
}

static inline int32 *
keep_members(IndexView *view, const int32 *nodes, int32 count, int32 *kept)
{
	if (view->has_members)
		return keep_marked(view, nodes, count, kept);
	view->lookups_left -= count;
	for (int32 i = 0; i < count; i++)
	{
		int32 deepest = read_deepest(view->index, nodes[i]);
		Verdict *verdict = memo_entry(view, deepest);

		if (unlikely(verdict->component != deepest))
		{
			smcs_check_interrupts();
			*verdict = (Verdict){deepest, climb_to_verdict(view, deepest)};
		}
		*kept = nodes[i];
		kept += verdict->inside;
	}
	return kept;
}

static NodeList
range_neighbors(GraphView *base, int32 node)
{
	IndexView *view = (IndexView *) base;

	edges_read(view->index, node, view->extent, &view->buffer);
	return int_list_nodes(&view->buffer);
}

static inline int32
count_before_solid(const IndexView *view, const int32 *nodes, int32 count)
{
	return count == 0 || nodes[0] >= view->solid.low ? 0
													 : lower_bound(nodes, count, view->solid.low);
}

/* Keeps the members among the nodes in the buffer. */
static NodeList
filter_buffer(IndexView *view)
{
	int32 *nodes = view->buffer.items;
	int32 count = view->buffer.count;
	int32 before;
	int32 solid;
	int32 *end;

	if (!view->has_members && view->lookups_left <= 0)
		list_members(view);
	before = count_before_solid(view, nodes, count);
	solid = lower_bound(nodes + before, count - before, view->solid.high);
	end = keep_members(view, nodes, before, nodes);
	if (end != nodes + before)
		memmove(end, nodes + before, solid * sizeof(int32));
	end = keep_members(view, nodes + before + solid, count - before - solid, end + solid);
	return (NodeList){nodes, (int32) (end - nodes)};
}

static NodeList
filtered_neighbors(GraphView *base, int32 node)
{
	IndexView *view = (IndexView *) base;
	int32 *kept = view->buffer.items;
	ArcList list = read_list(view->index, node);
	const int32 *nodes = view->has_members ? peek_arcs(view->index, list.start, list.degree) : NULL;

	if (nodes == NULL || list.degree > view->buffer.room)
	{
		edges_read(view->index, node, view->extent, &view->buffer);
		return filter_buffer(view);
	}
	if (list.degree > SHORT_LIST)
	{
		/* Most of a long list is outside the span or, as long as few nodes have left, solid. */
		int32 first = count_before_solid(view, nodes, list.degree);
		int32 solid = lower_bound(nodes + first, list.degree - first, view->solid.high);

		kept = keep_marked(view, nodes, first, kept);
		memcpy(kept, nodes + first, solid * sizeof(int32));
		kept += solid;
		nodes += first + solid;
		list.degree = lower_bound(nodes, list.degree - first - solid, view->span.high);
	}
	kept = keep_marked(view, nodes, list.degree, kept);
	return (NodeList){view->buffer.items, (int32) (kept - view->buffer.items)};
}

/* An eighth more is read than is asked for, so that enough are left after a filter, as a rule. */
static NodeList
first_neighbors(GraphView *base, int32 node, int32 count)
{
	IndexView *view = (IndexView *) base;

	if (edges_read_first(view->index, node, view->extent, count + count / 8 + 1, &view->buffer))
	{
		NodeList list = base->neighbors == range_neighbors ? int_list_nodes(&view->buffer)
														   : filter_buffer(view);

		if (list.count > count)
			return list;
	}
	return base->neighbors(base, node);
}

static int32
view_degree(GraphView *base, int32 node)
{
	return read_list(((IndexView *) base)->index, node).degree;
}

static void
append_node(void *context, int32 node)
{
	int32 **end = context;

	*(*end)++ = node;
}

static void
view_list_nodes(GraphView *base, int32 *nodes)
{
	IndexView *view = (IndexView *) base;
	int32 count = 0;

	if (view->component != NO_COMPONENT)
	{
		graph_index_visit_members(view->index, view->component, append_node, &nodes);
		return;
	}
	for (int32 node = 0; node < base->node_limit; node++)
	{
		check_interrupts_at(node);
		if (base->node_count < base->node_limit && read_place(view->index, node) == NO_COMPONENT)
			continue;
		expect_sound(count < base->node_count, "there are more nodes than the header says");
		nodes[count++] = node;
	}
	expect_sound(count == base->node_count, "there are fewer nodes than the header says");
}

/* Listing takes a step for each member, and a look-up some tens. */
static void
prepare_filter(IndexView *view)
{
	int32 limit = view->view.node_limit;

	view->span = (NodeRange){view->extent.low, view->extent.has_late ? limit : view->extent.high};
	expect_sound(view->span.low >= 0 && view->span.low <= view->span.high &&
					 view->span.high <= limit,
				 "a component has an impossible range");
	view->view.neighbors = filtered_neighbors;
	view->arena = smcs_arena();
	view->lookups_left =
		view->view.node_count / 32 + (view->span.high - view->span.low) / 256 - MEMO_SIZE / 8;
	if (view->lookups_left <= 0)
		return;
	view->memo = NEW_ARRAY(Verdict, MEMO_SIZE);
	for (int32 i = 0; i < MEMO_SIZE; i++)
		view->memo[i] = (Verdict){NO_COMPONENT, false};
}

GraphView *
graph_index_view(GraphIndex *index, int32 component)
{
	IndexView *view = NEW_ZEROED(IndexView, 1);
	ComponentRecord record;

	view->view = (GraphView){.node_count = index->header.node_count,
							 .node_limit = node_limit_of(index),
							 .neighbors = range_neighbors,
							 .first_neighbors = first_neighbors,
							 .degree = view_degree,
							 .list_nodes = view_list_nodes};
	view->index = index;
	view->component = component;
	view->extent = whole_extent(index);

	/* Allocated now so that it stays in the view's arena. */
	view->buffer.room = 128;
	view->buffer.items = NEW_ARRAY(int32, view->buffer.room);
	if (component == NO_COMPONENT)
		return &view->view;

	/* No edge leaves a root, so its lists need no cutting. */
	record = read_component(index, component);
	view->view.node_count = record.size;
	if (record.parent == NO_COMPONENT)
		return &view->view;

	view->connectivity = record.connectivity;
	view->extent = record.extent;
	view->solid = record.solid;
	if (!is_range(&record))
		prepare_filter(view);
	return &view->view;
}

void
graph_index_view_free(GraphView *view)
{
	smcs_free(((IndexView *) view)->buffer.items);
	smcs_free(((IndexView *) view)->memo);
	smcs_free(((IndexView *) view)->members);
	smcs_free(view);
}
