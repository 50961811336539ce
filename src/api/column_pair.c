/*
 * column_pair.c
 *		Input and output of smcs_internal.column_pair.  Its binary form is its text, since numbers
 *		mean nothing on another server.
 */
#include "store/definition.h"

#include "fmgr.h"
#include "libpq/pqformat.h"

PGDLLEXPORT PG_FUNCTION_INFO_V1(smcs_column_pair_in);
Datum
smcs_column_pair_in(PG_FUNCTION_ARGS)
{
	ColumnPair *pair = palloc(sizeof(ColumnPair));

	*pair = column_pair_from_text(PG_GETARG_CSTRING(0));
	PG_RETURN_POINTER(pair);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(smcs_column_pair_out);
Datum
smcs_column_pair_out(PG_FUNCTION_ARGS)
{
	PG_RETURN_CSTRING(column_pair_to_text(*(ColumnPair *) PG_GETARG_POINTER(0)));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(smcs_column_pair_receive);
Datum
smcs_column_pair_receive(PG_FUNCTION_ARGS)
{
	StringInfo message = (StringInfo) PG_GETARG_POINTER(0);
	int length;

	return DirectFunctionCall1(
		smcs_column_pair_in,
		CStringGetDatum(pq_getmsgtext(message, message->len - message->cursor, &length)));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(smcs_column_pair_send);
Datum
smcs_column_pair_send(PG_FUNCTION_ARGS)
{
	char *text = column_pair_to_text(*(ColumnPair *) PG_GETARG_POINTER(0));
	StringInfoData message;

	pq_begintypsend(&message);
	pq_sendtext(&message, text, (int) strlen(text));
	PG_RETURN_BYTEA_P(pq_endtypsend(&message));
}
