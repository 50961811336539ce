/*
 * maintain.c
 *		Building, refreshing and dropping stored indexes.
 *
 * Maintainers of one table take turns under a lock of their own, which readers and writers never
 * take.  Each then works under the latest snapshot, whatever its isolation level: it stores what
 * that snapshot sees and deletes exactly the log rows that it sees.  Writers still running have
 * their rows in neither, so they stay pending.
 *
 * That holds only if every running writer is being logged.  So a build that starts tracking, or
 * mends it, first locks writers out, as CREATE INDEX does.
 */
#include "track/maintain.h"

#include "store/cache.h"
#include "track/capture.h"
#include "track/catch_up.h"
#include "track/health.h"
#include "store/stored_pages.h"
#include "server/progress.h"
#include "source/scan.h"
#include "server/settings.h"
#include "store/internal_tables.h"
#include "track/triggers.h"

#include "access/relation.h"
#include "access/xact.h"
#include "catalog/objectaddress.h"
#include "catalog/pg_inherits.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

/* Sets the maintainers' lock apart from any other object lock on a table. */
#define MAINTENANCE_SUBID 0x534D

bool
may_maintain(Oid table)
{
	Oid owner = edge_table_owner(table);

	return OidIsValid(owner) && has_privs_of_role(GetUserId(), owner);
}

static void
require_ownership(Oid table)
{
	char kind = get_rel_relkind(table);

	/* edge_table_lock reports a table that is gone. */
	if (kind != '\0' && !may_maintain(table))
		aclcheck_error(ACLCHECK_NOT_OWNER, get_relkind_objtype(kind), edge_table_name(table));
}

static void
push_latest_snapshot(Oid table)
{
	CommandCounterIncrement();
	PushActiveSnapshot(GetLatestSnapshot());

	/* A transaction would see what it stores, and so rows that its own snapshot must not. */
	if (IsolationUsesXactSnapshot())
	{
		SnapshotId own = snapshot_id(GetTransactionSnapshot());
		SnapshotId latest = snapshot_id(GetActiveSnapshot());

		if (own.xmax != latest.xmax || own.running != latest.running)
			index_hide_from_transaction(table);
	}
}

/* The table's own lock comes first, so that a transaction which has altered it can go on. */
static void
begin_maintenance(Oid table, LOCKMODE lock)
{
	require_ownership(table);
	progress_start(table);
	LockRelationOid(table, lock);
	edge_table_lock(table);
	require_ownership(table);
	(void) find_all_inheritors(table, lock, NULL);
	LockDatabaseObject(RelationRelationId, table, MAINTENANCE_SUBID, ExclusiveLock);
	push_latest_snapshot(table);
}

static void
end_maintenance(void)
{
	PopActiveSnapshot();
	CommandCounterIncrement();
	progress_end();
}

static void __attribute__((noreturn)) report_busy(Oid table)
{
	ereport(ERROR, errcode(ERRCODE_OBJECT_IN_USE),
			errmsg("cannot index \"%s\" while a statement of this session is using it",
				   edge_table_name(table)),
			errhint("Make the call in a statement of its own."));
}

/*
 * Waits for whoever is still logging rows for the index, which a partition does even after it has
 * been detached, and moves on to a snapshot that sees those rows.
 */
static void
stop_writers(Oid table, Members members)
{
	for (int i = 0; i < members.count; i++)
		LockRelationOid(members.pairs[i].table, ShareRowExclusiveLock);
	PopActiveSnapshot();
	push_latest_snapshot(table);
}

/* A statement that is running has planned its writes without the new triggers. */
static void
start_tracking(ColumnPair pair)
{
	ListCell *cell;

	foreach (cell, find_all_inheritors(pair.table, ShareRowExclusiveLock, NULL))
	{
		Relation relation = relation_open(lfirst_oid(cell), ShareRowExclusiveLock);

		if (relation->rd_refcnt > (relation->rd_isnailed ? 2 : 1))
			report_busy(pair.table);
		relation_close(relation, NoLock);
	}
	triggers_install(shape_of(pair).members);
}

/* After the members of an index have changed, the old ones stop feeding it. */
static void
release_members(Members members)
{
	CommandCounterIncrement();
	for (int i = 0; i < members.count; i++)
		if (get_rel_relkind(members.pairs[i].table) != '\0')
			CacheInvalidateRelcacheByRelid(members.pairs[i].table);
	triggers_remove_unused(members);
}

/* Whether every writer of the table is already being logged with these columns. */
static bool
is_tracking(const IndexState *old, const Shape *shape)
{
	return old != NULL && old->is_stored && old->stored.tracked &&
		   shape->tracked_fingerprint != 0 && old->stored.fingerprint == shape->tracked_fingerprint;
}

static uint64
fingerprint_of(const Shape *shape, bool tracked)
{
	return tracked ? shape->tracked_fingerprint : shape->snapshot_fingerprint;
}

/* `old` is NULL if the table has no index. */
static BuildResult
rebuild(const Definition *definition, const IndexState *old)
{
	ColumnPair pair = definition->pair;
	Oid table = pair.table;
	EdgeColumns columns = columns_describe(pair);
	Shape shape = shape_of(pair);
	IndexHead stored = {.table = table, .build_id = random_id(), .members = {1, &pair}};
	bool was_tracked = old != NULL && old->definition.track;
	bool goes_on;
	GraphIndex *index;
	ScanCounts counts;

	stored.tracked = definition->track && shape.trackable && !shape.varies;
	goes_on = stored.tracked && is_tracking(old, &shape);
	if (stored.tracked && !goes_on)
		start_tracking(pair);
	if (!goes_on)
	{
		stop_writers(table, was_tracked && old->is_stored ? old->stored.members : (Members){0});
		shape = shape_of(pair);
	}
	if (stored.tracked)
		stored.members = shape.members;
	if (stored.tracked && capture_is_behind(table, stored.members))
		report_busy(table);

	cache_forget_table(table);
	index = scan_as_owner(&columns, &counts);

	/* A partition can be attached during the scan; then the index is invalid from the start. */
	stored.fingerprint = fingerprint_of(&shape, stored.tracked);
	AcceptInvalidationMessages();
	shape = shape_of(pair);
	if (stored.fingerprint != fingerprint_of(&shape, stored.tracked))
		stored.fingerprint = 0;

	stored.built_at = GetCurrentTimestamp();
	stored_pages_write_all(&stored, index, GetActiveSnapshot());
	tables_delete(TABLE_CHANGES, table, GetActiveSnapshot());
	unlogged_mark_write(table, stored.tracked && shape.has_unlogged, GetActiveSnapshot());
	head_write(&stored, index, GetActiveSnapshot());
	if (was_tracked && !goes_on)
		release_members(old->is_stored ? old->stored.members : old->shape.members);
	return (BuildResult){columns, index, stored.summary, counts.skipped};
}

BuildResult
maintain_build(Oid table, const char *source, const char *target, TrackRequest request)
{
	bool track = request != TRACK_NO;
	Definition definition = {.track = track};
	BuildResult result;
	IndexState old;
	bool had_index;

	/* Removing triggers takes the strongest lock, and taking it later could deadlock. */
	begin_maintenance(table,
					  !track && triggers_stamp(table) != 0 ? AccessExclusiveLock : AccessShareLock);
	if (edge_table_is_filtered(table))
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("cannot index \"%s\" while row-level security hides rows from its owner",
					   edge_table_name(table)),
				errhint("Queries work without an index.  A superuser can build one for the roles "
						"that bypass row-level security."));
	had_index = index_state_read(table, &old);
	definition.pair = source != NULL ? columns_named(table, source, target) : columns_find(table);
	result = rebuild(&definition, had_index ? &old : NULL);
	definition_delete(table, GetActiveSnapshot());
	definition_insert(&definition);
	if (shape_of(definition.pair).varies)
		ereport(
			NOTICE,
			errmsg("queries will not use this index, since the rows of \"%s\" may depend on the "
				   "caller",
				   edge_table_name(table)),
			errdetail("It involves the current role, row-level security, or a function that is "
					  "not immutable."),
			errhint("Index a materialized view instead."));
	end_maintenance();
	return result;
}

/* Applies the log to the stored pages; false, having written nothing, if a rebuild is better. */
static bool
fold_in(IndexHead *stored, const LogDelta *delta)
{
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "smcs refresh", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	GraphIndex *index = stored_pages_open(stored);
	bool folded;

	graph_index_limit_cache(index, cache_limit());
	folded = catch_up(index, stored->table, delta, GetActiveSnapshot()) == APPLY_DONE &&
			 !graph_index_is_bloated(index);
	if (folded)
	{
		stored_pages_write_changed(stored, index, GetActiveSnapshot());
		tables_delete(TABLE_CHANGES, stored->table, GetActiveSnapshot());
		head_write(stored, index, GetActiveSnapshot());
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(context);
	return folded;
}

RefreshResult
maintain_refresh(Oid table)
{
	RefreshResult result = {REFRESH_REBUILD};
	Definition definition;
	IndexState state;
	LogDelta delta;

	begin_maintenance(table, AccessShareLock);
	state = index_state_require(table);
	delta = log_compare(table, &(LogPosition){0}, GetActiveSnapshot());
	result.changes = delta.backlog.change_count;

	if (state.problem == NULL && state.stored.tracked && !index_may_have_been_emptied(&state))
	{
		if (delta.count == 0)
			result.action = REFRESH_NONE;
		else if (fold_in(&state.stored, &delta))
			result.action = REFRESH_INCREMENTAL;
	}
	if (result.action == REFRESH_REBUILD)
	{
		/* The index's head says whether it is tracked, the definition whether it should be. */
		if (!definition_read(table, GetActiveSnapshot(), &definition))
			definition = state.definition;
		(void) rebuild(&definition, &state);
	}
	end_maintenance();
	return result;
}

/* The caller holds the table's AccessExclusiveLock, and the latest snapshot is active. */
static void
remove_index(Oid table)
{
	List *relations = get_rel_relkind(table) ? find_all_inheritors(table, NoLock, NULL) : NIL;
	Members present = {0, palloc0((list_length(relations) + 1) * sizeof(ColumnPair))};
	IndexHead stored;
	bool is_stored = head_read(table, GetActiveSnapshot(), &stored) && head_is_readable(&stored);
	ListCell *cell;

	if (is_stored && stored.tracked)
		stop_writers(table, stored.members);
	capture_discard(table);
	cache_forget_table(table);
	definition_delete(table, GetActiveSnapshot());
	for (InternalTable part = TABLE_INDEXES; part <= TABLE_UNLOGGED_MARKS; part++)
		tables_delete(part, table, GetActiveSnapshot());
	if (is_stored)
		release_members(stored.members);

	/* A restore brings triggers back without the list of members. */
	foreach (cell, relations)
		present.pairs[present.count++].table = lfirst_oid(cell);
	release_members(present);
}

bool
maintain_drop(Oid table)
{
	Definition definition;
	bool had_index;

	begin_maintenance(table, AccessExclusiveLock);
	had_index = definition_read(table, GetActiveSnapshot(), &definition);
	remove_index(table);
	end_maintenance();
	return had_index;
}

/* SnapshotSelf sees the rows that the running COPY has already inserted. */
bool
maintain_may_define(ColumnPair pair)
{
	Definition present;

	if (!columns_exist(pair))
		return false;
	require_ownership(pair.table);
	edge_table_lock(pair.table);
	LockDatabaseObject(RelationRelationId, pair.table, MAINTENANCE_SUBID, ExclusiveLock);
	return !definition_read(pair.table, SnapshotSelf, &present);
}

/*
 * The lock is free, or already ours, unless another sweep has it or the table's creator hasn't
 * quite finished committing.
 */
void
maintain_sweep(void)
{
	List *definitions;
	ListCell *cell;

	CommandCounterIncrement();
	PushActiveSnapshot(GetLatestSnapshot());
	definitions = definition_list(GetActiveSnapshot());
	PopActiveSnapshot();

	foreach (cell, definitions)
	{
		Definition *definition = lfirst(cell);
		Oid table = definition->pair.table;

		if (columns_exist(definition->pair) ||
			!ConditionalLockRelationOid(table, AccessExclusiveLock))
			continue;
		PushActiveSnapshot(GetLatestSnapshot());
		if (definition_read(table, GetActiveSnapshot(), definition) &&
			!columns_exist(definition->pair))
			remove_index(table);
		PopActiveSnapshot();
	}
}
