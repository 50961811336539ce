/*
 * apply.c
 *		Applies one change of the table's rows to a GraphIndex.
 */
#include "update/apply.h"

#include "update/hierarchy_change.h"

/* Work in the budget's units: for the look-ups of any change, and for shifting lists. */
#define CHANGE_WORK 48
#define ARCS_SHIFTED_PER_WORK 64

ApplyResult
graph_index_apply(GraphIndex *index, NodeKey source, NodeKey target, int64 rows, int64 *budget)
{
	Edge edge = {keys_find(index, source), keys_find(index, target)};
	int64 before = 0;

	smcs_check_interrupts();
	if (node_key_compare(source, target) == 0)
		smcs_fail(FAILURE_INTERNAL, "a self-loop cannot enter the graph index");
	if (edge.u != NO_NODE && edge.v != NO_NODE)
		before = graph_index_edge_rows(index, edge.u, edge.v);
	if (rows < -before)
		return APPLY_MISMATCH;
	if (rows > PG_UINT32_MAX - before)
		smcs_fail(FAILURE_LIMIT, "an edge has more than %u rows", PG_UINT32_MAX);
	if (rows == 0)
		return APPLY_DONE;
	if (*budget < CHANGE_WORK)
		return APPLY_OVER_BUDGET;
	*budget -= CHANGE_WORK;

	if (edge.u == NO_NODE)
		edge.u = keys_add(index, source);
	if (edge.v == NO_NODE)
		edge.v = keys_add(index, target);
	edges_set_rows(index, edge, (uint32) before, (uint32) (before + rows));
	if (before == 0 || before + rows == 0)
	{
		*budget -= (read_list(index, edge.u).degree + read_list(index, edge.v).degree) /
				   ARCS_SHIFTED_PER_WORK;
		if (before == 0)
			maintain_insertion(index, edge, budget);
		else
			maintain_deletion(index, edge, budget);
	}
	return *budget >= 0 ? APPLY_DONE : APPLY_OVER_BUDGET;
}
