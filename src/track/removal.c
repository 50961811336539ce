/*
 * removal.c
 *		Dropping stored indexes, by request or because their table has gone.
 *
 * The DROP of a live view holds the view's lock and can't let go of it, so it must not wait for the
 * tables beneath, nor hold them while its transaction goes on.  It takes their triggers off as it
 * commits, if nobody is using them then.  Otherwise they stay and feed nothing, and a running
 * writer leaves log rows of no index.  The next refresh of all indexes removes both.
 */
#include "track/removal.h"

#include "server/locks.h"
#include "store/cache.h"
#include "store/internal_tables.h"
#include "track/triggers.h"
#include "track/turn.h"
#include "views/dependencies.h"

#include "access/xact.h"
#include "storage/lmgr.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

typedef struct Drop
{
	Oid table;
	bool had_index;
} Drop;

static List *to_release; /* tables, in TopTransactionContext */

static void
on_transaction_event(XactEvent event, void *argument)
{
	List *tables = to_release;

	to_release = NIL;
	if (event != XACT_EVENT_PRE_COMMIT || tables == NIL || !tables_exist())
		return;
	PushActiveSnapshot(GetTransactionSnapshot());
	triggers_remove_unused(tables);
	PopActiveSnapshot();
}

static void
remove_triggers_at_commit(List *tables)
{
	static bool is_registered;
	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);

	to_release = list_concat(to_release, tables);
	MemoryContextSwitchTo(caller);
	if (!is_registered)
		RegisterXactCallback(on_transaction_event, NULL);
	is_registered = true;
}

/* Nothing, if the relation is dropped meanwhile. */
static List *
lock_beneath(Oid relation)
{
	lock_relation(relation, AccessShareLock);
	return get_rel_relkind(relation) != '\0' ? dependencies_of(relation).beneath : NIL;
}

/*
 * The tables whose triggers no index needs.  A restore brings triggers back without the list of
 * members, and then they are kept for all that lies beneath or, to spare the locks, everywhere.
 */
static List *
tables_with_stray_triggers(bool may_lock)
{
	List *tables = triggers_list_tables();
	ListCell *cell;

	foreach (cell, definition_list(GetActiveSnapshot()))
	{
		Definition *other = lfirst(cell);
		IndexHead head;

		if (head_read(other->pair.table, GetActiveSnapshot(), &head))
			tables = list_difference_oid(tables, head.tracked ? member_tables(head.members) : NIL);
		else if (other->track && columns_exist(other->pair))
			tables = may_lock ? list_difference_oid(tables, lock_beneath(other->pair.table)) : NIL;
	}
	return tables;
}

/* None unless its head can be read and is a live one's. */
static Members
tracked_members(Oid table)
{
	IndexHead head;

	return head_read(table, GetActiveSnapshot(), &head) && head_is_readable(&head) && head.tracked
			   ? head.members
			   : (Members){0};
}

/* The caller holds the table's AccessExclusiveLock, and the latest snapshot is active. */
static void
remove_index(Oid table, Members members)
{
	/* A detached partition's writer must not add to the log of the table's next index. */
	if (get_rel_relkind(table) != '\0')
		turn_stop_writers(members);
	cache_forget_table(table);
	definition_delete(table, GetActiveSnapshot());
	definition_trigger_drop(table);
	for (InternalTable part = TABLE_INDEXES; part <= TABLE_UNLOGGED_MARKS; part++)
		tables_delete(part, table, GetActiveSnapshot());
	release_members(members);
}

/* TimescaleDB copies triggers to new chunks, which are no members. */
static void
drop_index(void *argument)
{
	Drop *drop = argument;
	Definition definition;
	Members members;
	List *tables;
	ListCell *cell;

	turn_begin(drop->table, AccessExclusiveLock, edge_table_is_owned);
	drop->had_index = definition_read(drop->table, GetActiveSnapshot(), &definition);
	members = tracked_members(drop->table);
	tables = member_tables(members);
	foreach (cell, dependencies_of(drop->table).beneath)
		if (edge_table_is_owned(lfirst_oid(cell)))
			tables = lappend_oid(tables, lfirst_oid(cell));
	triggers_lock_for_removal(tables, drop->table);
	remove_index(drop->table, members);
	triggers_remove_unused(tables);
	turn_end();
}

bool
maintain_drop(Oid table)
{
	Drop drop = {table};

	run_giving_way(table, drop_index, &drop);
	return drop.had_index;
}

/* A table that has only lost a column is locked already, with its family. */
static void
remove_lost_index(const Definition *definition)
{
	Members members = tracked_members(definition->pair.table);

	remove_index(definition->pair.table, members);
	if (get_rel_relkind(definition->pair.table) != '\0')
		triggers_remove_unused(members.count > 0 ? member_tables(members)
												 : dependencies_of(definition->pair.table).beneath);
	else if (members.count > 0)
		remove_triggers_at_commit(member_tables(members));
	else if (definition->track)
		remove_triggers_at_commit(tables_with_stray_triggers(true));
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
			remove_lost_index(definition);
		PopActiveSnapshot();
	}
}

static void
remove_stray_log_rows(void)
{
	List *tables = NIL;
	TableScan scan;
	ListCell *cell;

	tables_scan(&scan, TABLE_CHANGES, InvalidOid, GetActiveSnapshot());
	while (tables_next(&scan))
		if (get_rel_relkind(DatumGetObjectId(scan.values[0])) == '\0')
			tables = list_append_unique_oid(tables, DatumGetObjectId(scan.values[0]));
	tables_end(&scan);

	foreach (cell, tables)
		if (ConditionalLockRelationOid(lfirst_oid(cell), AccessExclusiveLock) &&
			get_rel_relkind(lfirst_oid(cell)) == '\0')
		{
			CommandCounterIncrement();
			PushActiveSnapshot(GetLatestSnapshot());
			tables_delete(TABLE_CHANGES, lfirst_oid(cell), GetActiveSnapshot());
			PopActiveSnapshot();
		}
}

void
maintain_sweep_leftovers(void)
{
	ListCell *cell;

	CommandCounterIncrement();
	PushActiveSnapshot(GetLatestSnapshot());
	foreach (cell, tables_with_stray_triggers(false))
		if (edge_table_may_be_refreshed(lfirst_oid(cell)) &&
			!edge_table_is_foreign_temp(lfirst_oid(cell)))
			remove_triggers_at_commit(list_make1_oid(lfirst_oid(cell)));
	remove_stray_log_rows();
	PopActiveSnapshot();
}
