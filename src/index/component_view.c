/*
 * component_view.c
 *		The subgraph that a component induces, as a GraphView.
 *
 * A node's neighbours in a component are a slice of its sorted list.  If changes have left the
 * component something other than a range, the slice for its extent is filtered.  Most of it is in
 * the solid range; for the rest, the view asks whether the node's deepest component lies under its
 * own, and remembers the answers.
 */
#include "index/format.h"

#include "graph/loop.h"
#include "graph/sort.h"

#define MEMO_SIZE 1024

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

/* Copies the members among some nodes to `kept`, which is not after them, and returns its end. */
static int32 *
keep_members(IndexView *view, const int32 *nodes, int32 count, int32 *kept)
{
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
view_neighbors(GraphView *base, int32 node)
{
	IndexView *view = (IndexView *) base;
	int32 *nodes;
	int32 count;
	int32 before;
	int32 solid;
	int32 *end;

	edges_read(view->index, node, view->extent, &view->buffer);
	nodes = view->buffer.items;
	count = view->buffer.count;
	if (view->memo == NULL)
		return (NodeList){nodes, count};

	before = lower_bound(nodes, count, view->solid.low);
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
							 .neighbors = view_neighbors,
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
	smcs_free(view);
}
