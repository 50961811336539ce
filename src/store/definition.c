/*
 * definition.c
 *		What smcs_build was asked for: the one part of an index that pg_dump writes.
 */
#include "store/definition.h"

#include "columns/column_rules.h"
#include "store/internal_tables.h"

#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/varlena.h"

#define NO_COLUMNS "-"

StaticAssertDecl(sizeof(ColumnPair) == 8, "smcs_internal.column_pair has 8 bytes");

static Definition
current_definition(TableScan *scan)
{
	return (Definition){
		*(ColumnPair *) DatumGetPointer(scan->values[0]), DatumGetBool(scan->values[1]),
		RelationGetNumberOfAttributes(scan->relation) > 2 ? DatumGetInt32(scan->values[2]) : 1,
		.has_row = true};
}

bool
definition_read_row(Oid table, Snapshot snapshot, Definition *definition)
{
	TableScan scan;
	bool found = false;

	tables_scan(&scan, TABLE_DEFINITIONS, InvalidOid, snapshot);
	while (!found && tables_next(&scan))
		found = current_definition(&scan).pair.table == table;
	if (found)
		*definition = current_definition(&scan);
	tables_end(&scan);
	return found;
}

bool
definition_read(Oid table, Snapshot snapshot, Definition *definition)
{
	return definition_read_row(table, snapshot, definition) ||
		   definition_trigger_read(table, snapshot, definition);
}

ColumnPair
columns_find(Oid table)
{
	Definition definition;

	if (definition_read(table, GetActiveSnapshot(), &definition) && columns_exist(definition.pair))
		return definition.pair;
	return columns_by_rule(table);
}

static int
compare_tables(const ListCell *a, const ListCell *b)
{
	const Definition *first = lfirst(a);
	const Definition *second = lfirst(b);

	if (first->pair.table == second->pair.table)
		return second->has_row - first->has_row;
	return first->pair.table < second->pair.table ? -1 : 1;
}

List *
definition_list(Snapshot snapshot)
{
	List *definitions = NIL;
	TableScan scan;
	ListCell *cell;

	tables_scan(&scan, TABLE_DEFINITIONS, InvalidOid, snapshot);
	while (tables_next(&scan))
	{
		Definition *definition = palloc(sizeof(Definition));

		*definition = current_definition(&scan);
		if (OidIsValid(definition->pair.table))
			definitions = lappend(definitions, definition);
	}
	tables_end(&scan);
	foreach (cell, definition_trigger_relations())
	{
		Definition *definition = palloc(sizeof(Definition));

		if (definition_trigger_read(lfirst_oid(cell), snapshot, definition))
			definitions = lappend(definitions, definition);
	}
	list_sort(definitions, compare_tables);

	for (int i = list_length(definitions) - 1; i > 0; i--)
		if (((Definition *) list_nth(definitions, i))->pair.table ==
			((Definition *) list_nth(definitions, i - 1))->pair.table)
			definitions = list_delete_nth_cell(definitions, i);
	return definitions;
}

void
definition_replace(const Definition *definition, Snapshot snapshot)
{
	Datum values[] = {PointerGetDatum(&definition->pair), BoolGetDatum(definition->track),
					  Int32GetDatum(definition->format)};

	definition_delete(definition->pair.table, snapshot);
	tables_insert(TABLE_DEFINITIONS, values);
}

void
definition_delete(Oid table, Snapshot snapshot)
{
	TableScan scan;

	tables_scan(&scan, TABLE_DEFINITIONS, InvalidOid, snapshot);
	while (tables_next(&scan))
		if (current_definition(&scan).pair.table == table)
			tables_delete_current(&scan);
	tables_end(&scan);
}

/* The first pass keeps a row that agrees with the trigger, the second any other. */
void
definition_delete_repeats(Snapshot snapshot)
{
	List *seen = list_make1_oid(InvalidOid);
	TableScan scan;

	for (int pass = 0; pass < 2; pass++)
	{
		tables_scan(&scan, TABLE_DEFINITIONS, InvalidOid, snapshot);
		while (tables_next(&scan))
		{
			Definition row = current_definition(&scan);
			Definition built;
			bool is_built = definition_trigger_read(row.pair.table, snapshot, &built) &&
							memcmp(&built.pair, &row.pair, sizeof(ColumnPair)) == 0 &&
							built.track == row.track;

			if (is_built != (pass == 0))
				continue;
			if (list_member_oid(seen, row.pair.table))
				tables_delete_current(&scan);
			seen = lappend_oid(seen, row.pair.table);
		}
		tables_end(&scan);
	}
}

char *
column_pair_to_text(ColumnPair pair)
{
	if (!columns_exist(pair) || get_rel_persistence(pair.table) == RELPERSISTENCE_TEMP)
		return pstrdup(NO_COLUMNS);
	return psprintf("%s.%s.%s", edge_table_sql(pair.table), columns_sql(pair, 0),
					columns_sql(pair, 1));
}

ColumnPair
column_pair_from_text(const char *text)
{
	ColumnPair pair = {0};
	List *names;

	if (strcmp(text, NO_COLUMNS) == 0)
		return pair;
	if (!SplitIdentifierString(pstrdup(text), '.', &names) || list_length(names) != 4)
		ereport(ERROR, errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
				errmsg("invalid input syntax for type column_pair: \"%s\"", text),
				errhint("Write schema.table.source.target."));
	pair.table = get_relname_relid(lsecond(names), get_namespace_oid(linitial(names), true));
	pair.ends[0] = get_attnum(pair.table, lthird(names));
	pair.ends[1] = get_attnum(pair.table, lfourth(names));
	if (pair.ends[0] <= 0 || pair.ends[1] <= 0 || pair.ends[0] == pair.ends[1])
		return (ColumnPair){0};
	return pair;
}
