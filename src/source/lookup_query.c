/*
 * lookup_query.c
 *		Running a prepared query through SPI, with its rows streamed and never held.
 */
#include "source/lookup_query.h"

#include "utils/memutils.h"
#include "utils/snapmgr.h"

void
lookup_connect(void)
{
	MemoryContext caller = CurrentMemoryContext;

	PushActiveSnapshot(GetActiveSnapshot());
	SPI_connect();
	MemoryContextSwitchTo(caller);
}

void
lookup_disconnect(void)
{
	MemoryContext caller = CurrentMemoryContext;

	SPI_finish();
	PopActiveSnapshot();
	MemoryContextSwitchTo(caller);
}

static bool
receive_row(TupleTableSlot *slot, DestReceiver *receiver)
{
	LookupQuery *query = (LookupQuery *) receiver;
	MemoryContext executor;

	slot_getallattrs(slot);
	executor = MemoryContextSwitchTo(query->row_memory);
	query->visit(query, slot->tts_values, slot->tts_isnull);
	MemoryContextSwitchTo(executor);
	MemoryContextReset(query->row_memory);
	return true;
}

static void
start_rows(DestReceiver *receiver, int operation, TupleDesc row)
{
	((LookupQuery *) receiver)->check_columns((LookupQuery *) receiver, row);
}

static void
end_rows(DestReceiver *receiver)
{
}

void
lookup_prepare(LookupQuery *query, const char *sql, int cursor_options)
{
	MemoryContext caller = CurrentMemoryContext;

	query->receiver = (DestReceiver){receive_row, start_rows, end_rows, end_rows, DestTuplestore};
	query->row_memory = AllocSetContextCreate(caller, "smcs look-up row", ALLOCSET_SMALL_SIZES);
	query->plan =
		SPI_prepare_cursor(sql, query->parameter_count, query->parameter_types, cursor_options);
	if (query->plan == NULL)
		elog(ERROR, "could not prepare a look-up: %s", SPI_result_code_string(SPI_result));
	MemoryContextSwitchTo(caller);
}

void
lookup_run(LookupQuery *query, const Datum *parameters)
{
	SPIExecuteOptions options = {.params = makeParamList(query->parameter_count),
								 .read_only = query->read_only,
								 .dest = &query->receiver};
	int status;

	for (int i = 0; i < query->parameter_count; i++)
		options.params->params[i] = (ParamExternData){
			.value = parameters[i], .pflags = PARAM_FLAG_CONST, .ptype = query->parameter_types[i]};
	query->caller = CurrentMemoryContext;
	status = SPI_execute_plan_extended(query->plan, &options);
	if (status < 0)
		elog(ERROR, "could not run a look-up: %s", SPI_result_code_string(status));
	MemoryContextSwitchTo(query->caller);
	pfree(options.params);
}
