/*
 * call_graph.c
 *		Opening a call's graph, and finding its ids there.
 */
#include "api/call_graph.h"

#include "graph/sort.h"
#include "source/ids.h"
#include "track/open_graph.h"

static void
check_columns(void *context, const EdgeColumns *columns)
{
	Call *call = context;

	if (call->ids_argument != NULL)
		call_check_kind(call, columns);
	call->columns = *columns;
}

void
call_open(Call *call)
{
	Oid table = DatumGetObjectId(arg_datum(call, 0));

	call->index = open_graph(call->fcinfo, table, check_columns, call);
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

bool
call_find_query(const Call *call, KeyList ids, NodeList *query)
{
	KeyList isolated;

	*query = call_find_nodes(call, ids, &isolated);
	if (isolated.count > 0)
		call_no_answer(call, "query node %s is in no edge of \"%s\"",
					   id_text(isolated.keys[0], call->kind),
					   edge_table_name(call->columns.pair.table));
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
