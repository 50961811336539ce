/*
 * columns.c
 *		The two columns of an edge table, and who may read them.
 */
#include "source/columns.h"

#include "source/ids.h"

#include "access/htup_details.h"
#include "catalog/objectaddress.h"
#include "catalog/pg_attribute.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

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

const char *
columns_origin(ColumnPair pair)
{
	return OidIsValid(pair.table) ? psprintf("\"%s\"", edge_table_name(pair.table)) : "the query";
}

bool
columns_are_obvious(ColumnPair pair)
{
	return !OidIsValid(pair.table) ||
		   (pg_strcasecmp(get_attname(pair.table, pair.ends[0], false), "source") == 0 &&
			pg_strcasecmp(get_attname(pair.table, pair.ends[1], false), "target") == 0);
}

int
errdetail_columns(ColumnPair pair)
{
	if (columns_are_obvious(pair))
		return 0;
	return errdetail("Its edges are in the columns %s and %s.", columns_sql(pair, 0),
					 columns_sql(pair, 1));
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
