/*
 * health.c
 *		Whether a table's stored index can be trusted under the active snapshot.
 *
 * doc/correctness.md argues that these checks are enough.
 */
#include "track/health.h"

#include "source/stale_snapshot.h"
#include "store/internal_tables.h"
#include "track/capture.h"
#include "track/triggers.h"

#include "access/heapam.h"
#include "access/htup_details.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "access/xlog.h"
#include "catalog/pg_am.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

static bool
has_unlogged_mark(Oid table)
{
	TableScan scan;
	bool found;

	if (RecoveryInProgress())
		return false;
	tables_scan(&scan, TABLE_UNLOGGED_MARKS, table, GetActiveSnapshot());
	found = tables_next(&scan);
	tables_end(&scan);
	return found;
}

void
unlogged_mark_write(Oid table, bool marked, Snapshot snapshot)
{
	Datum value = ObjectIdGetDatum(table);

	tables_delete(TABLE_UNLOGGED_MARKS, table, snapshot);
	if (marked)
		tables_insert(TABLE_UNLOGGED_MARKS, &value);
}

/*
 * A head that was copied may have been away for a time, and writers log only for those they find.
 */
static bool
was_copied(const IndexHead *head)
{
	return head->format > 1 && head->xmin != head->facts.writer;
}

bool
index_is_tracking(const IndexState *state, const Shape *shape)
{
	return state->is_stored && state->head.tracked && !was_copied(&state->head) &&
		   shape->tracked_fingerprint != 0 && state->head.fingerprint == shape->tracked_fingerprint;
}

static const char *
snapshot_problem(const IndexHead *head, const Shape *shape)
{
	bool is_same = head->format > 1 ? head->fingerprint == shape->snapshot_fingerprint
									: head->fingerprint == shape->format_1_snapshot_fingerprint ||
										  (shape->is_view && shape->dependencies.format_1_varies);

	return is_same ? NULL : "the definition of the table or view has changed";
}

static const char *
tracking_problem(const IndexState *state)
{
	const IndexHead *head = &state->head;
	const Shape *shape = &state->shape;

	if (index_is_tracking(state, shape))
		return shape->has_unlogged && !has_unlogged_mark(head->table)
				   ? "the table is unlogged and was emptied by a crash or a failover"
				   : NULL;
	if (was_copied(head))
		return "the tables of smcs were copied";
	if (shape->obstacle != NULL)
		return psprintf("the %s can no longer be followed: %s", shape->is_view ? "view" : "table",
						shape->obstacle);
	if (head->facts.branches != shape->branches)
		return "the view, its owner or a function that it calls has changed";
	if (head->members.count != shape->members.count ||
		memcmp(head->members.pairs, shape->members.pairs,
			   shape->members.count * sizeof(ColumnPair)) != 0)
		return "a partition or child table was added or removed";
	return shape->tracked_fingerprint == 0
			   ? "a tracking trigger is missing or does not always fire"
			   : "a tracking trigger, a column's type or the table's logging was altered";
}

static const char *
find_problem(const IndexState *state)
{
	const IndexHead *head = &state->head;
	const char *problem;

	if (!state->has_head)
		return "it has not been built since it was restored";
	if (!state->is_stored)
		return head->format < 1 || head->format > FORMAT_VERSION
				   ? "it has an unknown format version"
				   : "its head has a wrong checksum";
	problem = head->tracked ? tracking_problem(state) : snapshot_problem(head, &state->shape);
	return problem != NULL && trigger_function_is_newer_than(head->xmin)
			   ? "it has not been built since the cluster was upgraded"
			   : problem;
}

/*
 * A transaction with one snapshot sees what it has stored itself, which is right only if that came
 * from the same rows.  And its own writes are logged for the latest head, if there is one at all.
 */
static bool
is_superseded(const IndexState *state)
{
	const IndexHead *head = &state->head;
	bool own_writes_matter = IsolationUsesXactSnapshot() && head->tracked &&
							 TransactionIdIsValid(GetTopTransactionIdIfAny());
	IndexHead latest;

	if (head->is_own)
	{
		SnapshotId own = snapshot_id(GetActiveSnapshot());

		return IsolationUsesXactSnapshot() && head->format > 1 &&
			   (own.xmax != head->facts.xmax || own.running != head->facts.running);
	}
	if (state->problem == NULL && !own_writes_matter)
		return false;
	if (!head_read_latest(head->table, &latest))
		return true;
	return state->problem != NULL ? latest.version != head->version
								  : !latest.tracked || latest.fingerprint != head->fingerprint;
}

bool
index_state_read(Oid table, IndexState *state)
{
	Snapshot snapshot = GetActiveSnapshot();

	/* A lock that the transaction already held brings no news of the catalogs. */
	AcceptInvalidationMessages();

	*state = (IndexState){.head.table = table};
	state->has_head = head_read(table, snapshot, &state->head);
	state->is_stored = state->has_head && head_is_readable(&state->head);
	if (state->is_stored)
		state->definition = head_definition(&state->head);
	else if (!definition_read(table, snapshot, &state->definition))
		return false;
	if (!columns_exist(state->definition.pair))
		return false;

	state->shape = shape_of(state->definition.pair);
	state->problem = find_problem(state);
	state->is_superseded = state->is_stored && is_superseded(state);
	if (state->is_superseded)
		state->problem = NULL;
	return true;
}

const char *
index_log_problem(const IndexState *state, const Backlog *backlog)
{
	return backlog->cause != NULL && edge_table_is_owned(state->head.table) ? backlog->cause
																			: backlog->problem;
}

const char *
index_why_unused(const IndexState *state)
{
	const Shape *shape = &state->shape;
	const Definition *definition = &state->definition;

	if (shape->dependencies.verdict.varies != NULL)
		return "the rows may depend on the caller";
	if (!shape->is_view)
		return NULL;
	if (definition->format == 1)
		return shape->dependencies.format_1_varies
				   ? "smcs 0.1.0 took its rows to depend on the caller"
				   : NULL;

	/* Whoever asked for a live index must not get stale answers because of a scheduled refresh. */
	if (!definition->track || !state->is_stored || state->head.tracked)
		return NULL;
	return shape->is_doubted ? psprintf("it is meant to be live, and %s", shape->obstacle)
							 : "it is meant to be live and cannot follow the view";
}

bool
index_is_for_caller(const IndexState *state)
{
	const IndexHead *head = &state->head;
	int settings = state->shape.dependencies.verdict.settings;

	if (!dependencies_are_same_for_caller(&state->shape.dependencies))
		return false;

	/* Format 1 has no record of settings. */
	if (!state->is_stored || head->format == 1 || state->problem != NULL)
		return true;

	/* What else the view feels is in columns that a live index doesn't use. */
	if (head->tracked)
		return settings_fingerprint(settings & USES_OUTPUT_SETTINGS) == 0;

	/* 0.2.0 kept no record of the path. */
	return settings_fingerprint(settings) == head->facts.settings ||
		   settings_fingerprint(settings & ~USES_SEARCH_PATH) == head->facts.settings;
}

IndexState
index_state_require(Oid table)
{
	IndexState state;

	if (!index_state_read(table, &state))
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
				errmsg("\"%s\" has no smcs index", edge_table_name(table)),
				errhint("Make one with SELECT smcs_build(%s).", edge_table_literal(table)));
	return state;
}

/*
 * ON COMMIT DELETE ROWS empties a temporary table without firing a trigger, and can't be asked
 * about.  But a table whose first row is from an earlier transaction has outlived a commit.
 */
static bool
has_outlived_commit(Oid member)
{
	Relation relation = table_open(member, AccessShareLock);
	bool outlived = relation->rd_rel->relkind != RELKIND_RELATION;

	if (!outlived && relation->rd_rel->relam == HEAP_TABLE_AM_OID)
	{
		TableScanDesc scan = table_beginscan(relation, GetActiveSnapshot(), 0, NULL);
		HeapTuple tuple = heap_getnext(scan, ForwardScanDirection);

		outlived = tuple != NULL &&
				   !TransactionIdIsCurrentTransactionId(HeapTupleHeaderGetXmin(tuple->t_data));
		table_endscan(scan);
	}
	table_close(relation, NoLock);
	return outlived;
}

bool
index_may_have_been_emptied(const IndexState *state)
{
	Members members = state->shape.members;

	if (get_rel_persistence(state->definition.pair.table) == RELPERSISTENCE_TEMP)
		for (int i = 0; i < members.count; i++)
			if (!has_outlived_commit(members.pairs[i].table))
				return true;
	return false;
}

bool
index_is_lagging(const IndexState *state)
{
	return state->is_superseded ||
		   (state->head.tracked && (snapshot_is_stale_for(&state->shape.dependencies) ||
									index_may_have_been_emptied(state) ||
									capture_is_behind(state->head.table, state->shape.members)));
}
