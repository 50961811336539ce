/*
 * known_functions.c
 *		What is known about the functions of PostgreSQL and of extensions in C.
 *
 * Their declared volatility is believed, but for the few immutable ones that read a setting.
 */
#include "views/known_functions.h"

#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/dependency.h"
#include "catalog/pg_language.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "commands/extension.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

static bool
is_compiled(Form_pg_proc row)
{
	return row->prolang == INTERNALlanguageId || row->prolang == ClanguageId;
}

/* citext's string bodies name nothing outside pg_catalog, and hold no date. */
bool
function_is_known(HeapTuple function)
{
	Form_pg_proc row = (Form_pg_proc) GETSTRUCT(function);
	Oid extension;

	if (is_compiled(row) || row->oid < FirstNormalObjectId)
		return true;
	extension = getExtensionOfObject(ProcedureRelationId, row->oid);
	return OidIsValid(extension) && extension == get_extension_oid("citext", true) &&
		   superuser_arg(row->proowner);
}

static bool
takes_any(Form_pg_proc row, const Oid *types)
{
	for (int i = 0; i < row->pronargs; i++)
		for (const Oid *type = types; OidIsValid(*type); type++)
			if (row->proargtypes.values[i] == *type)
				return true;
	return false;
}

/* Another extension's type may well hold floats. */
static bool
prints_by_setting(Oid type)
{
	return type == FLOAT4OID || type == FLOAT8OID || type == BYTEAOID ||
		   TypeCategory(type) == TYPCATEGORY_GEOMETRIC ||
		   (type >= FirstNormalObjectId && TypeCategory(type) != TYPCATEGORY_STRING);
}

/* Any other name may be one of timezone_abbreviations or, from PostgreSQL 18 on, of TimeZone. */
static bool
is_full_zone_name(Node *argument)
{
	char *name;

	if (argument == NULL || !IsA(argument, Const) || ((Const *) argument)->constisnull)
		return false;
	name = TextDatumGetCString(((Const *) argument)->constvalue);
	return strchr(name, '/') != NULL || pg_strcasecmp(name, "UTC") == 0 ||
		   pg_strcasecmp(name, "GMT") == 0;
}

/* Such as timezone() and date_trunc().  The zone is the last argument of type text. */
static bool
looks_up_zone(Form_pg_proc row, const char *symbol, List *arguments)
{
	const char *suffix = strrchr(symbol, '_');
	Node *zone = NULL;

	if (suffix == NULL || strcmp(suffix, "_zone") != 0)
		return false;
	for (int i = 0; i < row->pronargs && i < list_length(arguments); i++)
		if (row->proargtypes.values[i] == TEXTOID)
			zone = list_nth(arguments, i);
	return !is_full_zone_name(zone);
}

/* By the C symbol, which a user's alias of one of PostgreSQL's functions has too. */
static Behavior
immutable_behavior(HeapTuple tuple, List *arguments)
{
	static const Oid any_types[] = {RECORDOID, ANYELEMENTOID, ANYOID, InvalidOid};
	static const char *const varying[] = {"pg_partition_root", "pg_walfile_name",
										  "pg_walfile_name_offset", "xml_out"};
	Form_pg_proc row = (Form_pg_proc) GETSTRUCT(tuple);
	bool is_null;
	char *symbol;

	if (!is_compiled(row))
		return BEHAVIOR_FIXED;
	symbol = TextDatumGetCString(SysCacheGetAttr(PROCOID, tuple, Anum_pg_proc_prosrc, &is_null));
	for (size_t i = 0; i < lengthof(varying); i++)
		if (strcmp(symbol, varying[i]) == 0)
			return BEHAVIOR_VARIES;
	if (strcmp(symbol, "quote_ident") == 0)
		return BEHAVIOR_QUOTES;
	if (row->prorettype == CSTRINGOID && row->pronargs == 1 &&
		prints_by_setting(row->proargtypes.values[0]))
		return BEHAVIOR_PRINTS;

	/* An extension can do little with a value of any type but print it, as hstore(record) does. */
	if (row->prolang == ClanguageId ? takes_any(row, any_types)
									: looks_up_zone(row, symbol, arguments))
		return BEHAVIOR_LOCAL_TIME;
	return BEHAVIOR_FIXED;
}

static Behavior
mutable_behavior(Form_pg_proc row)
{
	static const Oid time_types[] = {DATEOID, TIMESTAMPOID, TIMESTAMPTZOID, INTERVALOID,
									 InvalidOid};
	Oid function = row->oid;

	if (row->provolatile == PROVOLATILE_VOLATILE || function >= FirstGenbkiObjectId)
		return BEHAVIOR_VARIES;
	if (function == F_NOW || function == F_TRANSACTION_TIMESTAMP ||
		function == F_STATEMENT_TIMESTAMP)
		return BEHAVIOR_CLOCK;
	if (function == F_TIMESTAMPTZ_PL_INTERVAL || function == F_TIMESTAMPTZ_MI_INTERVAL)
		return BEHAVIOR_INTERVAL;
	return takes_any(row, time_types) ? BEHAVIOR_TIME : BEHAVIOR_VARIES;
}

Behavior
function_behavior(Oid function, List *arguments)
{
	HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
	Form_pg_proc row;
	Behavior behavior;

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for function %u", function);
	row = (Form_pg_proc) GETSTRUCT(tuple);
	behavior = row->provolatile == PROVOLATILE_IMMUTABLE ? immutable_behavior(tuple, arguments)
														 : mutable_behavior(row);
	ReleaseSysCache(tuple);
	return behavior;
}
