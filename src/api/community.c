/*
 * community.c
 *		What smcs_minimal and smcs_smallest share: avoided nodes in, a group's members out.
 */
#include "api/community.h"

#include "columns/ids.h"
#include "graph/sort.h"

static void
require_disjoint(const Call *call, KeyList query, KeyList avoid)
{
	int32 i = 0;
	int32 j = 0;

	query = keys_for_columns(query, &call->columns);
	avoid = keys_for_columns(avoid, &call->columns);
	while (i < query.count && j < avoid.count)
	{
		int order = node_key_compare(query.keys[i], avoid.keys[j]);

		if (order == 0)
			reject_argument("avoid", psprintf("must not contain the query node %s",
											  id_quoted(query.keys[i], call->kind)));
		i += order < 0;
		j += order > 0;
	}
}

bool
find_query_and_avoided(const Call *call, KeyList query_ids, KeyList avoid_ids, NodeList *query,
					   NodeList *avoid)
{
	require_disjoint(call, query_ids, avoid_ids);
	if (!call_find_query(call, query_ids, query))
		return false;
	*avoid = call_find_listed(call, avoid_ids, "avoid", NULL);
	return true;
}

void
explain_low_connectivity(const Call *call, int32 connectivity, bool exact, int32 k, NodeList avoid)
{
	const char *condition = avoid.count > 0 ? " without the nodes in avoid" : "";

	if (connectivity == 0)
		call_no_answer(call, NOT_JOINED "%s", condition);
	else
		call_no_answer(call, "the query nodes have connectivity %s%d%s, which is less than k (%d)",
					   exact ? "" : "at most ", connectivity, condition, k);
}

void
emit_community(Call *call, const Community *community, NodeList query, int32 size_bound,
			   int32 connectivity_bound)
{
	int32 *order = call_order_by_id(call, (NodeList){community->nodes, community->size});

	for (int32 i = 0; i < community->size; i++)
	{
		int32 node = community->nodes[order[i]];
		Datum values[] = {call_node(call, node),
						  Int32GetDatum(community->connectivity),
						  Int32GetDatum(community->degrees[order[i]]),
						  BoolGetDatum(sorted_contains(query.nodes, query.count, node)),
						  Int32GetDatum(size_bound),
						  Int32GetDatum(connectivity_bound)};

		call_emit(call, values, NULL);
	}
}
