/*
 * virtual_columns.c
 *		Generated columns that are computed when they are read, as PostgreSQL 18 has them.
 *
 * This reads the catalogs and never opens the table, so that the writer of a partition can ask
 * about its parent without waiting for a lock.
 */
#include "columns/virtual_columns.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_attrdef.h"
#include "catalog/pg_attribute.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/rel.h"
#include "utils/syscache.h"

bool
column_is_virtual(Oid table, AttrNumber column)
{
	HeapTuple tuple = SearchSysCacheAttNum(table, column);
	char generated;

	if (!HeapTupleIsValid(tuple))
		return false;
	generated = ((Form_pg_attribute) GETSTRUCT(tuple))->attgenerated;
	ReleaseSysCache(tuple);
	return generated != '\0' && generated != ATTRIBUTE_GENERATED_STORED;
}

Node *
column_expression(Oid table, AttrNumber column)
{
	Relation catalog = table_open(AttrDefaultRelationId, AccessShareLock);
	ScanKeyData keys[2];
	SysScanDesc scan;
	HeapTuple tuple;
	Node *expression;
	bool is_null;

	ScanKeyInit(&keys[0], Anum_pg_attrdef_adrelid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(table));
	ScanKeyInit(&keys[1], Anum_pg_attrdef_adnum, BTEqualStrategyNumber, F_INT2EQ,
				Int16GetDatum(column));
	scan = systable_beginscan(catalog, AttrDefaultIndexId, true, NULL, 2, keys);
	tuple = systable_getnext(scan);
	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "no generation expression found for column %d of table %u", column, table);
	expression = stringToNode(TextDatumGetCString(
		heap_getattr(tuple, Anum_pg_attrdef_adbin, RelationGetDescr(catalog), &is_null)));
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return expression;
}
