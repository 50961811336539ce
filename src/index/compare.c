/*
 * compare.c
 *		Checks a GraphIndex against itself and against a fresh build.
 *
 * Nodes are matched by id, and components by climbing from matched nodes in both hierarchies at
 * once.  If that match is consistent, and sizes are equal and true, the node sets are equal.
 */
#include "index/format.h"

#include "graph/loop.h"

typedef enum Problem
{
	EXTRA_NODE,
	MISSING_NODE,
	UNFINDABLE_NODE,
	EXTRA_EDGE,
	MISSING_EDGE,
	WRONG_ROWS,
	UNSORTED_LIST,
	WRONG_PLACE,
	WRONG_COMPONENT,
	BROKEN_COMPONENT,
	WRONG_TOTAL,
	FALSE_RANK,
	FALSE_EDGE_LEVEL,
	PROBLEM_COUNT
} Problem;

static const char *const descriptions[PROBLEM_COUNT] = {
	[EXTRA_NODE] = "nodes in the index but not in the table",
	[MISSING_NODE] = "nodes in the table but not in the index",
	[UNFINDABLE_NODE] = "nodes that their ids do not lead to",
	[EXTRA_EDGE] = "edges in the index but not in the table",
	[MISSING_EDGE] = "edges in the table but not in the index",
	[WRONG_ROWS] = "edges with the wrong number of rows",
	[UNSORTED_LIST] = "neighbor lists out of order",
	[WRONG_PLACE] = "nodes in the wrong component",
	[WRONG_COMPONENT] = "components with the wrong connectivity, size or parent",
	[BROKEN_COMPONENT] = "components that disagree with their members",
	[WRONG_TOTAL] = "totals that disagree with the index's contents",
	[FALSE_RANK] = "nodes and components that are too early in the peeling order",
	[FALSE_EDGE_LEVEL] = "edges whose connectivity is not recorded at their ends",
};

typedef struct Comparison
{
	GraphIndex *index;
	GraphIndex *fresh;
	int64 problems[PROBLEM_COUNT];
	int32 *fresh_node;      /* by node; NO_NODE if it has no match */
	int32 *fresh_component; /* by component; NO_COMPONENT until matched */
	int32 *marks;           /* by fresh node: the last node that it was a true neighbour of */
	IntList list;
	IntList fresh_list;

	/* Counted in the index */
	int64 node_count;
	int64 arc_count;
	int64 matched_arcs;
	int64 unusual_arcs;
	int64 stray_count;
	int64 own_nodes;

	/* The component being checked */
	ComponentRecord record;
	bool broken;
	int64 solid_nodes; /* its members in its solid range */
} Comparison;

static int32 *
new_filled(int32 count, int32 value)
{
	int32 *array = NEW_ARRAY(int32, count);

	for (int32 i = 0; i < count; i++)
		array[i] = value;
	return array;
}

static void
match_nodes(Comparison *comparison)
{
	GraphIndex *index = comparison->index;
	int64 matched = 0;

	for (int32 node = 0; node < node_limit_of(index); node++)
	{
		NodeKey key = graph_index_key(index, node);
		bool findable = keys_find(index, key) == node;

		check_interrupts_at(node);
		comparison->problems[UNFINDABLE_NODE] += !findable;
		if (read_place(index, node) == NO_COMPONENT)
			continue;
		comparison->node_count++;
		comparison->stray_count += read_place(index, node) < NO_COMPONENT;
		comparison->fresh_node[node] = graph_index_find(comparison->fresh, key);
		if (comparison->fresh_node[node] == NO_NODE)
			comparison->problems[EXTRA_NODE]++;
		else
			matched += findable;
	}
	comparison->problems[MISSING_NODE] = comparison->fresh->header.node_count - matched;
}

/* Counts problems by arc. */
static void
compare_list(Comparison *comparison, int32 node)
{
	GraphIndex *index = comparison->index;
	GraphIndex *fresh = comparison->fresh;
	int32 twin = comparison->fresh_node[node];
	int32 previous = NO_NODE;
	bool sorted = true;

	if (twin != NO_NODE)
	{
		edges_read(fresh, twin, whole_extent(fresh), &comparison->fresh_list);
		for (int32 i = 0; i < comparison->fresh_list.count; i++)
			comparison->marks[comparison->fresh_list.items[i]] = node;
	}
	edges_read(index, node, whole_extent(index), &comparison->list);
	comparison->arc_count += comparison->list.count;
	for (int32 i = 0; i < comparison->list.count; i++)
	{
		int32 neighbor = comparison->list.items[i];
		bool exists = neighbor >= 0 && neighbor < node_limit_of(index);
		int32 other = exists ? comparison->fresh_node[neighbor] : NO_NODE;
		uint32 rows = edges_stored_rows(index, node, neighbor);

		check_interrupts_at(i);
		sorted &= neighbor > previous;
		previous = neighbor;
		comparison->unusual_arcs += rows != index->header.usual_rows;
		if (other == NO_NODE || comparison->marks[other] != node)
			continue;
		comparison->marks[other] = NO_NODE;
		comparison->matched_arcs++;
		if (node < neighbor && rows != edges_stored_rows(fresh, twin, other))
			comparison->problems[WRONG_ROWS]++;
	}
	comparison->problems[UNSORTED_LIST] += !sorted;
}

static void
compare_ancestors(Comparison *comparison, int32 node)
{
	int32 component = graph_index_deepest(comparison->index, node);
	int32 twin = graph_index_deepest(comparison->fresh, comparison->fresh_node[node]);
	Problem problem = WRONG_PLACE;

	while (component != NO_COMPONENT && twin != NO_COMPONENT &&
		   comparison->fresh_component[component] == NO_COMPONENT)
	{
		Component ours = graph_index_component(comparison->index, component);
		Component theirs = graph_index_component(comparison->fresh, twin);

		comparison->fresh_component[component] = twin;
		if (ours.connectivity != theirs.connectivity || ours.size != theirs.size)
		{
			comparison->problems[WRONG_COMPONENT]++;
			return;
		}
		component = ours.parent;
		twin = theirs.parent;
		problem = WRONG_COMPONENT;
	}
	if (component == NO_COMPONENT
			? twin != NO_COMPONENT
			: twin == NO_COMPONENT || comparison->fresh_component[component] != twin)
		comparison->problems[problem]++;
}

static void
check_own_node(void *context, int32 node)
{
	Comparison *comparison = context;
	Extent extent = comparison->record.extent;

	comparison->own_nodes++;
	comparison->broken |= node < comparison->index->header.built_nodes
							  ? !in_range(extent_range(extent), node)
							  : !extent.has_late;
}

static void
count_solid(void *context, int32 node)
{
	Comparison *comparison = context;

	comparison->solid_nodes += in_range(comparison->record.solid, node);
}

static bool
encloses(Extent outer, Extent inner)
{
	return inner.low == inner.high || (outer.low <= inner.low && inner.high <= outer.high);
}

/* What graph_index_common_component relies on until the hierarchy changes. */
static bool
is_as_built(const ComponentRecord *record, int32 parent, const ComponentRecord *above)
{
	return is_range(record) &&
		   record->jump == (record->extent.low == above->extent.low ? above->jump : parent);
}

static bool
is_whole(Comparison *comparison, int32 component)
{
	GraphIndex *index = comparison->index;
	ComponentRecord record = comparison->record = read_component(index, component);
	int64 size = -comparison->own_nodes;
	int32 previous = NO_COMPONENT;

	comparison->broken =
		record.extent.low < 0 || record.extent.low > record.extent.high ||
		record.extent.high > index->header.built_nodes ||
		(record.parent == NO_COMPONENT && record.jump != NO_COMPONENT && !index->header.reshaped);
	visit_own_nodes(index, component, check_own_node, comparison);
	size += comparison->own_nodes;
	for (int32 child = record.first_child; child != NO_COMPONENT;)
	{
		ComponentRecord below = read_component(index, child);

		smcs_check_interrupts();
		if (below.parent != component || below.previous_sibling != previous ||
			!encloses(record.extent, below.extent) ||
			(below.extent.has_late && !record.extent.has_late) ||
			(!index->header.reshaped && !is_as_built(&below, component, &record)))
			return false;
		size += below.size;
		previous = child;
		child = below.next_sibling;
	}
	return !comparison->broken && size == record.size;
}

/* For a component whose links are sound.  A node is visited once for each component above it, so no
 * more often than it has edges. */
static bool
is_solid(Comparison *comparison, int32 component)
{
	ComponentRecord record = comparison->record = read_component(comparison->index, component);

	if (is_range(&record))
		return record.solid.low == record.extent.low && record.solid.high == record.extent.high;
	comparison->solid_nodes = 0;
	graph_index_visit_members(comparison->index, component, count_solid, comparison);
	return comparison->solid_nodes == (int64) record.solid.high - record.solid.low;
}

static void
check_components(Comparison *comparison)
{
	GraphIndex *index = comparison->index;
	int32 *levels = NEW_ZEROED(int32, node_limit_of(index) + 1);
	int32 highest = 0;

	for (int32 component = 0; component < component_limit_of(index); component++)
	{
		Component facts = graph_index_component(index, component);

		check_interrupts_at(component);
		if (facts.size == 0)
			continue;
		comparison->problems[BROKEN_COMPONENT] += !is_whole(comparison, component);
		levels[facts.connectivity]++;
		highest = Max(highest, facts.connectivity);
	}
	for (int32 component = 0;
		 component < component_limit_of(index) && comparison->problems[BROKEN_COMPONENT] == 0;
		 component++)
	{
		check_interrupts_at(component);
		if (read_record(index, component).size != 0)
			comparison->problems[BROKEN_COMPONENT] += !is_solid(comparison, component);
	}
	for (int32 k = 1; k <= highest; k++)
		comparison->problems[WRONG_TOTAL] += levels[k] != read_level(index, k);
	comparison->problems[WRONG_TOTAL] += highest != index->header.max_connectivity;
	smcs_free(levels);
}

static void
check_totals(Comparison *comparison)
{
	const IndexHeader *header = &comparison->index->header;
	int64 *problems = comparison->problems;

	problems[EXTRA_EDGE] = (comparison->arc_count - comparison->matched_arcs + 1) / 2;
	problems[MISSING_EDGE] = comparison->fresh->header.edge_count - comparison->matched_arcs / 2;
	problems[WRONG_TOTAL] += (comparison->node_count != header->node_count) +
							 (comparison->own_nodes != comparison->node_count) +
							 (comparison->stray_count != header->stray_count) +
							 (comparison->arc_count != 2 * header->edge_count) +
							 (comparison->unusual_arcs != 2 * header->unusual_count);
}

/* Ranks and edge levels mean something only in an index that is otherwise right. */
static void
check_ranks(Comparison *comparison)
{
	RankFaults faults;

	for (int problem = 0; problem < PROBLEM_COUNT; problem++)
		if (comparison->problems[problem] != 0)
			return;
	faults = ranks_check(comparison->index);
	comparison->problems[FALSE_RANK] = faults.ranks;
	comparison->problems[FALSE_EDGE_LEVEL] = faults.edge_levels;
}

void
graph_index_compare(GraphIndex *index, GraphIndex *fresh, ProblemVisitor report, void *context)
{
	Comparison comparison = {.index = index, .fresh = fresh};

	if (index->header.kind != fresh->header.kind)
	{
		report(context, "the index and the table have different types of node id");
		return;
	}
	comparison.fresh_node = new_filled(node_limit_of(index), NO_NODE);
	comparison.fresh_component = new_filled(component_limit_of(index), NO_COMPONENT);
	comparison.marks = new_filled(node_limit_of(fresh), NO_NODE);
	match_nodes(&comparison);
	for (int32 node = 0; node < node_limit_of(index); node++)
	{
		smcs_check_interrupts();
		compare_list(&comparison, node);
		if (comparison.fresh_node[node] != NO_NODE)
			compare_ancestors(&comparison, node);
	}
	check_components(&comparison);
	check_totals(&comparison);
	smcs_free(comparison.fresh_node);
	smcs_free(comparison.fresh_component);
	smcs_free(comparison.marks);
	smcs_free(comparison.list.items);
	smcs_free(comparison.fresh_list.items);
	check_ranks(&comparison);

	for (int problem = 0; problem < PROBLEM_COUNT; problem++)
	{
		char line[128];

		if (comparison.problems[problem] == 0)
			continue;
		snprintf(line, sizeof(line), "%s: " INT64_FORMAT, descriptions[problem],
				 comparison.problems[problem]);
		report(context, line);
	}
}
