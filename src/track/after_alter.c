/*
 * after_alter.c
 *		What smcs puts right at the end of an ALTER command.
 */
#include "track/after_alter.h"

#include "store/definition.h"
#include "store/internal_tables.h"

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
void
follow_alteration(const AlterTableStmt *command)
{
	Relation definitions;
	bool is_definitions;

	if (list_length(command->cmds) != 1 ||
		linitial_node(AlterTableCmd, command->cmds)->subtype != AT_EnableTrigAll)
		return;
	definitions = tables_open(TABLE_DEFINITIONS, AccessShareLock);
	is_definitions =
		RelationGetRelid(definitions) == RangeVarGetRelid(command->relation, NoLock, true);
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
