/*
 * arguments.c
 *		Reading and checking the arguments of SQL functions.
 */
#include "api/arguments.h"

#include "columns/ids.h"

#include "catalog/pg_type.h"
#include "lib/stringinfo.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#define NODE_TYPE "node_type"

#define ST_SORT sort_keys
#define ST_ELEMENT_TYPE NodeKey
#define ST_COMPARE(a, b) node_key_compare(*(a), *(b))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

void
reject_argument(const char *name, const char *requirement)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("%s %s", name, requirement));
}

int32
arg_integer(const Call *call, int position, const char *name, int32 fallback, int32 low, int32 high)
{
	int32 value = DatumGetInt32(arg_datum(call, position));

	if (arg_is_null(call, position))
		return fallback;
	if (value < low || value > high)
		reject_argument(name, high == PG_INT32_MAX
								  ? psprintf("must be at least %d, not %d", low, value)
								  : psprintf("must be from %d to %d, not %d", low, high, value));
	return value;
}

int
arg_choice(const Call *call, int position, const char *name, const char *const *choices)
{
	StringInfoData list;
	char *value;

	if (arg_is_null(call, position))
		return 0;
	value = TextDatumGetCString(arg_datum(call, position));
	for (int i = 0; choices[i] != NULL; i++)
		if (pg_strcasecmp(value, choices[i]) == 0)
			return i;

	initStringInfo(&list);
	for (int i = 0; choices[i] != NULL; i++)
		appendStringInfo(&list, "%s'%s'", i == 0 ? "" : choices[i + 1] ? ", " : " or ", choices[i]);
	reject_argument(name, psprintf("must be %s, not %s", list.data, quote_literal_cstr(value)));
}

static KeyList
sort_distinct(KeyList ids)
{
	int32 kept = 0;

	sort_keys(ids.keys, ids.count);
	for (int32 i = 0; i < ids.count; i++)
		if (kept == 0 || node_key_compare(ids.keys[kept - 1], ids.keys[i]) != 0)
			ids.keys[kept++] = ids.keys[i];
	return (KeyList){ids.keys, kept};
}

static void
hint_at_cast(void *name)
{
	if (geterrcode() == ERRCODE_INVALID_TEXT_REPRESENTATION)
		errhint("Without a cast, %s lists integers.  For other ids write '{a,b}'::text[] or "
				"'{...}'::uuid[].",
				(const char *) name);
}

/* Reads '{1,2}', or '1,2' as a BI tool sends it. */
static Datum
parse_integers(Datum value, const char *name)
{
	char *list = TextDatumGetCString(value);
	char first = list[strspn(list, " \t\r\n")];
	ErrorContextCallback hint = {error_context_stack, hint_at_cast, unconstify(char *, name)};
	Datum array;

	error_context_stack = &hint;
	array =
		OidInputFunctionCall(F_ARRAY_IN, first == '{' ? list : psprintf("{%s}", list), INT8OID, -1);
	error_context_stack = hint.previous;
	return array;
}

static Oid
arg_type(const Call *call, int position)
{
	Oid type = get_fn_expr_argtype(call->fcinfo->flinfo, position);

	if (!OidIsValid(type))
		elog(ERROR, "could not determine the type of argument %d", position + 1);
	return type;
}

KeyList
arg_ids(Call *call, int position, const char *name)
{
	Oid type = arg_type(call, position);
	Oid element = type == TEXTARRAYOID ? TEXTOID : type == UUIDARRAYOID ? UUIDOID : INT8OID;
	Datum value = arg_datum(call, position);
	KeyList ids = {0};
	ArrayIterator iterator;
	ArrayType *array;
	bool is_null;

	(void) id_kind_of_type(element, &call->kind);
	if (call->ids_argument == NULL)
		call->ids_argument = name;
	if (arg_is_null(call, position))
		return ids;

	array = DatumGetArrayTypeP(type == TEXTOID ? parse_integers(value, name) : value);
	if (ARR_ELEMTYPE(array) != element)
		elog(ERROR, "%s has an unexpected element type", name);
	ids.keys = NEW_ARRAY(NodeKey, ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array)));
	iterator = array_create_iterator(array, 0, NULL);
	while (array_iterate(iterator, &value, &is_null))
	{
		CHECK_FOR_INTERRUPTS();
		if (is_null)
			reject_argument(name, "must not contain NULL");
		ids.keys[ids.count++] = id_key(value, element);
	}
	return sort_distinct(ids);
}

KeyList
arg_query_nodes(Call *call, int position)
{
	KeyList ids = arg_ids(call, position, "query_nodes");

	if (ids.count == 0 && !arg_is_null(call, position))
		reject_argument("query_nodes", "must hold at least one node");
	return ids;
}

void
arg_node_type(Call *call, int position)
{
	if (!id_kind_of_type(arg_type(call, position), &call->kind))
		elog(ERROR, NODE_TYPE " has an unexpected type");
	call->ids_argument = NODE_TYPE;
}

void
call_check_kind(const Call *call, const EdgeColumns *columns)
{
	char *wanted;

	if (call->kind == columns->kind)
		return;
	wanted = format_type_be(id_type_of_kind(columns->kind));
	ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg("the node ids of %s are %s, but %s asks for %s", columns_origin(columns->pair),
				   wanted, call->ids_argument, format_type_be(id_type_of_kind(call->kind))),
			strcmp(call->ids_argument, NODE_TYPE) == 0
				? errhint("Pass " NODE_TYPE " => NULL::%s.", wanted)
				: errhint("Cast the array: %s::%s[].", call->ids_argument, wanted));
}

KeyList
keys_for_columns(KeyList ids, const EdgeColumns *columns)
{
	KeyList trimmed = ids;

	if (!columns_are_padded(columns))
		return ids;
	trimmed.keys = NEW_ARRAY(NodeKey, ids.count);
	for (int32 i = 0; i < ids.count; i++)
		trimmed.keys[i] = id_trim(ids.keys[i]);
	return sort_distinct(trimmed);
}
