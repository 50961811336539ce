/*
 * removal.c
 *		Dropping stored indexes, by request or because their table has gone.
 */
#include "track/removal.h"

#include "store/cache.h"
#include "store/internal_tables.h"
#include "track/triggers.h"
#include "track/turn.h"
#include "views/dependencies.h"

#include "access/xact.h"
#include "storage/lmgr.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

/*
 * A restore brings triggers back without the list of members.  Of a view that is gone nothing says
 * what lay beneath, so all tables with the triggers are taken that no other definition reaches.
 */
static Members
possible_members(Oid table)
{
	List *tables =
		get_rel_relkind(table) != '\0' ? dependencies_of(table).beneath : triggers_list_tables();
	Members members = {0, palloc0((list_length(tables) + 1) * sizeof(ColumnPair))};
	ListCell *cell;

	foreach (cell, get_rel_relkind(table) != '\0' ? NIL : definition_list(GetActiveSnapshot()))
	{
		Definition *other = lfirst(cell);
		IndexHead head;

		if (other->track && columns_exist(other->pair) &&
			!head_read(other->pair.table, GetActiveSnapshot(), &head))
			tables = list_difference_oid(tables, dependencies_of(other->pair.table).beneath);
	}
	foreach (cell, tables)
		members.pairs[members.count++].table = lfirst_oid(cell);
	return members;
}

/* The caller holds the table's AccessExclusiveLock, and the latest snapshot is active. */
static void
remove_index(Oid table, bool may_have_triggers)
{
	IndexHead head;
	bool is_stored = head_read(table, GetActiveSnapshot(), &head) && head_is_readable(&head);

	if (is_stored && head.tracked)
		turn_stop_tracking(&head);
	cache_forget_table(table);
	definition_delete(table, GetActiveSnapshot());
	definition_trigger_drop(table);
	for (InternalTable part = TABLE_INDEXES; part <= TABLE_UNLOGGED_MARKS; part++)
		tables_delete(part, table, GetActiveSnapshot());
	if (is_stored && head.tracked)
		release_members(head.members, true);
	else if (may_have_triggers && (!is_stored || get_rel_relkind(table) != '\0'))
		release_members(possible_members(table), false);
}

bool
maintain_drop(Oid table)
{
	Definition definition;
	bool had_index;

	turn_begin(table, AccessExclusiveLock, edge_table_is_owned);
	had_index = definition_read(table, GetActiveSnapshot(), &definition);
	remove_index(table, true);
	turn_end();
	return had_index;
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
			remove_index(table, definition->track);
		PopActiveSnapshot();
	}
}
