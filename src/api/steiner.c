/*
 * steiner.c
 *		smcs_steiner.
 */
#include "api/call_graph.h"

#include "graph/sort.h"
#include "steiner/steiner.h"

enum
{
	ARG_TABLE,
	ARG_QUERY_NODES
};

/* The query nodes in the order of their ids, so that the least is the root. */
static NodeList
terminals_by_id(const Call *call, NodeList query)
{
	int32 *terminals = call_order_by_id(call, query);

	for (int32 i = 0; i < query.count; i++)
		terminals[i] = query.nodes[terminals[i]];
	return (NodeList){terminals, query.count};
}

static void
steiner(Call *call)
{
	KeyList ids = arg_query_nodes(call, ARG_QUERY_NODES);
	Tree tree;
	NodeList query;
	int32 *order;

	if (arg_is_null(call, ARG_TABLE) || arg_is_null(call, ARG_QUERY_NODES))
		return;
	call_open(call);
	if (call_find_component(call, ids, &query) == NO_COMPONENT)
		return;
	tree = steiner_tree(graph_index_view(call->index, NO_COMPONENT), terminals_by_id(call, query));
	if (tree.size == 0)
		call_no_answer(call, NOT_JOINED);

	order = call_order_by_id(call, (NodeList){tree.nodes, tree.size});
	for (int32 i = 0; i < tree.size; i++)
	{
		int32 node = tree.nodes[order[i]];
		int32 parent = tree.parents[order[i]];
		Datum values[] = {call_node(call, node), parent == NO_NODE ? 0 : call_node(call, parent),
						  BoolGetDatum(sorted_contains(query.nodes, query.count, node))};
		bool nulls[] = {false, parent == NO_NODE, false};

		call_emit(call, values, nulls);
	}
}
SQL_FUNCTION(smcs_steiner, steiner);
