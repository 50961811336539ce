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

/* A catch-up that fails has cost this share of a rebuild at most. */
#define BUDGET_PERCENT 30

/* Smaller graphs get this much: either way is quick, and this way writes less. */
#define LEAST_BUDGET 500000

/* On any graph, a change takes about this much work to read, sort and apply. */
#define LEAST_WORK_PER_CHANGE 500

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

/* Allows for the first changes being dear, since they fetch most of the pages. */
static bool
is_hopeless(int64 work, int64 budget, int64 done, int64 count)
{
	return (double) work / (double) budget > 1.0 / 3 + 2 * (double) done / (double) count;
}

static ApplyResult
apply_all(Updater *updater, int64 budget, Oid table, const Change *changes, int64 count)
{
	ApplyResult result = APPLY_DONE;

	progress_phase(table, PHASE_APPLYING, count);
	for (int64 i = 0; i < count && result == APPLY_DONE; i++)
	{
		result = updater_apply(updater, changes[i].source, changes[i].target, changes[i].rows);
		progress_done(table, i + 1);
		if (result == APPLY_DONE && is_hopeless(updater_work_done(updater), budget, i + 1, count))
			return APPLY_OVER_BUDGET;
	}
	return result == APPLY_DONE ? updater_finish(updater) : result;
}

ApplyResult
catch_up(GraphIndex *index, Oid table, const LogDelta *delta, Snapshot snapshot)
{
	int64 budget = Max(rebuild_work(index) / 100 * BUDGET_PERCENT, LEAST_BUDGET);
	ApplyResult result;
	Updater *updater;
	Change *changes;

	if (log_delta_is_empty(delta))
		return APPLY_DONE;
	if (delta->backlog.truncated || delta->backlog.broken ||
		delta->backlog.change_count > budget / LEAST_WORK_PER_CHANGE)
		return APPLY_OVER_BUDGET;

	/* A change gives up before it could outgrow smcs.max_memory, since a rebuild may well fit. */
	updater = updater_create(index, budget, (int64) setting_max_memory * 1024 / 2);
	changes = log_read_changes(table, graph_index_summary(index).kind, delta, snapshot);
	result = apply_all(updater, budget, table, changes,
					   sum_by_edge(changes, delta->backlog.change_count));
	smcs_free(changes);
	updater_free(updater);
	return result;
}
