/*
 * hooks.c
 *		The functions in smcs_internal that the server calls: triggers and event triggers.
 *
 * Anyone can attach a trigger function to a table of their own, so each checks where it is.
 */
#include "store/internal_tables.h"
#include "track/after_alter.h"
#include "track/capture.h"
#include "track/maintain.h"
#include "track/removal.h"
#include "track/triggers.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "commands/event_trigger.h"
#include "replication/logicalworker.h"
#include "utils/fmgrprotos.h"
#include "utils/rel.h"

static TriggerData *
trigger_data(FunctionCallInfo fcinfo)
{
	if (!CALLED_AS_TRIGGER(fcinfo))
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("this function can only be called as a trigger"));
	return (TriggerData *) fcinfo->context;
}

static void
require_event_trigger(FunctionCallInfo fcinfo)
{
	if (!CALLED_AS_EVENT_TRIGGER(fcinfo))
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_EVENT_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("this function can only be called as an event trigger"));
}

/* Under any other name it would log each row twice. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(smcs_track);
Datum
smcs_track(PG_FUNCTION_ARGS)
{
	TriggerData *trigger = trigger_data(fcinfo);
	TriggerEvent event = trigger->tg_event;

	if (!TRIGGER_FIRED_AFTER(event))
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("%s.track() can only be called as an AFTER trigger", INTERNAL_SCHEMA),
				errhint("Drop trigger \"%s\".  smcs_build makes the triggers that it needs.",
						trigger->tg_trigger->tgname));
	if (TRIGGER_FIRED_FOR_ROW(event))
	{
		if (strcmp(trigger->tg_trigger->tgname, ROW_TRIGGER) == 0)
			capture_row(trigger);
	}
	else if (TRIGGER_FIRED_BY_TRUNCATE(event))
		capture_unlisted(RelationGetRelid(trigger->tg_relation), ENTRY_TRUNCATED);
	else
		capture_end_of_statement();
	return PointerGetDatum(NULL);
}

/* A subscription's first copy of ALL TABLES brings another server's index, which is no use here. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(smcs_skip_replicated);
Datum
smcs_skip_replicated(PG_FUNCTION_ARGS)
{
	TriggerData *trigger = trigger_data(fcinfo);

	return PointerGetDatum(IsLogicalWorker() ? NULL : trigger->tg_trigtuple);
}

/*
 * Anyone may insert definitions, so that a database's owner can restore a dump.  This skips those
 * of tables that are missing or have an index already, and refuses those of others' tables.
 */
PGDLLEXPORT PG_FUNCTION_INFO_V1(smcs_admit_definition);
Datum
smcs_admit_definition(PG_FUNCTION_ARGS)
{
	TriggerData *trigger = trigger_data(fcinfo);
	Relation definitions = tables_open(TABLE_DEFINITIONS, AccessShareLock);
	bool in_place = definitions == trigger->tg_relation && TRIGGER_FIRED_FOR_ROW(trigger->tg_event);
	HeapTuple row = trigger->tg_trigtuple;
	bool is_null = true;
	Datum pair = 0;

	table_close(definitions, NoLock);
	if (in_place)
		pair = heap_getattr(row, 1, RelationGetDescr(trigger->tg_relation), &is_null);
	if (is_null || IsLogicalWorker() || !maintain_may_define(*(ColumnPair *) DatumGetPointer(pair)))
		return PointerGetDatum(NULL);
	return PointerGetDatum(row);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(smcs_on_drop);
Datum
smcs_on_drop(PG_FUNCTION_ARGS)
{
	require_event_trigger(fcinfo);
	if (tables_exist())
		maintain_sweep();
	PG_RETURN_VOID();
}

/* ALTER COLUMN ... USING changes values, and a spell as an unlogged table may lose them all. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(smcs_on_rewrite);
Datum
smcs_on_rewrite(PG_FUNCTION_ARGS)
{
	int32 reason;

	require_event_trigger(fcinfo);
	reason = DatumGetInt32(DirectFunctionCall1(pg_event_trigger_table_rewrite_reason, 0));
	if (tables_exist() && (reason & (AT_REWRITE_COLUMN_REWRITE | AT_REWRITE_ALTER_PERSISTENCE)))
		capture_unlisted(
			DatumGetObjectId(DirectFunctionCall1(pg_event_trigger_table_rewrite_oid, 0)),
			ENTRY_BROKEN);
	PG_RETURN_VOID();
}

/* Its trigger only holds arguments. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(smcs_definition);
Datum
smcs_definition(PG_FUNCTION_ARGS)
{
	return PointerGetDatum(trigger_data(fcinfo)->tg_trigtuple);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(smcs_on_alter);
Datum
smcs_on_alter(PG_FUNCTION_ARGS)
{
	Node *command;

	require_event_trigger(fcinfo);
	command = ((EventTriggerData *) fcinfo->context)->parsetree;
	if (tables_exist() && IsA(command, RenameStmt))
		follow_rename((RenameStmt *) command);
	else if (tables_exist() && IsA(command, AlterTableStmt))
		follow_alteration((AlterTableStmt *) command);
	PG_RETURN_VOID();
}
