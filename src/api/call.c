/*
 * call.c
 *		The life of one call: its memory, its graph and its result.
 *
 * A set is returned whole, in a tuplestore that spills past work_mem.  So no graph stays open
 * between calls, however the executor interleaves them.
 */
#include "api/call.h"

#include "columns/ids.h"
#include "server/settings.h"
#include "server/statement.h"

#include "catalog/pg_collation.h"
#include "funcapi.h"
#include "tcop/utility.h"
#include "utils/datum.h"
#include "utils/memutils.h"
#include "utils/varlena.h"

Datum
call_run(FunctionCallInfo fcinfo, void (*body)(Call *))
{
	MemoryContext work =
		AllocSetContextCreate(CurrentMemoryContext, "smcs call", ALLOCSET_DEFAULT_SIZES);
	Call call = {.fcinfo = fcinfo, .caller = CurrentMemoryContext};

	if (fcinfo->flinfo->fn_retset)
	{
		ReturnSetInfo *set = (ReturnSetInfo *) fcinfo->resultinfo;

		InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
		call.rows = set->setResult;
		call.row_type = set->setDesc;
		call.row_memory = AllocSetContextCreate(work, "smcs row", ALLOCSET_DEFAULT_SIZES);
	}
	memory_charge(NULL, 0);
	MemoryContextSwitchTo(work);
	body(&call);
	MemoryContextSwitchTo(call.caller);
	MemoryContextDelete(work);

	fcinfo->isnull = call.rows == NULL && !call.has_result;
	return call.result;
}

void
require_writable(const char *function)
{
	PreventCommandIfReadOnly(function);
	PreventCommandIfParallelMode(function);
}

void
call_no_answer(const Call *call, const char *format, ...)
{
	StringInfoData cause;
	int needed = 1;

	if (!once_per_statement(call->fcinfo, MESSAGE_NO_ANSWER))
		return;
	initStringInfo(&cause);
	while (needed > 0)
	{
		va_list arguments;

		enlargeStringInfo(&cause, needed);
		va_start(arguments, format);
		needed = appendStringInfoVA(&cause, format, arguments);
		va_end(arguments);
	}
	ereport(NOTICE, errcode(ERRCODE_NO_DATA), errmsg("%s", cause.data));
}

Datum
call_id(const Call *call, NodeKey key)
{
	MemoryContext work = MemoryContextSwitchTo(call->row_memory);
	Datum id = id_datum(key, call->kind);

	MemoryContextSwitchTo(work);
	return id;
}

Datum
call_node(const Call *call, int32 node)
{
	return call_id(call, graph_index_key(call->index, node));
}

void
call_emit(Call *call, Datum *values, bool *nulls)
{
	static bool no_nulls[32];

	CHECK_FOR_INTERRUPTS();
	tuplestore_putvalues(call->rows, call->row_type, values, nulls != NULL ? nulls : no_nulls);
	if (!call->row_memory->isReset)
		MemoryContextReset(call->row_memory);
}

void
call_emit_edge(Call *call, int32 u, int32 v, Datum third)
{
	Oid type = id_type_of_kind(call->kind);
	Datum source = call_node(call, u);
	Datum target = call_node(call, v);
	bool in_order = node_key_compare(id_key(source, type), id_key(target, type)) < 0;
	Datum values[] = {in_order ? source : target, in_order ? target : source, third};

	call_emit(call, values, NULL);
}

void
call_return_integer(Call *call, int32 value)
{
	call->result = Int32GetDatum(value);
	call->has_result = true;
}

void
call_return_varlena(Call *call, Datum value)
{
	MemoryContext work = MemoryContextSwitchTo(call->caller);

	call->result = datumCopy(value, false, -1);
	call->has_result = true;
	MemoryContextSwitchTo(work);
}

typedef struct IdOrder
{
	NodeKey *keys;
	Oid collation; /* InvalidOid unless the ids are text */
} IdOrder;

static int
compare_positions(const int32 *a, const int32 *b, const IdOrder *order)
{
	NodeKey first = order->keys[*a];
	NodeKey second = order->keys[*b];

	if (!OidIsValid(order->collation))
		return node_key_compare(first, second);
	return varstr_cmp(first.bytes, first.length, second.bytes, second.length, order->collation);
}

#define ST_SORT sort_positions
#define ST_ELEMENT_TYPE int32
#define ST_COMPARE(a, b, order) compare_positions(a, b, order)
#define ST_COMPARE_ARG_TYPE IdOrder
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

int32 *
call_order_by_id(const Call *call, NodeList nodes)
{
	IdOrder order = {NEW_ARRAY(NodeKey, nodes.count), InvalidOid};
	int32 *positions = NEW_ARRAY(int32, nodes.count);

	if (call->kind == NODE_TEXT)
		order.collation = OidIsValid(call->fcinfo->fncollation) ? call->fcinfo->fncollation
																: DEFAULT_COLLATION_OID;
	for (int32 i = 0; i < nodes.count; i++)
	{
		NodeKey key = graph_index_key(call->index, nodes.nodes[i]);

		CHECK_FOR_INTERRUPTS();
		if (key.bytes != NULL)
			key.bytes = memcpy(NEW_ARRAY(char, key.length), key.bytes, key.length);
		order.keys[i] = key;
		positions[i] = i;
	}
	sort_positions(positions, nodes.count, &order);
	return positions;
}
