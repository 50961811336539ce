/*
 * maximum.c
 *		The queries of Chang et al. (2015): connectivity, maximum and cover.
 *
 * Each is answered from the hierarchy, without reading an edge.
 */
#include "api/call_graph.h"

#include "index/component_queries.h"

typedef struct MemberRows
{
	Call *call;
	int node_column;
	Datum values[3];
} MemberRows;

static void
emit_member(void *context, int32 node)
{
	MemberRows *rows = context;

	rows->values[rows->node_column] = call_node(rows->call, node);
	call_emit(rows->call, rows->values, NULL);
}

/* Emits node and connectivity for each member, after the part's number unless that is 0. */
static void
emit_component(Call *call, int32 component, int32 part)
{
	MemberRows rows = {call, part > 0, {Int32GetDatum(part)}};

	rows.values[rows.node_column + 1] =
		Int32GetDatum(graph_index_component(call->index, component).connectivity);
	graph_index_visit_members(call->index, component, emit_member, &rows);
}

/* SMCC_L, or NO_COMPONENT after a NOTICE. */
static int32
find_component(const Call *call, KeyList ids, int32 min_size)
{
	NodeList query;
	int32 component = call_find_component(call, ids, &query);

	if (component == NO_COMPONENT)
		return NO_COMPONENT;
	component = component_of_size(call->index, component, min_size);
	if (component == NO_COMPONENT)
		call_no_answer(call, "fewer than min_size (%d) nodes are connected to the query nodes",
					   min_size);
	return component;
}

/* Subset-SMCC, or NO_COMPONENT after a NOTICE. */
static int32
find_subset_component(const Call *call, KeyList ids, int32 min_query_nodes, int32 min_size)
{
	NodeList query = call_find_listed(call, ids, "query_nodes", NULL);
	int32 component = query.count < min_query_nodes
						  ? NO_COMPONENT
						  : subset_component(call->index, query, min_query_nodes, min_size);

	if (component == NO_COMPONENT)
		call_no_answer(call,
					   "no connected subgraph of %d or more nodes holds %d of the query nodes",
					   Max(min_size, 2), min_query_nodes);
	return component;
}

static void
connectivity(Call *call)
{
	KeyList ids = arg_query_nodes(call, 1);
	int32 min_size = arg_integer(call, 2, "min_size", 1, 1, PG_INT32_MAX);
	int32 component;

	if (arg_is_null(call, 0) || arg_is_null(call, 1))
		return;
	call_open(call);
	component = find_component(call, ids, min_size);
	call_return_integer(call, component == NO_COMPONENT
								  ? 0
								  : graph_index_component(call->index, component).connectivity);
}
SQL_FUNCTION(smcs_connectivity, connectivity);

static void
maximum(Call *call)
{
	KeyList ids = arg_query_nodes(call, 1);
	int32 min_size = arg_integer(call, 2, "min_size", 1, 1, PG_INT32_MAX);
	int32 min_query_nodes;
	int32 component;

	if (arg_is_null(call, 0) || arg_is_null(call, 1))
		return;
	min_query_nodes = arg_integer(call, 3, "min_query_nodes", ids.count, 1, ids.count);
	call_open(call);
	component = min_query_nodes == ids.count
					? find_component(call, ids, min_size)
					: find_subset_component(call, ids, min_query_nodes, min_size);
	if (component != NO_COMPONENT)
		emit_component(call, component, 0);
}
SQL_FUNCTION(smcs_maximum, maximum);

static void
cover(Call *call)
{
	KeyList ids = arg_query_nodes(call, 1);
	int32 parts = arg_integer(call, 2, "parts", 0, 1, PG_INT32_MAX);
	int32 *components = NEW_ARRAY(int32, ids.count);
	NodeList query;
	int32 count;

	if (arg_is_null(call, 0) || arg_is_null(call, 1))
		return;
	if (parts == 0)
		reject_argument("parts", "must be at least 1, not NULL");
	call_open(call);
	if (!call_find_query(call, ids, &query))
		return;
	count = cover_components(call->index, query, Min(parts, query.count), components);
	if (count == 0)
		call_no_answer(call, "the query nodes lie in more than parts (%d) connected components",
					   parts);
	for (int32 i = 0; i < count; i++)
		emit_component(call, components[i], i + 1);
}
SQL_FUNCTION(smcs_cover, cover);
