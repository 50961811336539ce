/*
 * types.c
 *		What the catalogs say about the types in a view.
 *
 * The type cache would know most of this, but it locks a row type's relation and plans a domain's
 * constraints.
 */
#include "views/types.h"

#include "views/fingerprint.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_ts_config_map.h"
#include "catalog/pg_ts_dict.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

static FormData_pg_type
type_row(Oid type)
{
	HeapTuple tuple = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));
	FormData_pg_type row;

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for type %u", type);
	memcpy(&row, GETSTRUCT(tuple), offsetof(FormData_pg_type, typcollation));
	ReleaseSysCache(tuple);
	return row;
}

Oid
type_owner(Oid type)
{
	return type_row(type).typowner;
}

Oid
domain_parent(Oid domain)
{
	return type_row(domain).typbasetype;
}

bool
domain_has_own_constraints(Oid domain)
{
	Relation catalog = table_open(ConstraintRelationId, AccessShareLock);
	ScanKeyData key;
	SysScanDesc scan;
	bool found;

	ScanKeyInit(&key, Anum_pg_constraint_contypid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(domain));
	scan = systable_beginscan(catalog, ConstraintTypidIndexId, true, NULL, 1, &key);
	found = HeapTupleIsValid(systable_getnext(scan));
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return found || type_row(domain).typnotnull;
}

/* The types that it is directly made of.  A dropped field is InvalidOid. */
static List *
parts_of(Oid type)
{
	FormData_pg_type row = type_row(type);
	Oid only = row.typtype == TYPTYPE_DOMAIN       ? row.typbasetype
			   : row.typtype == TYPTYPE_RANGE      ? get_range_subtype(type)
			   : row.typtype == TYPTYPE_MULTIRANGE ? get_multirange_range(type)
												   : row.typelem;
	List *parts = OidIsValid(only) ? list_make1_oid(only) : NIL;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	for (AttrNumber field = 1;
		 OidIsValid(row.typrelid) &&
		 SearchSysCacheExists2(ATTNUM, ObjectIdGetDatum(row.typrelid), Int16GetDatum(field));
		 field++)
		parts = lappend_oid(parts, get_atttype(row.typrelid, field));
	return parts;
}

bool
type_holds_time(Oid type)
{
	ListCell *cell;

	foreach (cell, parts_of(type))
		if (OidIsValid(lfirst_oid(cell)) && type_holds_time(lfirst_oid(cell)))
			return true;
	return TypeCategory(type) == TYPCATEGORY_DATETIME || TypeCategory(type) == TYPCATEGORY_TIMESPAN;
}

/* A field that is added or dropped changes what IS NULL and = say of a row. */
static uint64
mix_fields(uint64 facts, Oid type)
{
	ListCell *cell;

	foreach (cell, parts_of(type))
	{
		if (get_typtype(type) == TYPTYPE_COMPOSITE)
			facts = mix(facts, lfirst_oid(cell));
		if (OidIsValid(lfirst_oid(cell)))
			facts = mix_fields(facts, lfirst_oid(cell));
	}
	return facts;
}

static uint64
mix_dictionary(uint64 facts, Oid dictionary)
{
	HeapTuple tuple = SearchSysCache1(TSDICTOID, ObjectIdGetDatum(dictionary));
	bool is_null = true;
	Datum options = 0;

	if (HeapTupleIsValid(tuple))
		options = SysCacheGetAttr(TSDICTOID, tuple, Anum_pg_ts_dict_dictinitoption, &is_null);
	facts = mix_text(mix(facts, dictionary), is_null ? "" : TextDatumGetCString(options));
	if (HeapTupleIsValid(tuple))
		ReleaseSysCache(tuple);
	return facts;
}

static uint64
mix_configuration(uint64 facts, Oid configuration)
{
	Relation catalog = table_open(TSConfigMapRelationId, AccessShareLock);
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple tuple;

	ScanKeyInit(&key, Anum_pg_ts_config_map_mapcfg, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(configuration));
	scan = systable_beginscan(catalog, TSConfigMapIndexId, true, NULL, 1, &key);
	while (HeapTupleIsValid(tuple = systable_getnext(scan)))
	{
		Form_pg_ts_config_map row = (Form_pg_ts_config_map) GETSTRUCT(tuple);

		facts = mix_dictionary(mix(facts, row->maptokentype), row->mapdict);
	}
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return facts;
}

/* Every value starts as one of these nodes, or as a function's result. */
void
judge_type(Verdict *verdict, Node *node)
{
	Const *constant = IsA(node, Const) ? (Const *) node : NULL;
	Oid type;

	if (constant == NULL && !IsA(node, Var) && !IsA(node, RowExpr) && !IsA(node, FieldSelect) &&
		!IsA(node, RelabelType) && !IsA(node, FuncExpr))
		return;
	type = getBaseType(exprType(node));
	verdict->facts = mix_fields(verdict->facts, type);
	if (type != REGCONFIGOID && type != REGDICTIONARYOID)
		return;
	if (constant == NULL)
		note_doubt(verdict, "it chooses a text search configuration or dictionary for each row",
				   "Compute the value in a stored generated column, and use that in the view.");
	else if (!constant->constisnull)
		verdict->facts = (type == REGCONFIGOID ? mix_configuration : mix_dictionary)(
			verdict->facts, DatumGetObjectId(constant->constvalue));
}
