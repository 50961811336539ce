/*
 * health.c
 *		Whether a table's stored index can be trusted under the active snapshot.
 */
#include "track/health.h"

#include "track/capture.h"
#include "store/internal_tables.h"

#include "access/heapam.h"
#include "access/htup_details.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "access/xlog.h"
#include "catalog/pg_am.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

/* In TopTransactionContext, and good while that transaction runs. */
static List *hidden_tables;
static FullTransactionId hidden_from;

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

static const char *
find_problem(const IndexState *state)
{
	const IndexHead *stored = &state->stored;
	const Shape *shape = &state->shape;

	if (!state->has_head)
		return "it has not been built since it was restored";
	if (!state->is_stored)
		return stored->format != FORMAT_VERSION ? "it has an unknown format version"
												: "its head has a wrong checksum";
	if (!stored->tracked)
		return stored->fingerprint == shape->snapshot_fingerprint
				   ? NULL
				   : "the definition of the table or view has changed";
	if (stored->members.count != shape->members.count ||
		memcmp(stored->members.pairs, shape->members.pairs,
			   shape->members.count * sizeof(ColumnPair)) != 0)
		return "a partition or child table was added or removed";
	if (shape->tracked_fingerprint == 0)
		return "a tracking trigger is missing or does not always fire";
	if (stored->fingerprint != shape->tracked_fingerprint)
		return "a tracking trigger, a column's type or the table's logging was altered";
	if (shape->has_unlogged && !has_unlogged_mark(stored->table))
		return "the table is unlogged and was emptied by a crash or a failover";
	return NULL;
}

bool
index_state_read(Oid table, IndexState *state)
{
	Snapshot snapshot = GetActiveSnapshot();

	/* A lock that the transaction already held brings no news of the catalogs. */
	AcceptInvalidationMessages();

	*state = (IndexState){0};
	state->has_head = head_read(table, snapshot, &state->stored);
	state->is_stored = state->has_head && head_is_readable(&state->stored);
	if (state->is_stored)
		state->definition = (Definition){state->stored.members.pairs[0], state->stored.tracked};
	else if (!definition_read(table, snapshot, &state->definition))
		return false;
	if (!columns_exist(state->definition.pair))
		return false;

	state->shape = shape_of(state->definition.pair);
	state->problem = find_problem(state);
	return true;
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

static bool
is_hidden(Oid table)
{
	return FullTransactionIdEquals(hidden_from, GetTopFullTransactionIdIfAny()) &&
		   FullTransactionIdIsValid(hidden_from) && list_member_oid(hidden_tables, table);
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
	Oid table = state->definition.pair.table;

	return is_hidden(table) ||
		   (state->stored.tracked &&
			(index_may_have_been_emptied(state) || capture_is_behind(table, state->shape.members)));
}

void
index_hide_from_transaction(Oid table)
{
	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);

	if (!FullTransactionIdEquals(hidden_from, GetTopFullTransactionId()))
		hidden_tables = NIL;
	hidden_from = GetTopFullTransactionId();
	hidden_tables = list_append_unique_oid(hidden_tables, table);
	MemoryContextSwitchTo(caller);
}
