/*
 * columns.c
 *		The two columns of an edge table, and who may read them.
 */
#include "columns/columns.h"

#include "columns/column_words.h"
#include "columns/ids.h"

#include "access/htup_details.h"
#include "access/relation.h"
#include "catalog/objectaddress.h"
#include "catalog/pg_attribute.h"
#include "catalog/pg_collation.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/formatting.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/syscache.h"

static bool
schema_usable(Oid table)
{
	return DatumGetBool(DirectFunctionCall2(has_schema_privilege_id,
											ObjectIdGetDatum(get_rel_namespace(table)),
											CStringGetTextDatum("USAGE")));
}

static bool
column_granted(Oid table, AttrNumber column)
{
	return pg_class_aclcheck(table, GetUserId(), ACL_SELECT) == ACLCHECK_OK ||
		   pg_attribute_aclcheck(table, column, GetUserId(), ACL_SELECT) == ACLCHECK_OK;
}

bool
column_readable(Oid table, AttrNumber column)
{
	return column_granted(table, column) && schema_usable(table);
}

static void
require_access(Oid table, bool is_granted)
{
	if (!is_granted)
		aclcheck_error(ACLCHECK_NO_PRIV, get_relkind_objtype(get_rel_relkind(table)),
					   edge_table_name(table));
	if (!schema_usable(table))
		aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_SCHEMA,
					   get_namespace_name(get_rel_namespace(table)));
}

List *
column_numbers(Oid table)
{
	Relation relation = relation_open(table, AccessShareLock);
	List *numbers = NIL;

	for (int i = 0; i < RelationGetNumberOfAttributes(relation); i++)
		if (!TupleDescAttr(RelationGetDescr(relation), i)->attisdropped)
			numbers = lappend_int(numbers, i + 1);
	relation_close(relation, AccessShareLock);
	return numbers;
}

char *
columns_list_readable(Oid table)
{
	List *numbers = column_numbers(table);
	StringInfoData list;

	initStringInfo(&list);
	for (int i = 0; i < list_length(numbers); i++)
	{
		AttrNumber column = (AttrNumber) list_nth_int(numbers, i);

		if (column_granted(table, column))
			appendStringInfo(&list, "%s%s", list.len > 0 ? ", " : "",
							 quote_identifier(get_attname(table, column, false)));
	}
	require_access(table, list.len > 0 || numbers == NIL);
	return list.len > 0 ? list.data : "none";
}

static char *
fold_case(const char *name)
{
	name = skip_byte_order_mark(name);
	return str_tolower(name, strlen(name), DEFAULT_COLLATION_OID);
}

/* The only column that has this name in another case; 0 if there are none or several. */
static AttrNumber
column_called_alike(Oid table, const char *name)
{
	List *numbers = column_numbers(table);
	char *wanted = fold_case(name);
	AttrNumber found = InvalidAttrNumber;

	for (int i = 0; i < list_length(numbers); i++)
	{
		AttrNumber column = (AttrNumber) list_nth_int(numbers, i);

		if (strcmp(fold_case(get_attname(table, column, false)), wanted) != 0)
			continue;
		if (found != InvalidAttrNumber)
			return InvalidAttrNumber;
		found = column;
	}
	return found;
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
			pair.ends[end] = column_called_alike(table, names[end]);
		if (pair.ends[end] <= 0)
		{
			const char *present = columns_list_readable(table);

			ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
					errmsg("column \"%s\" of relation \"%s\" does not exist", names[end],
						   edge_table_name(table)),
					errhint("Its columns are %s.", present));
		}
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
	{
		columns_require_select(pair);
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("column \"%s\" of \"%s\" has type %s, which cannot hold node ids",
					   get_attname(pair.table, pair.ends[end], false), edge_table_name(pair.table),
					   format_type_be(*base_type)),
				*base_type == FLOAT8OID
					? errhint("If its numbers are whole, use a view that selects %s::bigint.",
							  columns_sql(pair, end))
					: errhint("Node ids are integers, text, varchar, char or uuid.  Use a view "
							  "that converts the column."));
	}
	if (OidIsValid(collation) && !get_collation_isdeterministic(collation))
	{
		columns_require_select(pair);
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("column \"%s\" of \"%s\" has the nondeterministic collation \"%s\"",
					   get_attname(pair.table, pair.ends[end], false), edge_table_name(pair.table),
					   get_collation_name(collation)),
				errhint("Node ids are compared byte by byte.  Use a view that normalizes them, "
						"such as lower(id) COLLATE \"C\"."));
	}
	return kind;
}

EdgeColumns
columns_describe(ColumnPair pair)
{
	EdgeColumns columns = {.pair = pair};

	columns.kind = describe_column(pair, 0, &columns.types[0]);
	if (describe_column(pair, 1, &columns.types[1]) != columns.kind)
	{
		columns_require_select(pair);
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("columns \"%s\" and \"%s\" of \"%s\" hold different kinds of node id",
					   get_attname(pair.table, pair.ends[0], false),
					   get_attname(pair.table, pair.ends[1], false), edge_table_name(pair.table)),
				errdetail("Their types are %s and %s.", format_type_be(columns.types[0]),
						  format_type_be(columns.types[1])),
				errhint("Use a view that casts one of them."));
	}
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
select_granted(ColumnPair pair)
{
	return column_granted(pair.table, pair.ends[0]) && column_granted(pair.table, pair.ends[1]);
}

bool
columns_readable(ColumnPair pair)
{
	return select_granted(pair) && schema_usable(pair.table);
}

void
columns_require_select(ColumnPair pair)
{
	require_access(pair.table, select_granted(pair));
}
