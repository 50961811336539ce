/*
 * columns.c
 *		The two columns of an edge table, and who may read them.
 */
#include "store/columns.h"

#include "store/column_rules.h"
#include "store/definition.h"
#include "store/ids.h"

#include "access/htup_details.h"
#include "catalog/namespace.h"
#include "catalog/objectaddress.h"
#include "catalog/pg_attribute.h"
#include "catalog/pg_class.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

void
edge_table_lock(Oid table)
{
	char kind;

	LockRelationOid(table, AccessShareLock);
	kind = get_rel_relkind(table);
	if (kind == '\0')
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
				errmsg("relation with OID %u does not exist", table));
	if (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE && kind != RELKIND_VIEW &&
		kind != RELKIND_MATVIEW && kind != RELKIND_FOREIGN_TABLE)
		ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
				errmsg("\"%s\" cannot hold edges", edge_table_name(table)),
				errhint("Name a table, view, materialized view or foreign table."));
	if (edge_table_is_foreign_temp(table))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("cannot access temporary tables of other sessions"));
}

char *
edge_table_name(Oid table)
{
	char *name = get_rel_name(table);

	return name != NULL ? name : psprintf("%u", table);
}

char *
edge_table_sql(Oid table)
{
	return quote_qualified_identifier(get_namespace_name(get_rel_namespace(table)),
									  edge_table_name(table));
}

char *
edge_table_literal(Oid table)
{
	return quote_literal_cstr(
		DatumGetCString(DirectFunctionCall1(regclassout, ObjectIdGetDatum(table))));
}

Oid
edge_table_owner(Oid table)
{
	HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
	Oid owner;

	if (!HeapTupleIsValid(tuple))
		return InvalidOid;
	owner = ((Form_pg_class) GETSTRUCT(tuple))->relowner;
	ReleaseSysCache(tuple);
	return owner;
}

bool
edge_table_is_foreign_temp(Oid table)
{
	Oid schema = get_rel_namespace(table);

	return OidIsValid(schema) && isOtherTempNamespace(schema);
}

bool
edge_table_is_filtered(Oid table)
{
	return check_enable_rls(table, InvalidOid, true) == RLS_ENABLED;
}

ColumnPair
columns_named(Oid table, const char *source, const char *target)
{
	const char *names[2] = {source, target};
	ColumnPair pair = {.table = table};

	for (int end = 0; end < 2; end++)
	{
		pair.ends[end] = get_attnum(table, names[end]);
		if (pair.ends[end] <= 0)
			ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
					errmsg("column \"%s\" of relation \"%s\" does not exist", names[end],
						   edge_table_name(table)),
					errhint("Its columns are %s.", column_list(table)));
	}
	if (pair.ends[0] == pair.ends[1])
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("source and target must be two different columns"));
	return pair;
}

ColumnPair
columns_find(Oid table)
{
	Definition definition;

	if (definition_read(table, GetActiveSnapshot(), &definition) && columns_exist(definition.pair))
		return definition.pair;
	return columns_by_rule(table);
}

bool
columns_exist(ColumnPair pair)
{
	for (int end = 0; end < 2; end++)
	{
		HeapTuple tuple = SearchSysCacheAttNum(pair.table, pair.ends[end]);

		if (!HeapTupleIsValid(tuple))
			return false;
		ReleaseSysCache(tuple);
	}
	return true;
}

static NodeKind
describe_column(ColumnPair pair, int end, Oid *base_type)
{
	Oid type;
	int32 modifier;
	Oid collation;
	NodeKind kind;

	get_atttypetypmodcoll(pair.table, pair.ends[end], &type, &modifier, &collation);
	*base_type = getBaseType(type);
	if (!id_kind_of_type(*base_type, &kind))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("column \"%s\" of \"%s\" has type %s, which cannot hold node ids",
					   get_attname(pair.table, pair.ends[end], false), edge_table_name(pair.table),
					   format_type_be(*base_type)),
				errhint("Node ids are integers, text, varchar, char or uuid.  Use a view that "
						"converts the column."));
	if (OidIsValid(collation) && !get_collation_isdeterministic(collation))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("column \"%s\" of \"%s\" has the nondeterministic collation \"%s\"",
					   get_attname(pair.table, pair.ends[end], false), edge_table_name(pair.table),
					   get_collation_name(collation)),
				errhint("Node ids are compared byte by byte.  Use a view that normalizes them, "
						"such as lower(id) COLLATE \"C\"."));
	return kind;
}

EdgeColumns
columns_describe(ColumnPair pair)
{
	EdgeColumns columns = {.pair = pair};

	columns.kind = describe_column(pair, 0, &columns.types[0]);
	if (describe_column(pair, 1, &columns.types[1]) != columns.kind)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("columns \"%s\" and \"%s\" of \"%s\" hold different kinds of node id",
					   get_attname(pair.table, pair.ends[0], false),
					   get_attname(pair.table, pair.ends[1], false), edge_table_name(pair.table)),
				errdetail("Their types are %s and %s.", format_type_be(columns.types[0]),
						  format_type_be(columns.types[1])),
				errhint("Use a view that casts one of them."));
	return columns;
}

const char *
columns_sql(ColumnPair pair, int end)
{
	return quote_identifier(get_attname(pair.table, pair.ends[end], false));
}

static bool
schema_usable(Oid table)
{
	return DatumGetBool(DirectFunctionCall2(has_schema_privilege_id,
											ObjectIdGetDatum(get_rel_namespace(table)),
											CStringGetTextDatum("USAGE")));
}

static bool
select_granted(ColumnPair pair)
{
	Oid role = GetUserId();

	return pg_class_aclcheck(pair.table, role, ACL_SELECT) == ACLCHECK_OK ||
		   (pg_attribute_aclcheck(pair.table, pair.ends[0], role, ACL_SELECT) == ACLCHECK_OK &&
			pg_attribute_aclcheck(pair.table, pair.ends[1], role, ACL_SELECT) == ACLCHECK_OK);
}

bool
columns_readable(ColumnPair pair)
{
	return select_granted(pair) && schema_usable(pair.table);
}

void
columns_require_select(ColumnPair pair)
{
	if (!select_granted(pair))
		aclcheck_error(ACLCHECK_NO_PRIV, get_relkind_objtype(get_rel_relkind(pair.table)),
					   edge_table_name(pair.table));
	if (!schema_usable(pair.table))
		aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_SCHEMA,
					   get_namespace_name(get_rel_namespace(pair.table)));
}
