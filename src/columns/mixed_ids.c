/*
 * mixed_ids.c
 *		Signs in the catalog that equal ids in an edge table need not be one node.
 *
 * There are four: the ends refer to different tables, an end is only part of a foreign key, each
 * end has a column for its type or data set beside it, or the names of two integer ends speak of
 * different things.  Customer 1 and product 1 would then be taken for one node.  Uuids don't
 * collide, so they pass.
 *
 * A view's column stands for the column that it shows.  But a view may select one tenant or one
 * type, so of the signs beneath it only the first and the last count.
 */
#include "columns/mixed_ids.h"

#include "columns/column_kinds.h"
#include "columns/column_names.h"
#include "server/epoch.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/relation.h"
#include "access/table.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_index.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteHandler.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

/* Foreign keys and views can form circles. */
#define MAX_DEPTH 8

/* How many tables mixed_ids_suspected remembers. */
#define VERDICTS 16

typedef struct TableColumn
{
	Oid table;
	AttrNumber number;
} TableColumn;

typedef enum Sign
{
	SIGN_NONE,
	SIGN_TWO_TABLES,
	SIGN_COMPOSITE_KEY,
	SIGN_TYPE_COLUMNS,
	SIGN_NAMES
} Sign;

/* What is known of one end. */
typedef struct End
{
	TableColumn referent; /* what it refers to; no table if nothing */
	List *domain;         /* of TableColumn: itself, and all that foreign keys lead to from there */
	List *qualifiers;     /* numbers of the columns that a node's id needs besides this one */
} End;

static int16 *
key_columns(Relation catalog, HeapTuple tuple, AttrNumber attribute, int *count)
{
	bool is_null;
	ArrayType *array =
		DatumGetArrayTypeP(heap_getattr(tuple, attribute, RelationGetDescr(catalog), &is_null));

	*count = ARR_DIMS(array)[0];
	return (int16 *) ARR_DATA_PTR(array);
}

/* The catalogs are read directly, so as to lock no table that the query doesn't use. */
static SysScanDesc
scan_by_table(Relation catalog, Oid index, AttrNumber attribute, Oid table)
{
	ScanKeyData key;

	ScanKeyInit(&key, attribute, BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(table));
	return systable_beginscan(catalog, index, true, NULL, 1, &key);
}

static bool
is_unique(TableColumn column)
{
	Relation catalog = table_open(IndexRelationId, AccessShareLock);
	SysScanDesc scan =
		scan_by_table(catalog, IndexIndrelidIndexId, Anum_pg_index_indrelid, column.table);
	bool found = false;

	for (HeapTuple tuple; !found && HeapTupleIsValid(tuple = systable_getnext(scan));)
	{
		Form_pg_index index = (Form_pg_index) GETSTRUCT(tuple);

		found = index->indisunique && index->indnkeyatts == 1 &&
				index->indkey.values[0] == column.number &&
				heap_attisnull(tuple, Anum_pg_index_indpred, NULL);
	}
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return found;
}

static bool
has_column(const List *columns, TableColumn column)
{
	for (int i = 0; i < list_length(columns); i++)
	{
		const TableColumn *other = list_nth(columns, i);

		if (other->table == column.table && other->number == column.number)
			return true;
	}
	return false;
}

static void
add_to_domain(End *end, TableColumn column)
{
	if (!has_column(end->domain, column))
		end->domain = lappend(end->domain, memcpy(palloc(sizeof(column)), &column, sizeof(column)));
}

/* Adds what a column refers to.  The first call for an end is for its own column. */
static void
follow_keys(End *end, TableColumn column, bool is_own)
{
	Relation catalog = table_open(ConstraintRelationId, AccessShareLock);
	SysScanDesc scan = scan_by_table(catalog, ConstraintRelidTypidNameIndexId,
									 Anum_pg_constraint_conrelid, column.table);
	bool is_whole = false;

	for (HeapTuple tuple; HeapTupleIsValid(tuple = systable_getnext(scan));)
	{
		Form_pg_constraint key = (Form_pg_constraint) GETSTRUCT(tuple);
		int16 *own;
		int16 *foreign;
		int count;

		if (key->contype != CONSTRAINT_FOREIGN)
			continue;
		own = key_columns(catalog, tuple, Anum_pg_constraint_conkey, &count);
		foreign = key_columns(catalog, tuple, Anum_pg_constraint_confkey, &count);
		for (int i = 0; i < count; i++)
		{
			TableColumn referent = {key->confrelid, foreign[i]};

			if (own[i] != column.number)
				continue;
			add_to_domain(end, referent);
			if (!is_own)
				continue;
			if (!OidIsValid(end->referent.table) || !OidIsValid(key->conparentid))
				end->referent = referent;
			is_whole |= count == 1 || is_unique(referent);
			for (int other = 0; other < count; other++)
				if (other != i)
					end->qualifiers = list_append_unique_int(end->qualifiers, own[other]);
		}
	}
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	if (is_whole)
		end->qualifiers = NIL;
}

/* The column beneath any views; no table if a view computes it. */
static TableColumn
look_through_views(TableColumn column)
{
	for (int depth = 0; depth < MAX_DEPTH && get_rel_relkind(column.table) == RELKIND_VIEW; depth++)
	{
		Relation view = relation_open(column.table, AccessShareLock);
		TargetEntry *entry = get_tle_by_resno(get_view_query(view)->targetList, column.number);

		column =
			entry != NULL ? (TableColumn){entry->resorigtbl, entry->resorigcol} : (TableColumn){0};
		relation_close(view, AccessShareLock);
	}
	return column;
}

static End
read_end(ColumnPair pair, int which)
{
	TableColumn column = look_through_views((TableColumn){pair.table, pair.ends[which]});
	End end = {0};

	add_to_domain(&end, column);
	for (int i = 0; i < list_length(end.domain); i++)
		follow_keys(&end, *(TableColumn *) list_nth(end.domain, i), i == 0);
	if (column.table != pair.table)
		end.qualifiers = NIL;

	/* A key of both ends refers to another edge, as a message's may to its friendship. */
	if (list_member_int(end.qualifiers, pair.ends[1 - which]))
		end = (End){0};
	return end;
}

static bool
share_domain(const End *ends)
{
	for (int i = 0; i < list_length(ends[0].domain); i++)
		if (has_column(ends[1].domain, *(TableColumn *) list_nth(ends[0].domain, i)))
			return true;
	return false;
}

static List *
type_column(ColumnPair pair, int which)
{
	List *numbers = column_numbers(pair.table);
	List *id = column_name_words(get_attname(pair.table, pair.ends[which], false));
	List *other_id = column_name_words(get_attname(pair.table, pair.ends[1 - which], false));

	for (int i = 0; i < list_length(numbers); i++)
	{
		AttrNumber number = (AttrNumber) list_nth_int(numbers, i);
		List *name = column_name_words(get_attname(pair.table, number, false));

		if (number != pair.ends[0] && number != pair.ends[1] &&
			(column_name_is_type_of(name, id) || column_name_is_dataset_of(name, id, other_id)))
			return list_make1_int(number);
	}
	return NIL;
}

/* A view that computes an end may have moved its ids out of the other's way. */
static bool
names_differ(ColumnPair pair)
{
	const char *own[2];
	const char *beneath[2];

	for (int which = 0; which < 2; which++)
	{
		TableColumn column = look_through_views((TableColumn){pair.table, pair.ends[which]});

		own[which] = get_attname(pair.table, pair.ends[which], false);
		beneath[which] = get_attname(column.table, column.number, true);
		if (beneath[which] == NULL)
			return false;
	}
	return column_names_differ_in_kind(own[0], own[1]) ||
		   column_names_differ_in_kind(beneath[0], beneath[1]);
}

static Sign
find_sign(const EdgeColumns *columns, End *ends)
{
	if (columns->kind == NODE_UUID)
		return SIGN_NONE;
	ends[0] = read_end(columns->pair, 0);
	ends[1] = read_end(columns->pair, 1);
	if (OidIsValid(ends[0].referent.table) && OidIsValid(ends[1].referent.table) &&
		!share_domain(ends))
		return SIGN_TWO_TABLES;
	if (ends[0].qualifiers != NIL || ends[1].qualifiers != NIL)
	{
		/* An end without a key of its own is taken to need what the other does. */
		for (int which = 0; which < 2; which++)
			if (ends[which].qualifiers == NIL)
				ends[which].qualifiers = ends[1 - which].qualifiers;
		return SIGN_COMPOSITE_KEY;
	}
	if (share_domain(ends) && OidIsValid(ends[0].referent.table))
		return SIGN_NONE;
	ends[0].qualifiers = type_column(columns->pair, 0);
	ends[1].qualifiers = ends[0].qualifiers != NIL ? type_column(columns->pair, 1) : NIL;
	if (ends[1].qualifiers != NIL)
		return SIGN_TYPE_COLUMNS;
	ends[0].qualifiers = NIL;
	return columns->kind == NODE_INTEGER && !share_domain(ends) && names_differ(columns->pair)
			   ? SIGN_NAMES
			   : SIGN_NONE;
}

bool
mixed_ids_suspected(const EdgeColumns *columns)
{
	static struct
	{
		ColumnPair pair;
		uint64 epoch;
		bool is_suspected;
	} verdicts[VERDICTS];
	int slot = (int) (columns->pair.table % VERDICTS);
	uint64 epoch = catalog_epoch;
	End ends[2];

	if (verdicts[slot].epoch != epoch ||
		memcmp(&verdicts[slot].pair, &columns->pair, sizeof(ColumnPair)) != 0)
	{
		verdicts[slot].is_suspected = find_sign(columns, ends) != SIGN_NONE;
		verdicts[slot].pair = columns->pair;
		verdicts[slot].epoch = epoch;
	}
	return verdicts[slot].is_suspected;
}

/* An end's qualifiers and then its own column, with `between` between them. */
static char *
join_columns(ColumnPair pair, int which, const End *end, const char *between)
{
	StringInfoData list;

	initStringInfo(&list);
	for (int i = 0; i < list_length(end->qualifiers); i++)
	{
		AttrNumber number = (AttrNumber) list_nth_int(end->qualifiers, i);

		appendStringInfo(&list, "%s%s",
						 column_readable(pair.table, number)
							 ? quote_identifier(get_attname(pair.table, number, false))
							 : "...",
						 between);
	}
	appendStringInfoString(&list, columns_sql(pair, which));
	return list.data;
}

static char *
describe_sign(ColumnPair pair, Sign sign, const End *ends)
{
	const TableColumn *first = &ends[0].referent;
	const TableColumn *second = &ends[1].referent;

	if (sign == SIGN_NAMES)
		return "By their names, they number different things";
	if (sign != SIGN_TWO_TABLES)
		return psprintf("%s show that a node is known by (%s) or (%s)",
						sign == SIGN_COMPOSITE_KEY ? "Foreign keys" : "Type columns",
						join_columns(pair, 0, &ends[0], ", "),
						join_columns(pair, 1, &ends[1], ", "));
	if (!columns_exist((ColumnPair){first->table, {first->number, first->number}}) ||
		!columns_exist((ColumnPair){second->table, {second->number, second->number}}) ||
		!column_readable(first->table, first->number) ||
		!column_readable(second->table, second->number))
		return "Their foreign keys refer to different things";
	return psprintf("One refers to %s (%s) and the other to %s (%s)", edge_table_name(first->table),
					get_attname(first->table, first->number, false), edge_table_name(second->table),
					get_attname(second->table, second->number, false));
}

/* SQL for an id that is the node's alone. */
static char *
whole_id_sql(ColumnPair pair, int which, Sign sign, const End *end)
{
	char *id = join_columns(pair, which, end, " || ':' || ");
	char *prefix = psprintf("%s:", get_attname(pair.table, pair.ends[which], false));

	return sign == SIGN_TWO_TABLES || sign == SIGN_NAMES
			   ? psprintf("%s || %s", quote_literal_cstr(prefix), id)
			   : id;
}

void
mixed_ids_warn(const EdgeColumns *columns)
{
	ColumnPair pair = columns->pair;
	End ends[2];
	Sign sign = find_sign(columns, ends);
	const char *view;

	if (sign == SIGN_NONE)
		return;
	view = quote_identifier(psprintf("%s_graph", edge_table_name(pair.table)));
	ereport(
		WARNING,
		errmsg("equal ids in the columns %s and %s of %s are taken for one node, but may not be",
			   columns_sql(pair, 0), columns_sql(pair, 1), columns_origin(pair)),
		errdetail("%s.", describe_sign(pair, sign, ends)),
		errhint("Keep them apart with CREATE VIEW %s AS SELECT %s AS source, %s AS target FROM "
				"%s; SELECT smcs_build(%s, track => true);",
				view, whole_id_sql(pair, 0, sign, &ends[0]), whole_id_sql(pair, 1, sign, &ends[1]),
				edge_table_sql(pair.table), quote_literal_cstr(view)));
}
