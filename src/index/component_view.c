/*
 * component_view.c
 *		The subgraph that a component induces, as a GraphView.
 *
 * A node's neighbours in a component are a slice of its sorted list.  If changes have left the
 * component something other than a range, the slice for its extent is filtered.  Most of it is in
 * the solid range; for the rest, the view asks whether the node's deepest component lies under its
 * own, and remembers the answers.  Once that has cost as much as listing the members would, it
 *lists them in a bitmap.
 */
#include "index/format.h"

#include "graph/loop.h"
#include "graph/sort.h"

#define MEMO_SIZE 1024

/* Up to this length it is faster to test all of a list in the bitmap than to cut it first. */
#define FILTERED_WHOLE 32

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
	Verdict *memo; /* by component modulo MEMO_SIZE; NULL if no filter is needed */
	int64 lookups_left;
	uint64 *members; /* a bit by node; NULL until the look-ups are used up */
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
mark_member(void *members, int32 node)
{
	((uint64 *) members)[(uint32) node / 64] |= UINT64CONST(1) << (uint32) node % 64;
}

/* A long jump leaves the view as it was. */
static void
list_members(IndexView *view)
{
	Arena outer = smcs_arena_switch(view->arena);
	uint64 *members = NEW_ZEROED(uint64, node_limit_of(view->index) / 64 + 1);

	smcs_arena_switch(outer);
	graph_index_visit_members(view->index, view->component, mark_member, members);
	view->members = members;
}

/* These copy the members among some nodes to `kept`, which is not after them, and return its end.
 */
static inline int32 *
keep_marked(const IndexView *view, const int32 *nodes, int32 count, int32 *kept)
{
	const uint64 *members = view->members;
	uint32 limit = view->view.node_limit;

	for (int32 i = 0; i < count; i++)
	{
		uint32 node = nodes[i];

		expect_sound(node < limit, "a neighbour does not exist");
		*kept = (int32) node;
		kept += members[node / 64] >> node % 64 & 1;
	}
	return kept;
}

static inline int32 *
keep_members(IndexView *view, const int32 *nodes, int32 count, int32 *kept)
{
	if (view->members != NULL)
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

static NodeList
filtered_neighbors(GraphView *base, int32 node)
{
	IndexView *view = (IndexView *) base;
	int32 *nodes;
	int32 count;
	int32 before;
	int32 solid;
	int32 *end;

	if (unlikely(view->lookups_left < 0 && view->members == NULL))
		list_members(view);
	if (view->members != NULL && read_list(view->index, node).degree <= FILTERED_WHOLE)
	{
		edges_read(view->index, node, whole_extent(view->index), &view->buffer);
		nodes = view->buffer.items;
		end = keep_marked(view, nodes, view->buffer.count, nodes);
		return (NodeList){nodes, (int32) (end - nodes)};
	}

	edges_read(view->index, node, view->extent, &view->buffer);
	nodes = view->buffer.items;
	count = view->buffer.count;
	before =
		count == 0 || nodes[0] >= view->solid.low ? 0 : lower_bound(nodes, count, view->solid.low);
	solid = lower_bound(nodes + before, count - before, view->solid.high);
	end = keep_members(view, nodes, before, nodes);
	if (end != nodes + before)
		memmove(end, nodes + before, solid * sizeof(int32));
	end = keep_members(view, nodes + before + solid, count - before - solid, end + solid);
	return (NodeList){nodes, (int32) (end - nodes)};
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

GraphView *
graph_index_view(GraphIndex *index, int32 component)
{
	IndexView *view = NEW_ZEROED(IndexView, 1);
	ComponentRecord record;

	view->view = (GraphView){.node_count = index->header.node_count,
							 .node_limit = node_limit_of(index),
							 .neighbors = range_neighbors,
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
	{
		view->view.neighbors = filtered_neighbors;
		view->lookups_left = record.size / 2 + view->view.node_limit / 64;
		view->arena = smcs_arena();
		view->memo = NEW_ARRAY(Verdict, MEMO_SIZE);
		for (int32 i = 0; i < MEMO_SIZE; i++)
			view->memo[i] = (Verdict){NO_COMPONENT, false};
	}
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
