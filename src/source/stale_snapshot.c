/*
 * stale_snapshot.c
 *		Snapshots that were taken before a relation's lock, and find its rows gone.
 *
 * TRUNCATE, a rewrite and the loss of a partition hide rows from older snapshots.  At READ
 * COMMITTED a plain SELECT never notices, since it has its locks before its snapshot.  A function
 * learns of its table only when its statement's snapshot is there, so it compares the catalogs
 * under that snapshot with the present ones.  All these changes need an exclusive lock: a statement
 * that reads the same table by itself keeps them out, and never gets two snapshots of it.
 */
#include "source/stale_snapshot.h"

#include "server/statement.h"
#include "views/engines.h"
#include "views/family.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/parallel.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/pg_class.h"
#include "rewrite/rewriteSupport.h"
#include "tcop/pquery.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/plancache.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

typedef enum Storage
{
	STORAGE_SAME,
	STORAGE_REPLACED,
	STORAGE_NEW /* the snapshot knows no such relation */
} Storage;

/* The writer has committed, or is this transaction. */
static bool
is_unseen(TransactionId writer, Snapshot snapshot)
{
	return !TransactionIdIsCurrentTransactionId(writer) && XidInMVCCSnapshot(writer, snapshot);
}

/* Sees two rows where this transaction has updated one that is newer than its snapshot. */
static Storage
storage_since(Oid relation, Snapshot snapshot)
{
	HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(relation));
	Storage storage = STORAGE_NEW;
	Relation catalog;
	ScanKeyData key;
	SysScanDesc scan;
	Oid file;

	if (!HeapTupleIsValid(tuple))
		return STORAGE_SAME;
	file = ((Form_pg_class) GETSTRUCT(tuple))->relfilenode;
	ReleaseSysCache(tuple);

	catalog = table_open(RelationRelationId, AccessShareLock);
	ScanKeyInit(&key, Anum_pg_class_oid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(relation));
	scan = systable_beginscan(catalog, ClassOidIndexId, true, snapshot, 1, &key);
	while (storage != STORAGE_REPLACED && HeapTupleIsValid(tuple = systable_getnext(scan)))
		storage = ((Form_pg_class) GETSTRUCT(tuple))->relfilenode == file ? STORAGE_SAME
																		  : STORAGE_REPLACED;
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return storage;
}

/* Makes active a copy of the active snapshot that sees this transaction's commands before one. */
static void
push_as_of_command(CommandId command)
{
	PushCopiedSnapshot(GetActiveSnapshot());
	GetActiveSnapshot()->curcid = command;
}

/*
 * A transaction's own rewrite copies the latest rows, and so shows it some that its snapshot hid.
 */
static bool
file_was_replaced(Oid relation)
{
	Storage storage;

	push_as_of_command(IsolationUsesXactSnapshot() ? FirstCommandId : GetActiveSnapshot()->curcid);
	storage = storage_since(relation, GetActiveSnapshot());
	PopActiveSnapshot();
	return storage == STORAGE_REPLACED;
}

bool
snapshot_is_stale_for(const Dependencies *dependencies)
{
	Snapshot snapshot = GetActiveSnapshot();
	ListCell *relation;
	ListCell *writer;

	foreach (writer, dependencies->detachers)
		if (is_unseen(lfirst_oid(writer), snapshot))
			return true;
	forboth(relation, dependencies->beneath, writer, dependencies->writers)
	{
		if ((TransactionIdIsCurrentTransactionId(lfirst_oid(writer)) ||
			 is_unseen(lfirst_oid(writer), snapshot)) &&
			file_was_replaced(lfirst_oid(relation)))
			return true;
	}
	return false;
}

static bool
view_was_replaced(Oid view, Snapshot snapshot)
{
	HeapTuple rule =
		SearchSysCache2(RULERELNAME, ObjectIdGetDatum(view), CStringGetDatum(ViewSelectRuleName));
	bool replaced =
		HeapTupleIsValid(rule) && is_unseen(HeapTupleHeaderGetXmin(rule->t_data), snapshot);

	if (HeapTupleIsValid(rule))
		ReleaseSysCache(rule);
	return replaced;
}

/* A new partition alone is no reason: it needs no exclusive lock, and hides no row. */
static bool
was_replaced(Oid relation, Snapshot snapshot)
{
	ListCell *cell;

	foreach (cell, family_of(relation, AccessShareLock, NULL))
	{
		Oid member = lfirst_oid(cell);
		Storage storage = storage_since(member, snapshot);

		if (storage == STORAGE_REPLACED || (storage == STORAGE_NEW && member == relation) ||
			family_has_lost_child(member, snapshot))
			return true;
	}
	return view_was_replaced(relation, snapshot);
}

/* A new snapshot would show it what has been committed since it was declared. */
static bool
is_in_earlier_cursor(void)
{
	return ActivePortal != NULL && (ActivePortal->cursorOptions & CURSOR_OPT_FAST_PLAN) &&
		   ActivePortal->creation_time != GetCurrentStatementStartTimestamp();
}

static void
replace_active_snapshot(Snapshot (*take)(void))
{
	CommandId command = GetActiveSnapshot()->curcid;

	PopActiveSnapshot();
	PushCopiedSnapshot(take());
	GetActiveSnapshot()->curcid = command;
}

static void __attribute__((noreturn)) report_too_late(Oid replaced)
{
	ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
			errmsg("could not serialize access due to a concurrent rewrite of \"%s\"",
				   get_rel_name(replaced)),
			errhint("Run the statement again."));
}

void
renew_stale_snapshot(SPIPlanPtr plan)
{
	CachedPlanSource *source = linitial(SPI_plan_get_plan_sources(plan));
	Oid replaced = InvalidOid;
	ListCell *cell;

	if (IsolationUsesXactSnapshot())
		return;

	/* What this transaction has done itself since then is no reason. */
	push_as_of_command(GetCurrentCommandId(false));
	foreach (cell, source->relationOids)
		if (was_replaced(lfirst_oid(cell), GetActiveSnapshot()))
			replaced = lfirst_oid(cell);
	PopActiveSnapshot();
	if (!OidIsValid(replaced))
		return;
	if (IsInParallelMode() || is_in_earlier_cursor())
		report_too_late(replaced);
	replace_active_snapshot(GetTransactionSnapshot);
}

/*
 * The plan stays with its source, which runs it later.  A statement that reads compressed chunks
 * itself is often parallel, so its leader may renew too.
 */
bool
renew_snapshot_after_planning(SPIPlanPtr plan, bool is_build)
{
	CachedPlan *planned;
	Oid chunk;

	if ((IsolationUsesXactSnapshot() && !is_build) || !timescaledb_is_installed())
		return false;
	planned = SPI_plan_get_cached_plan(plan);
	push_as_of_command(GetCurrentCommandId(false));
	chunk = chunk_changed_since(linitial_node(PlannedStmt, planned->stmt_list)->relationOids,
								GetActiveSnapshot());
	PopActiveSnapshot();
	ReleaseCachedPlan(planned, NULL);
	if (!OidIsValid(chunk))
		return false;
	if (!is_build && (IsParallelWorker() || is_in_earlier_cursor()))
		report_too_late(chunk);
	replace_active_snapshot(latest_snapshot);
	return true;
}
