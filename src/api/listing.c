/*
 * listing.c
 *		The whole graph and its hierarchy as rows.
 *
 * Components go by their canonical numbers, so the results of separate calls and connections can
 * be joined.
 */
#include "api/call_graph.h"

#include "index/component_queries.h"

typedef struct ComponentRows
{
	Call *call;
	int32 number;
} ComponentRows;

/* Opens the graph for a function whose argument at `position` is node_type. */
static bool
open_typed(Call *call, int position)
{
	arg_node_type(call, position);
	if (arg_is_null(call, 0))
		return false;
	call_open(call);
	return true;
}

/* Internal component numbers by canonical number, which runs from 1 to *count. */
static int32 *
components_in_order(GraphIndex *index, const int32 *numbers, int32 *count)
{
	int32 limit = graph_index_summary(index).component_limit;
	int32 *components = NEW_ARRAY(int32, (size_t) limit + 1);

	*count = 0;
	for (int32 component = 0; component < limit; component++)
	{
		components[numbers[component]] = component;
		*count = Max(*count, numbers[component]);
	}
	return components;
}

static void
emit_member(void *context, int32 node)
{
	ComponentRows *rows = context;
	Datum values[] = {Int32GetDatum(rows->number), call_node(rows->call, node)};

	call_emit(rows->call, values, NULL);
}

static void
list_components(Call *call)
{
	int32 k = arg_integer(call, 1, "k", 0, 1, PG_INT32_MAX);
	int32 *components;
	int32 count;

	if (k == 0 && !arg_is_null(call, 0))
		reject_argument("k", "must be at least 1, not NULL");
	if (!open_typed(call, 2))
		return;
	components = components_in_order(call->index, canonical_component_numbers(call->index), &count);
	for (int32 number = 1; number <= count; number++)
	{
		Component component = graph_index_component(call->index, components[number]);
		ComponentRows rows = {call, number};

		CHECK_FOR_INTERRUPTS();
		if (component.connectivity >= k &&
			(component.parent == NO_COMPONENT ||
			 graph_index_component(call->index, component.parent).connectivity < k))
			graph_index_visit_members(call->index, components[number], emit_member, &rows);
	}
}
SQL_FUNCTION(smcs_components, list_components);

static void
emit_node(Call *call, GraphView *graph, const int32 *numbers, int32 node, int32 component)
{
	int32 connectivity = graph_index_component(call->index, component).connectivity;
	Datum values[] = {call_node(call, node), Int32GetDatum(connectivity),
					  Int32GetDatum(graph->degree(graph, node)), Int32GetDatum(numbers[component])};

	call_emit(call, values, NULL);
}

static void
list_nodes(Call *call)
{
	GraphView *graph;
	int32 *numbers;

	if (!open_typed(call, 1))
		return;
	graph = graph_index_view(call->index, NO_COMPONENT);
	numbers = canonical_component_numbers(call->index);
	for (int32 node = 0; node < graph->node_limit; node++)
	{
		int32 component = graph_index_deepest(call->index, node);

		if (component != NO_COMPONENT)
			emit_node(call, graph, numbers, node, component);
	}
}
SQL_FUNCTION(smcs_nodes, list_nodes);

static void
emit_edge(void *context, int32 u, int32 v, int32 connectivity)
{
	Call *call = context;

	call_emit_edge(call, u, v, Int32GetDatum(connectivity));
}

static void
list_edges(Call *call)
{
	if (open_typed(call, 1))
		visit_connectivity_edges(call->index, emit_edge, call);
}
SQL_FUNCTION(smcs_edges, list_edges);

static void
list_forest(Call *call)
{
	if (open_typed(call, 1))
		visit_spanning_forest(call->index, emit_edge, call);
}
SQL_FUNCTION(smcs_mst, list_forest);

static void
list_hierarchy(Call *call)
{
	int32 *numbers;
	int32 *components;
	int32 count;

	/* No column holds an id, so any node_type does. */
	if (arg_is_null(call, 0))
		return;
	call_open(call);
	numbers = canonical_component_numbers(call->index);
	components = components_in_order(call->index, numbers, &count);
	for (int32 number = 1; number <= count; number++)
	{
		Component component = graph_index_component(call->index, components[number]);
		bool is_root = component.parent == NO_COMPONENT;
		Datum values[] = {Int32GetDatum(number),
						  Int32GetDatum(is_root ? 0 : numbers[component.parent]),
						  Int32GetDatum(component.connectivity), Int32GetDatum(component.size)};
		bool nulls[] = {false, is_root, false, false};

		call_emit(call, values, nulls);
	}
}
SQL_FUNCTION(smcs_hierarchy, list_hierarchy);
