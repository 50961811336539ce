/*
 * query_columns.c
 *		Which two columns of a caller's query hold the edge.
 *
 * They are the first two, whatever their names, since a query's author can order them.  The one
 * exception is pgRouting's layout, where an edge's own id comes before its source and target.  Any
 * other names that suggest a mistake raise a doubt, and change nothing.
 */
#include "columns/query_columns.h"

#include "columns/column_kinds.h"
#include "columns/column_rules.h"
#include "columns/ids.h"

#include "parser/parsetree.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

static const char *
name_of(TupleDesc row, AttrNumber column)
{
	return NameStr(TupleDescAttr(row, column - 1)->attname);
}

static const char *
both_names(TupleDesc row, AttrNumber first, AttrNumber second)
{
	return psprintf("%s and %s", quote_identifier(name_of(row, first)),
					quote_identifier(name_of(row, second)));
}

/* The first column of this name, in any case, or 0. */
static AttrNumber
column_called(TupleDesc row, const char *name)
{
	for (int column = 1; column <= row->natts; column++)
		if (pg_strcasecmp(name_of(row, (AttrNumber) column), name) == 0)
			return (AttrNumber) column;
	return InvalidAttrNumber;
}

bool
query_columns_follow_id(TupleDesc row, AttrNumber *ends)
{
	ends[0] = column_called(row, "source");
	ends[1] = column_called(row, "target");
	return (column_called(row, "id") == 1 || column_called(row, "gid") == 1) &&
		   ends[0] != InvalidAttrNumber && ends[1] != InvalidAttrNumber;
}

static NodeKind
describe_column(Form_pg_attribute column, Oid *base_type)
{
	NodeKind kind;

	*base_type = getBaseType(column->atttypid);
	if (!id_kind_of_type(*base_type, &kind))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("column \"%s\" of edges_sql has type %s, which cannot hold node ids",
					   NameStr(column->attname), format_type_be(*base_type)),
				errhint("Node ids are integers, text, varchar, char or uuid.  Cast the column."));
	if (OidIsValid(column->attcollation) && !get_collation_isdeterministic(column->attcollation))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("column \"%s\" of edges_sql has the nondeterministic collation \"%s\"",
					   NameStr(column->attname), get_collation_name(column->attcollation)),
				errhint("Node ids are compared byte by byte.  Normalize them, as with lower(id) "
						"COLLATE \"C\"."));
	return kind;
}

static const ColumnDoubt *
new_doubt(ColumnDoubt doubt)
{
	return memcpy(palloc(sizeof(doubt)), &doubt, sizeof(doubt));
}

/* An end that is computed may have been moved out of the other's way. */
static bool
shows_two_kinds(const Query *query, TupleDesc row)
{
	return OidIsValid(get_tle_by_resno(query->targetList, 1)->resorigtbl) &&
		   OidIsValid(get_tle_by_resno(query->targetList, 2)->resorigtbl) &&
		   column_names_differ_in_kind(name_of(row, 1), name_of(row, 2));
}

/* Reading names leaves much garbage, and the caller's memory lasts as long as its graph. */
static const ColumnDoubt *
find_doubt(const Query *query, TupleDesc row, bool are_integers)
{
	MemoryContext work =
		AllocSetContextCreate(CurrentMemoryContext, "smcs query columns", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(work);
	AttrNumber ends[2];
	bool has_other_pair = row->natts > 2 && columns_pair_behind(row, ends);
	bool has_two_kinds = are_integers && shows_two_kinds(query, row);

	MemoryContextSwitchTo(caller);
	MemoryContextDelete(work);
	if (has_other_pair)
		return new_doubt(
			(ColumnDoubt){psprintf("taking the edges of the query from %s, though it also has %s",
								   both_names(row, 1, 2), both_names(row, ends[0], ends[1])),
						  "The first two columns of edges_sql are the ends of an edge.",
						  "Select only the two columns that you mean."});
	if (has_two_kinds)
		return new_doubt((ColumnDoubt){
			psprintf("equal ids in the columns %s of the query are taken for one node, but may "
					 "not be",
					 both_names(row, 1, 2)),
			"By their names, they number different things.",
			"Give each a prefix, or name them source and target if they are of one kind."});
	return NULL;
}

EdgeColumns
query_columns_describe(const Query *query, TupleDesc row)
{
	EdgeColumns columns = {0};
	AttrNumber ends[2];

	columns.kind = describe_column(TupleDescAttr(row, 0), &columns.types[0]);
	if (describe_column(TupleDescAttr(row, 1), &columns.types[1]) != columns.kind)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("the columns %s of edges_sql hold different kinds of node id",
					   both_names(row, 1, 2)),
				errdetail("Their types are %s and %s.", format_type_be(columns.types[0]),
						  format_type_be(columns.types[1])),
				columns_pair_behind(row, ends)
					? errhint("If you mean %s, put them first.", both_names(row, ends[0], ends[1]))
					: errhint("Cast one of them."));
	columns.doubt = find_doubt(query, row, columns.kind == NODE_INTEGER);
	return columns;
}
