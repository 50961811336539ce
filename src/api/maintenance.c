/*
 * maintenance.c
 *		smcs_refresh and smcs_drop.
 */
#include "api/arguments.h"

#include "server/subtransaction.h"
#include "track/maintain.h"
#include "track/removal.h"

#include "utils/builtins.h"
#include "utils/snapmgr.h"

typedef struct Refresh
{
	Oid table;
	RefreshResult result;
} Refresh;

static const char *const actions[] = {
	[REFRESH_NONE] = "none", [REFRESH_INCREMENTAL] = "incremental", [REFRESH_REBUILD] = "rebuild"};

static void
refresh_one(void *argument)
{
	Refresh *refresh = argument;

	refresh->result = maintain_refresh(refresh->table, REFRESH_ALWAYS);
}

static void
emit_refresh(Call *call, const Refresh *refresh, const ErrorData *error)
{
	Datum values[] = {ObjectIdGetDatum(refresh->table),
					  CStringGetTextDatum(error ? "failed" : actions[refresh->result.action]),
					  Int64GetDatum(refresh->result.changes),
					  error ? CStringGetTextDatum(error->message) : 0};
	bool nulls[] = {false, false, error != NULL, error == NULL};

	call_emit(call, values, nulls);
}

/* The tables whose indexes the caller may maintain, as of now. */
static List *
maintainable_tables(void)
{
	List *tables = NIL;
	ListCell *cell;

	maintain_sweep();
	PushActiveSnapshot(GetLatestSnapshot());
	foreach (cell, definition_list(GetActiveSnapshot()))
	{
		Oid table = ((Definition *) lfirst(cell))->pair.table;

		if (edge_table_may_be_refreshed(table) && !edge_table_is_foreign_temp(table))
			tables = lappend_oid(tables, table);
	}
	PopActiveSnapshot();
	return tables;
}

static void
list_maintainable(Call *call)
{
	ListCell *cell;

	require_writable("smcs_maintain()");
	maintain_sweep_leftovers();
	foreach (cell, maintainable_tables())
	{
		Datum table = ObjectIdGetDatum(lfirst_oid(cell));

		call_emit(call, &table, NULL);
	}
}
SQL_FUNCTION(smcs_maintainable, list_maintainable);

/* An index that is dropped while this waits for its turn is no failure. */
static void
refresh_all(Call *call)
{
	ListCell *cell;

	maintain_sweep_leftovers();
	foreach (cell, maintainable_tables())
	{
		Refresh refresh = {lfirst_oid(cell)};
		ErrorData *error = try_in_subtransaction(refresh_one, &refresh);

		if (error != NULL && !list_member_oid(maintainable_tables(), refresh.table))
			continue;
		if (error != NULL)
			ereport(WARNING, errcode(error->sqlerrcode),
					errmsg("could not refresh the smcs index of \"%s\": %s",
						   edge_table_name(refresh.table), error->message),
					error->hint != NULL ? errhint("%s", error->hint) : 0);
		emit_refresh(call, &refresh, error);
	}
}

static void
refresh(Call *call)
{
	Refresh one = {DatumGetObjectId(arg_datum(call, 0))};

	require_writable("smcs_refresh()");
	if (arg_is_null(call, 0))
		refresh_all(call);
	else
	{
		refresh_one(&one);
		emit_refresh(call, &one, NULL);
	}
}
SQL_FUNCTION(smcs_refresh, refresh);

static void
drop(Call *call)
{
	Oid table = DatumGetObjectId(arg_datum(call, 0));
	bool if_exists = !arg_is_null(call, 1) && DatumGetBool(arg_datum(call, 1));

	if (arg_is_null(call, 0))
		return;
	require_writable("smcs_drop()");
	if (!maintain_drop(table))
		ereport(if_exists ? NOTICE : ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
				errmsg("\"%s\" has no smcs index%s", edge_table_name(table),
					   if_exists ? ", skipping" : ""),
				if_exists ? 0 : errhint("Pass if_exists => true to ignore this."));
	call_return_integer(call, 0);
}
SQL_FUNCTION(smcs_drop, drop);
