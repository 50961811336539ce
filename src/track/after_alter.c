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
follow_enabled_triggers(Oid table)
{
	Relation definitions = tables_open(TABLE_DEFINITIONS, AccessShareLock);
	bool is_definitions = RelationGetRelid(definitions) == table;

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
void
follow_alteration(const AlterTableStmt *command)
{
	ListCell *cell;

	foreach (cell, command->cmds)
	{
		AlterTableType kind = lfirst_node(AlterTableCmd, cell)->subtype;
		Oid table = RangeVarGetRelid(command->relation, NoLock, true);

		if (kind == AT_EnableTrigAll && list_length(command->cmds) == 1)
			follow_enabled_triggers(table);
		else if (kind == AT_SetAccessMethod && engine_obstacle(table) != NULL)
			triggers_remove(table);
	}
}
