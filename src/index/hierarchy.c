/*
 * hierarchy.c
 *		Reading the hierarchy: ancestors and members.
 *
 * After a build every component is a range of nodes, and these functions need nothing else.  Once
 * the hierarchy has changed they follow the links.
 */
#include "index/format.h"

#include "graph/loop.h"

Component
graph_index_component(GraphIndex *index, int32 component)
{
	ComponentRecord record;

	if (read_record(index, component).size == 0)
		return (Component){.parent = NO_COMPONENT};
	record = read_component(index, component);
	if (record.parent != NO_COMPONENT)
		read_ancestor(index, record.parent, record.connectivity);
	return (Component){record.parent, record.connectivity, record.size};
}

int32
graph_index_deepest(GraphIndex *index, int32 node)
{
	int32 component = read_deepest(index, node);

	expect_sound(component >= NO_COMPONENT && component < component_limit_of(index),
				 "a node is in a component that does not exist");
	return component;
}

/*
 * The first range around the highest node that reaches down to the lowest.  A jump leaves a child
 * that is not the largest, and so at least doubles the size: at most log n jumps, and on real
 * graphs none or one.
 */
static int32
common_range(GraphIndex *index, int32 lowest, int32 highest)
{
	int32 connectivity = PG_INT32_MAX;
	int32 component = read_deepest(index, highest);

	while (component != NO_COMPONENT)
	{
		ComponentRecord record = read_ancestor(index, component, connectivity);

		if (record.extent.low <= lowest)
			break;
		connectivity = record.connectivity;
		component = record.jump;
	}
	return component;
}

/* The first of a component and its ancestors that holds a node.  Climbs from both, by turns. */
static int32
ancestor_holding(GraphIndex *index, int32 component, int32 node)
{
	ComponentRecord ours = read_component(index, component);
	ComponentRecord theirs;
	int32 other;

	if (in_range(ours.solid, node))
		return component;
	other = read_deepest(index, node);
	if (other == NO_COMPONENT)
		return NO_COMPONENT;
	theirs = read_component(index, other);
	while (component != other && !in_range(ours.solid, node))
	{
		bool climb_ours = ours.connectivity >= theirs.connectivity;
		ComponentRecord *record = climb_ours ? &ours : &theirs;

		if (record->parent == NO_COMPONENT)
			return NO_COMPONENT;
		*(climb_ours ? &component : &other) = record->parent;
		*record = read_ancestor(index, record->parent, record->connectivity);
	}
	return component;
}

int32
graph_index_common_component(GraphIndex *index, const int32 *nodes, int32 count)
{
	int32 lowest = nodes[0];
	int32 highest = nodes[0];
	int32 common;

	for (int32 i = 1; i < count; i++)
	{
		lowest = Min(lowest, nodes[i]);
		highest = Max(highest, nodes[i]);
	}
	if (!index->header.reshaped)
		return common_range(index, lowest, highest);

	/* High numbers tend to be in low components, from which there is little left to climb. */
	common = graph_index_deepest(index, highest);
	for (int32 i = 0; i < count && common != NO_COMPONENT; i++)
	{
		smcs_check_interrupts();
		common = ancestor_holding(index, common, nodes[i]);
	}
	return common;
}

int32
graph_index_widen(GraphIndex *index, int32 component, int32 k)
{
	ComponentRecord record = read_component(index, component);

	while (record.parent != NO_COMPONENT)
	{
		int32 parent = record.parent;

		record = read_ancestor(index, parent, record.connectivity);
		if (record.connectivity < k)
			break;
		component = parent;
	}
	return component;
}

/* The first node from `node` on that has left a component's home range, or the range's end. */
static int32
end_of_run(GraphIndex *index, int32 component, int32 node, int32 home_end)
{
	while (node < home_end)
	{
		NodeWords page = read_node_words(index, ARRAY_PLACES, node);

		for (int32 end = Min(home_end, page.nodes.high); node < end; node++)
			if (page.words[node - page.nodes.low] != component)
				return node;
	}
	return node;
}

/* The visitor may move the nodes that it is given to another component. */
static void
visit_own_ranges(GraphIndex *index, int32 component, RangeVisitor visit, void *context)
{
	ComponentRecord record = read_record(index, component);
	int32 steps = 0;

	for (int64 node = record.home_start; node < record.home_end; node++)
	{
		NodeRange run = {(int32) node, end_of_run(index, component, (int32) node, record.home_end)};

		check_interrupts_at(node);
		if (run.low < run.high)
			visit(context, run);
		node = run.high;
	}
	for (int32 next = record.first_stray; next != NO_STRAY;)
	{
		Stray stray = read_stray(index, next);

		check_interrupts_at(++steps);
		expect_sound(steps <= node_limit_of(index) && stray.component == component &&
						 read_place(index, stray.node) == STRAY_PLACE(next),
					 "a component's list of nodes is broken");
		next = stray.next;
		visit(context, (NodeRange){stray.node, stray.node + 1});
	}
}

typedef struct NodeWalk
{
	NodeVisitor visit;
	void *context;
} NodeWalk;

static void
visit_each_node(void *context, NodeRange range)
{
	NodeWalk walk = *(NodeWalk *) context;

	for (int32 node = range.low; node < range.high; node++)
	{
		check_interrupts_at(node);
		walk.visit(walk.context, node);
	}
}

/* The visitor may move the node that it is given to another component. */
void
visit_own_nodes(GraphIndex *index, int32 component, NodeVisitor visit, void *context)
{
	visit_own_ranges(index, component, visit_each_node, &(NodeWalk){visit, context});
}

/* Callers size their arrays by the component, so it must have exactly as many nodes as it says. */
typedef struct MemberWalk
{
	RangeVisitor visit;
	void *context;
	int32 node_limit;
	int32 remaining;
} MemberWalk;

static void
visit_counted(void *context, NodeRange range)
{
	MemberWalk *walk = context;

	expect_sound(range.low >= 0 && range.high <= walk->node_limit,
				 "a component has an impossible range");
	walk->remaining -= range.high - range.low;
	expect_sound(walk->remaining >= 0, "a component has more nodes than its size");
	walk->visit(walk->context, range);
}

/* Visits a component's nodes in ranges that are not empty, in any order. */
void
visit_member_ranges(GraphIndex *index, int32 component, RangeVisitor visit, void *context)
{
	MemberWalk walk = {visit, context, node_limit_of(index), read_component(index, component).size};
	int32 at = component;
	bool descending = true;

	/* Each component of the subtree is entered once and returned to at most once. */
	for (int64 steps = 1;; steps++)
	{
		ComponentRecord record = read_component(index, at);

		check_interrupts_at(steps);
		expect_sound(steps <= 2 * (int64) component_limit_of(index), "components form a cycle");
		if (descending && is_range(&record))
			visit_counted(&walk, extent_range(record.extent));
		else if (descending)
		{
			visit_own_ranges(index, at, visit_counted, &walk);
			if (record.first_child != NO_COMPONENT)
			{
				at = record.first_child;
				continue;
			}
		}
		if (at == component)
			break;
		descending = record.next_sibling != NO_COMPONENT;
		at = descending ? record.next_sibling : record.parent;
	}
	expect_sound(walk.remaining == 0, "a component has fewer nodes than its size");
}

void
graph_index_visit_members(GraphIndex *index, int32 component, NodeVisitor visit, void *context)
{
	visit_member_ranges(index, component, visit_each_node, &(NodeWalk){visit, context});
}
