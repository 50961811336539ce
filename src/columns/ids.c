/*
 * ids.c
 *		Node ids as SQL values.
 */
#include "columns/ids.h"

#include "fmgr.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"
#include "utils/json.h"
#include "utils/numeric.h"
#include "utils/uuid.h"

#define MAX_QUOTED_BYTES 200

bool
id_kind_of_type(Oid base_type, NodeKind *kind)
{
	switch (base_type)
	{
		case INT2OID:
		case INT4OID:
		case INT8OID:
		case NUMERICOID:
			*kind = NODE_INTEGER;
			return true;
		case TEXTOID:
		case VARCHAROID:
		case BPCHAROID:
			*kind = NODE_TEXT;
			return true;
		case UUIDOID:
			*kind = NODE_UUID;
			return true;
		default:
			return false;
	}
}

Oid
id_type_of_kind(NodeKind kind)
{
	return kind == NODE_INTEGER ? INT8OID : kind == NODE_TEXT ? TEXTOID : UUIDOID;
}

static int
compare_numeric(Datum value, int64 integer)
{
	return DatumGetInt32(
		DirectFunctionCall2(numeric_cmp, value, NumericGetDatum(int64_to_numeric(integer))));
}

/* NaN compares above every number, so the range check takes care of it. */
static bool
numeric_as_integer(Datum value, int64 *integer)
{
	if (compare_numeric(value, PG_INT64_MIN) < 0 || compare_numeric(value, PG_INT64_MAX) > 0)
		return false;
	*integer = DatumGetInt64(DirectFunctionCall1(numeric_int8, value));
	return compare_numeric(value, *integer) == 0;
}

bool
id_try_other_key(Datum value, Oid base_type, NodeKey *key)
{
	text *string;

	*key = (NodeKey){0};
	switch (base_type)
	{
		case INT2OID:
			key->integer = DatumGetInt16(value);
			return true;
		case NUMERICOID:
			return numeric_as_integer(value, &key->integer);
		case UUIDOID:
			key->bytes = (const char *) DatumGetUUIDP(value)->data;
			key->length = UUID_LEN;
			return true;
		default:
			string = DatumGetTextPP(value);
			key->bytes = VARDATA_ANY(string);
			key->length = (int32) VARSIZE_ANY_EXHDR(string);
			if (base_type == BPCHAROID)
				*key = id_trim(*key);
			return true;
	}
}

void
id_reject_numeric(Datum value)
{
	ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
			errmsg("node id %s is not a whole number in the range of bigint",
				   DatumGetCString(DirectFunctionCall1(numeric_out, value))),
			errhint("Correct the row, or use a view that casts both columns to text."));
}

Datum
id_datum(NodeKey key, NodeKind kind)
{
	if (kind == NODE_INTEGER)
		return Int64GetDatum(key.integer);
	if (kind == NODE_TEXT)
		return PointerGetDatum(cstring_to_text_with_len(key.bytes, key.length));
	if (key.length != UUID_LEN)
		smcs_fail(FAILURE_DAMAGED, "a uuid has %d bytes", key.length);
	return PointerGetDatum(memcpy(palloc(UUID_LEN), key.bytes, UUID_LEN));
}

char *
id_text(NodeKey key, NodeKind kind)
{
	if (kind == NODE_TEXT)
		return pnstrdup(key.bytes, key.length);
	return DatumGetCString(
		DirectFunctionCall1(kind == NODE_UUID ? uuid_out : int8out, id_datum(key, kind)));
}

bool
is_unseen_space(const char *bytes, int length)
{
	return GetDatabaseEncoding() == PG_UTF8 &&
		   ((length == 2 && memcmp(bytes, "\xC2\xA0", 2) == 0) ||
			(length == 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0));
}

char *
id_quoted(NodeKey key, NodeKind kind)
{
	StringInfoData json;
	StringInfoData quoted;
	int shown;

	if (kind != NODE_TEXT)
		return id_text(key, kind);
	shown = pg_mbcliplen(key.bytes, key.length, MAX_QUOTED_BYTES);
	initStringInfo(&json);
	escape_json(&json, pnstrdup(key.bytes, shown));
	initStringInfo(&quoted);
	for (int at = 0, length; at < json.len; at += length)
	{
		length = pg_encoding_mblen_bounded(GetDatabaseEncoding(), json.data + at);
		if (is_unseen_space(json.data + at, length))
			appendStringInfo(&quoted, "\\u%04x", utf8_to_unicode((unsigned char *) json.data + at));
		else
			appendBinaryStringInfo(&quoted, json.data + at, length);
	}
	if (shown < key.length)
		appendStringInfoString(&quoted, "...");
	return quoted.data;
}

NodeKey
id_trim(NodeKey key)
{
	while (key.length > 0 && key.bytes[key.length - 1] == ' ')
		key.length--;
	return key;
}
