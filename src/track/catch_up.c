/*
 * catch_up.c
 *		Applying rows of the change log to an index in memory.
 *
 * Log order is not commit order: a transaction with a lower id may delete a row that one with a
 * higher id inserted.  So changes are summed by edge first, which also cancels most churn.
 */
#include "track/catch_up.h"

#include "server/progress.h"
#include "server/settings.h"

/* One change costs about as much as rebuilding this many edges. */
#define EDGES_PER_CHANGE 32

/* Smaller graphs get this one's allowance: either way is quick, and this way writes less. */
#define SMALL_GRAPH_EDGES 32000

/* A change that is not local takes about this much memory for each node that it reaches. */
#define BYTES_PER_NODE_REACHED 150

static int
compare_edges(const Change *a, const Change *b)
{
	int order = node_key_compare(a->source, b->source);

	return order != 0 ? order : node_key_compare(a->target, b->target);
}

#define ST_SORT sort_changes
#define ST_ELEMENT_TYPE Change
#define ST_COMPARE(a, b) compare_edges(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* Leaves one change for each edge, and returns their number. */
static int64
sum_by_edge(Change *changes, int64 count)
{
	int64 kept = 0;

	for (int64 i = 0; i < count; i++)
		if (node_key_compare(changes[i].source, changes[i].target) > 0)
			changes[i] = (Change){changes[i].target, changes[i].source, changes[i].rows};
	sort_changes(changes, count);
	for (int64 i = 0; i < count; i++)
	{
		if (kept > 0 && compare_edges(&changes[kept - 1], &changes[i]) == 0)
			changes[kept - 1].rows += changes[i].rows;
		else
			changes[kept++] = changes[i];
	}
	return kept;
}

/* Gives up on a change before it could outgrow smcs.max_memory, since a rebuild may well fit. */
static ApplyResult
apply_change(GraphIndex *index, const Change *change, int64 *budget)
{
	int64 affordable = (int64) setting_max_memory * 1024 / 2 / BYTES_PER_NODE_REACHED;
	int64 held_back =
		graph_index_summary(index).node_count > affordable ? Max(*budget - affordable, 0) : 0;
	ApplyResult result;

	*budget -= held_back;
	result = graph_index_apply(index, change->source, change->target, change->rows, budget);
	*budget += held_back;
	return result;
}

ApplyResult
catch_up(GraphIndex *index, Oid table, const LogDelta *delta, Snapshot snapshot)
{
	IndexSummary summary = graph_index_summary(index);
	int64 edges = Max(summary.edge_count, SMALL_GRAPH_EDGES);
	int64 budget = edges * REBUILD_WORK_PER_EDGE;
	ApplyResult result = APPLY_DONE;
	int64 done = 0;
	Change *changes;
	int64 count;

	if (delta->count == 0)
		return APPLY_DONE;
	if (delta->backlog.truncated || delta->backlog.broken ||
		delta->backlog.change_count > edges / EDGES_PER_CHANGE)
		return APPLY_OVER_BUDGET;

	changes = log_read_changes(table, summary.kind, delta, snapshot);
	count = sum_by_edge(changes, delta->backlog.change_count);
	progress_phase(table, PHASE_APPLYING, count);

	/* Insertions go first, so that a component which ends up whole never splits on the way. */
	for (int sign = 1; sign >= -1; sign -= 2)
		for (int64 i = 0; i < count && result == APPLY_DONE; i++)
			if (changes[i].rows * sign > 0)
			{
				result = apply_change(index, &changes[i], &budget);
				progress_done(table, ++done);
			}
	smcs_free(changes);
	return result;
}
