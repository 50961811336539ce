/*
 * after_alter.c
 *		What smcs puts right at the end of an ALTER command.
 */
#include "track/after_alter.h"

#include "store/definition.h"
#include "store/internal_tables.h"
#include "track/triggers.h"
#include "views/engines.h"

#include "access/table.h"
#include "access/xact.h"
#include "catalog/namespace.h"
#include "executor/spi.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

void
follow_rename(const RenameStmt *command)
{
	Oid table = command->renameType == OBJECT_COLUMN
					? RangeVarGetRelid(command->relation, NoLock, true)
					: InvalidOid;

	if (OidIsValid(table))
		definition_trigger_rename(table, command->subname, command->newname);
}

/*
 * Such a restore loads definitions past the trigger that skips repeated ones.  It ends with ENABLE
 * TRIGGER ALL, after which that trigger would no longer fire always.
 */
static void
follow_enabled_triggers(const RangeVar *name)
{
	Relation definitions = tables_open(TABLE_DEFINITIONS, AccessShareLock);
	bool is_definitions = RelationGetRelid(definitions) == RangeVarGetRelid(name, NoLock, true);

	table_close(definitions, AccessShareLock);
	if (!is_definitions)
		return;

	CommandCounterIncrement();
	PushActiveSnapshot(GetLatestSnapshot());
	definition_delete_repeats(GetActiveSnapshot());
	PopActiveSnapshot();
	SPI_connect();
	SPI_execute("ALTER TABLE " INTERNAL_SCHEMA ".definitions ENABLE ALWAYS TRIGGER admit", false,
				0);
	SPI_finish();
}

/* Another access method may be unable to fetch a row for a trigger, and so fail every write. */
static void
follow_access_method(const RangeVar *name)
{
	Oid table = RangeVarGetRelid(name, NoLock, true);

	if (engine_obstacle(table) != NULL)
		triggers_remove(table);
}

void
follow_alteration(const AlterTableStmt *command)
{
	ListCell *cell;

	foreach (cell, command->cmds)
	{
		AlterTableType kind = lfirst_node(AlterTableCmd, cell)->subtype;

		if (kind == AT_EnableTrigAll && list_length(command->cmds) == 1)
			follow_enabled_triggers(command->relation);
		else if (kind == AT_SetAccessMethod)
			follow_access_method(command->relation);
	}
}
