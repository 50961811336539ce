/*
 * call_graph.c
 *		Opening a call's graph, and finding its ids there.
 */
#include "api/call_graph.h"

#include "columns/ids.h"
#include "columns/mixed_ids.h"
#include "graph/sort.h"
#include "server/statement.h"
#include "store/definition.h"
#include "track/open_graph.h"

#include "utils/builtins.h"
#include "utils/snapmgr.h"

void
call_warn_of_mixed_ids(const Call *call, const EdgeColumns *columns)
{
	const ColumnDoubt *doubt = columns->doubt;
	Definition definition;

	if (doubt != NULL && once_per_statement(call->fcinfo, MESSAGE_QUERY_COLUMNS))
		ereport(WARNING, errmsg("%s", doubt->message), errdetail("%s", doubt->detail),
				errhint("%s", doubt->hint));
	if (OidIsValid(columns->pair.table) && mixed_ids_suspected(columns) &&
		!definition_read(columns->pair.table, GetActiveSnapshot(), &definition) &&
		once_per_statement(call->fcinfo, MESSAGE_MIXED_IDS))
		mixed_ids_warn(columns);
}

static void
check_columns(void *context, const EdgeColumns *columns)
{
	Call *call = context;

	if (call->ids_argument != NULL)
		call_check_kind(call, columns);
	call_warn_of_mixed_ids(call, columns);
	call->columns = *columns;
}

void
call_open(Call *call)
{
	Datum edges = arg_datum(call, 0);

	call->index =
		get_fn_expr_argtype(call->fcinfo->flinfo, 0) == TEXTOID
			? open_query_graph(call->fcinfo, TextDatumGetCString(edges), check_columns, call)
			: open_graph(call->fcinfo, DatumGetObjectId(edges), check_columns, call);
}

NodeList
call_find_nodes(const Call *call, KeyList ids, KeyList *isolated)
{
	int32 *nodes = NEW_ARRAY(int32, ids.count);
	int32 count = 0;

	ids = keys_for_columns(ids, &call->columns);
	if (isolated != NULL)
		*isolated = (KeyList){NEW_ARRAY(NodeKey, ids.count), 0};
	for (int32 i = 0; i < ids.count; i++)
	{
		int32 node = graph_index_find(call->index, ids.keys[i]);

		CHECK_FOR_INTERRUPTS();
		if (node != NO_NODE)
			nodes[count++] = node;
		else if (isolated != NULL)
			isolated->keys[isolated->count++] = ids.keys[i];
	}
	sort_nodes(nodes, count);
	return (NodeList){nodes, count};
}

static Message
message_for(const char *argument)
{
	return strcmp(argument, "avoid") == 0       ? MESSAGE_UNKNOWN_IN_AVOID
		   : strcmp(argument, "nodes") == 0     ? MESSAGE_UNKNOWN_IN_NODES
		   : strcmp(argument, "highlight") == 0 ? MESSAGE_UNKNOWN_IN_HIGHLIGHT
												: MESSAGE_UNKNOWN_IN_QUERY_NODES;
}

NodeList
call_find_listed(const Call *call, KeyList ids, const char *argument, KeyList *isolated)
{
	KeyList unknown;
	NodeList nodes = call_find_nodes(call, ids, &unknown);

	if (unknown.count > 0 && once_per_statement(call->fcinfo, message_for(argument)))
	{
		const char *first = id_quoted(unknown.keys[0], call->kind);
		const char *origin = columns_origin(call->columns.pair);

		ereport(NOTICE,
				unknown.count == 1
					? errmsg("node %s in %s is in no edge of %s", first, argument, origin)
					: errmsg("node %s and %d more in %s are in no edge of %s", first,
							 unknown.count - 1, argument, origin),
				errdetail_columns(call->columns.pair));
	}
	if (isolated != NULL)
		*isolated = unknown;
	return nodes;
}

bool
call_find_query(const Call *call, KeyList ids, NodeList *query)
{
	KeyList isolated;

	*query = call_find_nodes(call, ids, &isolated);
	if (isolated.count > 0 && once_per_statement(call->fcinfo, MESSAGE_NO_ANSWER))
		ereport(NOTICE, errcode(ERRCODE_NO_DATA),
				errmsg("query node %s is in no edge of %s", id_quoted(isolated.keys[0], call->kind),
					   columns_origin(call->columns.pair)),
				errdetail_columns(call->columns.pair));
	return isolated.count == 0;
}

int32
call_find_component(const Call *call, KeyList ids, NodeList *query)
{
	int32 component;

	if (!call_find_query(call, ids, query))
		return NO_COMPONENT;
	component = graph_index_common_component(call->index, query->nodes, query->count);
	if (component == NO_COMPONENT)
		call_no_answer(call, NOT_JOINED);
	return component;
}
