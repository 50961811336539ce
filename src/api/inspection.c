/*
 * inspection.c
 *		The view smcs_indexes, and smcs_check.
 */
#include "api/arguments.h"

#include "columns/ids.h"
#include "server/settings.h"
#include "server/subtransaction.h"
#include "source/scan.h"
#include "source/stale_snapshot.h"
#include "store/stored_pages.h"
#include "track/catch_up.h"
#include "track/health.h"
#include "track/read_rows.h"
#include "track/refresh_queue.h"

#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

enum
{
	COLUMN_TABLE,
	COLUMN_SOURCE,
	COLUMN_TARGET,
	COLUMN_NODE_TYPE,
	COLUMN_NODES,
	COLUMN_EDGES,
	COLUMN_MAX_CONNECTIVITY,
	COLUMN_BYTES,
	COLUMN_BUILT_AT,
	COLUMN_REFRESHED_AT,
	COLUMN_PENDING_CHANGES,
	COLUMN_STATE,
	COLUMN_PROBLEM,
	COLUMN_COUNT
};

typedef struct IndexRow
{
	Datum values[COLUMN_COUNT];
	bool nulls[COLUMN_COUNT];
} IndexRow;

static void
set_column(IndexRow *row, int column, Datum value)
{
	row->values[column] = value;
	row->nulls[column] = false;
}

/* Reads the log as well, and puts in state->problem whatever makes the index invalid. */
static Backlog
assess(IndexState *state)
{
	Backlog backlog = log_read_all(&state->head, GetActiveSnapshot()).backlog;

	if (state->problem == NULL && backlog.broken && !state->is_superseded)
		state->problem = index_log_problem(state, &backlog);
	return backlog;
}

static void
emit_index(Call *call, IndexState *state, bool visible)
{
	ColumnPair pair = state->definition.pair;
	const IndexHead *head = &state->head;
	Backlog backlog = assess(state);
	const char *status = state->problem != NULL     ? "invalid"
						 : !head->tracked           ? "snapshot"
						 : backlog.change_count > 0 ? "pending"
													: "current";
	const char *failure = refresh_failure(pair.table);
	IndexRow row;

	memset(row.nulls, true, sizeof(row.nulls));
	set_column(&row, COLUMN_TABLE, ObjectIdGetDatum(pair.table));
	for (int end = 0; end < 2; end++)
		set_column(&row, COLUMN_SOURCE + end,
				   DirectFunctionCall1(
					   namein, CStringGetDatum(get_attname(pair.table, pair.ends[end], false))));
	set_column(&row, COLUMN_STATE, CStringGetTextDatum(status));
	if (state->problem != NULL)
		set_column(&row, COLUMN_PROBLEM, CStringGetTextDatum(state->problem));
	else if (index_why_unused(state) != NULL)
		set_column(
			&row, COLUMN_PROBLEM,
			CStringGetTextDatum(psprintf("it is not used, since %s", index_why_unused(state))));
	else if (failure != NULL)
		set_column(&row, COLUMN_PROBLEM,
				   CStringGetTextDatum(edge_table_is_owned(pair.table)
										   ? psprintf("its automatic refresh failed: %s", failure)
										   : "its automatic refresh failed"));
	if (state->is_stored)
	{
		set_column(&row, COLUMN_NODE_TYPE, ObjectIdGetDatum(id_type_of_kind(head->summary.kind)));
		set_column(&row, COLUMN_BUILT_AT, TimestampTzGetDatum(head->built_at));
		set_column(&row, COLUMN_REFRESHED_AT, TimestampTzGetDatum(head->refreshed_at));
	}

	/* What a view showed before it was changed may be more than it shows now. */
	if (state->is_stored && visible && (state->problem == NULL || edge_table_is_owned(pair.table)))
	{
		set_column(&row, COLUMN_NODES, Int64GetDatum(head->summary.node_count));
		set_column(&row, COLUMN_EDGES, Int64GetDatum(head->summary.edge_count));
		set_column(&row, COLUMN_MAX_CONNECTIVITY, Int32GetDatum(head->summary.max_connectivity));
		set_column(&row, COLUMN_BYTES, Int64GetDatum(head->summary.bytes));
		if (head->tracked)
			set_column(&row, COLUMN_PENDING_CHANGES, Int64GetDatum(backlog.change_count));
	}
	call_emit(call, row.values, row.nulls);
}

/* An owner sees that the index exists even where its figures are not the owner's to see. */
static void
list_indexes(Call *call)
{
	ListCell *cell;

	foreach (cell, definition_list(GetActiveSnapshot()))
	{
		ColumnPair pair = ((Definition *) lfirst(cell))->pair;
		IndexState state;
		bool visible;

		if (!columns_exist(pair) || edge_table_is_foreign_temp(pair.table) ||
			!(edge_table_is_owned(pair.table) || columns_readable(pair)))
			continue;
		LockRelationOid(pair.table, AccessShareLock);
		if (!index_state_read(pair.table, &state))
			continue;
		visible =
			columns_readable(pair) && dependencies_are_same_for_caller(&state.shape.dependencies);
		if (visible || edge_table_is_owned(pair.table))
			emit_index(call, &state, visible);
	}
}
SQL_FUNCTION(smcs_list_indexes, list_indexes);

typedef struct Check
{
	IndexState state;
	MemoryContext call_memory;
	List *problems;
} Check;

static void
note_problem(void *context, const char *problem)
{
	Check *check = context;
	MemoryContext caller = MemoryContextSwitchTo(check->call_memory);

	check->problems = lappend(check->problems, pstrdup(problem));
	MemoryContextSwitchTo(caller);
}

/* Compares the stored pages, caught up as a query would, with a SELECT under the same settings. */
static void
compare_with_table(void *context)
{
	Check *check = context;
	const IndexHead *head = &check->state.head;
	EdgeColumns columns = columns_describe(check->state.definition.pair);
	LogDelta delta = log_read_all(head, GetActiveSnapshot());
	GraphIndex *index = stored_pages_open(head);
	ScanMode mode = edge_table_is_owned(head->table) ? SCAN_AS_OWNER : SCAN_AS_READER;
	ApplyResult result = APPLY_OVER_BUDGET;
	ScanCounts counts;

	note_owners_code(&check->state.shape.dependencies.verdict);
	graph_index_limit_cache(index, cache_limit());
	if (!check->state.is_superseded)
		stored_pages_verify(head, GetActiveSnapshot());
	if (!index_is_lagging(&check->state) && !delta.is_behind &&
		!snapshot_is_stale_for(&check->state.shape.dependencies))
		result = catch_up(index, head->table, &delta, GetActiveSnapshot());
	if (result == APPLY_DONE)
		graph_index_compare(index, scan_into_index(&columns, mode, &counts), note_problem, check);
	else if (result == APPLY_MISMATCH)
		note_problem(check, "the change log deletes a row that the index does not have");
	else if (check->state.is_superseded)
		ereport(NOTICE,
				errmsg("the smcs index of \"%s\" was not checked, since it is newer than this "
					   "transaction's snapshot",
					   edge_table_name(head->table)),
				errhint("Check again in a new transaction."));
	else
		ereport(NOTICE,
				errmsg("only the checksums of the smcs index of \"%s\" were checked, since queries "
					   "now read the table instead",
					   edge_table_name(head->table)),
				errhint("Run smcs_refresh and then check again."));
}

/* Two caches of pages share the limit here, so their memory must not come in ever larger blocks. */
static void
compare_in_small_blocks(void *check)
{
	MemoryContextSwitchTo(AllocSetContextCreate(CurrentMemoryContext, "smcs check", 0,
												ALLOCSET_DEFAULT_INITSIZE, (Size) 64 * 1024));
	compare_with_table(check);
}

static void
check_index(Call *call)
{
	Oid table = DatumGetObjectId(arg_datum(call, 0));
	Check check = {.call_memory = CurrentMemoryContext};
	ErrorData *error = NULL;
	const char *why_unused;
	ListCell *cell;

	if (arg_is_null(call, 0))
		return;
	edge_table_lock(table);
	check.state = index_state_require(table);
	columns_require_select(check.state.definition.pair);
	why_unused = index_why_unused(&check.state);
	if (why_unused != NULL && check.state.problem == NULL)
	{
		ereport(NOTICE,
				errmsg("the smcs index of \"%s\" was not checked, since no query uses it",
					   edge_table_name(table)),
				errdetail("It is not used, since %s.", why_unused));
		return;
	}
	if (why_unused == NULL && !index_is_for_caller(&check.state))
		ereport(
			ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
			errmsg("cannot check the smcs index of \"%s\", which may hold rows that you cannot see",
				   edge_table_name(table)),
			errhint("Your queries read the table and never use its index."));

	(void) assess(&check.state);
	if (check.state.problem != NULL)
		note_problem(&check, psprintf("the index is invalid because %s", check.state.problem));
	else
		error = try_in_subtransaction(compare_in_small_blocks, &check);
	if (error != NULL && error->sqlerrcode != ERRCODE_INDEX_CORRUPTED)
		ReThrowError(error);
	if (error != NULL)
		note_problem(&check, error->message);

	foreach (cell, check.problems)
	{
		Datum problem = CStringGetTextDatum(lfirst(cell));

		call_emit(call, &problem, NULL);
	}
}
SQL_FUNCTION(smcs_check, check_index);
