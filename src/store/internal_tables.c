/*
 * internal_tables.c
 *		Access to the tables in smcs_internal.
 */
#include "store/internal_tables.h"

#include "server/epoch.h"

#include "access/heapam.h"
#include "access/htup_details.h"
#include "access/relscan.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/namespace.h"
#include "catalog/pg_am.h"
#include "catalog/pg_namespace.h"
#include "commands/extension.h"
#include "nodes/execnodes.h"
#include "storage/bufmgr.h"
#include "storage/lmgr.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

typedef struct TableInfo
{
	const char *name;
	int column_count;
	int added_columns; /* by ALTER EXTENSION UPDATE, which may not have run */
	Oid relation;
	Oid key;
} TableInfo;

static TableInfo tables[] = {
	[TABLE_DEFINITIONS] = {"definitions", 2, 1},
	[TABLE_INDEXES] = {"indexes", 16},
	[TABLE_PAGES] = {"pages", 4},
	[TABLE_CHANGES] = {"changes", 7},
	[TABLE_UNLOGGED_MARKS] = {"unlogged_marks", 1},
};
static uint64 tables_epoch;
static Oid verified_schema;

/* Anyone may make a schema of that name while the extension is not installed. */
static Oid
find_schema(void)
{
	Oid schema = get_namespace_oid(INTERNAL_SCHEMA, true);

	if (OidIsValid(schema) && schema != verified_schema)
	{
		Oid extension = getExtensionOfObject(NamespaceRelationId, schema);

		if (!OidIsValid(extension) || extension != get_extension_oid("smcs", true))
			return InvalidOid;
		verified_schema = schema;
	}
	return schema;
}

/* Before the update from 0.1.0, it is a primary key. */
static Oid
find_key(const char *table, Oid schema)
{
	Oid key = get_relname_relid(psprintf("%s_key", table), schema);

	return OidIsValid(key) ? key : get_relname_relid(psprintf("%s_pkey", table), schema);
}

bool
tables_exist(void)
{
	if (tables_epoch != catalog_epoch)
	{
		uint64 epoch = catalog_epoch;
		Oid schema = find_schema();

		for (size_t i = 0; i < lengthof(tables); i++)
		{
			tables[i].relation = get_relname_relid(tables[i].name, schema);
			tables[i].key = find_key(tables[i].name, schema);
		}
		tables_epoch = epoch;
	}
	return OidIsValid(tables[TABLE_DEFINITIONS].relation);
}

Relation
tables_open(InternalTable table, LOCKMODE lock)
{
	Relation relation = NULL;
	int added = 0;

	if (tables_exist() && OidIsValid(tables[table].relation))
	{
		relation = table_open(tables[table].relation, lock);
		added = RelationGetNumberOfAttributes(relation) - tables[table].column_count;
	}
	if (relation == NULL || (added != 0 && added != tables[table].added_columns))
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("table %s.%s is missing or is not the one that this version of smcs uses",
					   INTERNAL_SCHEMA, tables[table].name),
				errhint("Run ALTER EXTENSION smcs UPDATE, or drop and create the extension."));
	return relation;
}

bool
tables_are_updated(void)
{
	Relation relation = tables_open(TABLE_DEFINITIONS, AccessShareLock);
	bool updated = RelationGetNumberOfAttributes(relation) > tables[TABLE_DEFINITIONS].column_count;

	table_close(relation, NoLock);
	return updated;
}

TableWriter
tables_begin_writing(InternalTable table)
{
	Relation relation = tables_open(table, RowExclusiveLock);

	return (TableWriter){relation, CatalogOpenIndexes(relation)};
}

/* A table has one key at most, and a second while REINDEX CONCURRENTLY runs. */
void
tables_write(TableWriter *writer, Datum *values)
{
	bool nulls[INDEX_MAX_KEYS] = {0};
	HeapTuple tuple = heap_form_tuple(RelationGetDescr(writer->relation), values, nulls);

	heap_insert(writer->relation, tuple, GetCurrentCommandId(true), HEAP_INSERT_NO_LOGICAL, NULL);
	for (int i = 0; i < writer->keys->ri_NumIndices; i++)
	{
		IndexInfo *key = writer->keys->ri_IndexRelationInfo[i];
		Datum key_values[INDEX_MAX_KEYS];

		for (int column = 0; column < key->ii_NumIndexAttrs; column++)
		{
			if (key->ii_IndexAttrNumbers[column] <= 0)
				elog(ERROR, "the tables of smcs cannot have expression indexes");
			key_values[column] = values[key->ii_IndexAttrNumbers[column] - 1];
		}
		if (key->ii_ReadyForInserts)
			index_insert(writer->keys->ri_IndexRelationDescs[i], key_values, nulls, &tuple->t_self,
						 writer->relation, key->ii_Unique ? UNIQUE_CHECK_YES : UNIQUE_CHECK_NO,
						 false, key);
	}
	heap_freetuple(tuple);
}

void
tables_end_writing(TableWriter *writer)
{
	CatalogCloseIndexes(writer->keys);
	table_close(writer->relation, NoLock);
}

void
tables_insert(InternalTable table, Datum *values)
{
	TableWriter writer = tables_begin_writing(table);

	tables_write(&writer, values);
	tables_end_writing(&writer);
}

/*
 * REINDEX CONCURRENTLY replaces a key, so it is looked up under the table's lock.  A scan under an
 * MVCC snapshot would take predicate locks; this one takes none, and rows are tested afterwards.
 */
static void
begin_scan(TableScan *scan, InternalTable table, Snapshot snapshot, ScanKey keys, int key_count)
{
	scan->relation = tables_open(table, AccessShareLock);
	(void) tables_exist();
	scan->snapshot = snapshot;
	InitNonVacuumableSnapshot(scan->undead, GlobalVisTestFor(scan->relation));
	scan->scan = systable_beginscan(scan->relation, tables[table].key,
									key_count > 0 && OidIsValid(tables[table].key), &scan->undead,
									key_count, keys);
}

void
tables_scan(TableScan *scan, InternalTable table, Oid edges_table, Snapshot snapshot)
{
	ScanKeyData key;

	ScanKeyInit(&key, 1, BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(edges_table));
	begin_scan(scan, table, snapshot, &key, OidIsValid(edges_table) ? 1 : 0);
}

void
tables_scan_range(TableScan *scan, InternalTable table, Oid edges_table, int64 low, int64 high,
				  Snapshot snapshot)
{
	ScanKeyData keys[3];

	ScanKeyInit(&keys[0], 1, BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(edges_table));
	ScanKeyInit(&keys[1], 2, BTGreaterEqualStrategyNumber, F_INT8GE, Int64GetDatum(low));
	ScanKeyInit(&keys[2], 2, BTLessEqualStrategyNumber, F_INT8LE, Int64GetDatum(high));
	begin_scan(scan, table, snapshot, keys, lengthof(keys));
}

bool
tables_next_version(TableScan *scan, bool *visible)
{
	bool nulls[MAX_INTERNAL_COLUMNS];

	do
	{
		CHECK_FOR_INTERRUPTS();
		scan->tuple = systable_getnext(scan->scan);
		if (!HeapTupleIsValid(scan->tuple))
			return false;
		*visible = table_tuple_satisfies_snapshot(scan->relation, scan->scan->slot, scan->snapshot);
		if (HeapTupleHasNulls(scan->tuple) && *visible)
			smcs_fail(FAILURE_DAMAGED, "%s holds a NULL", RelationGetRelationName(scan->relation));
	} while (HeapTupleHasNulls(scan->tuple));
	heap_deform_tuple(scan->tuple, RelationGetDescr(scan->relation), scan->values, nulls);
	return true;
}

bool
tables_next(TableScan *scan)
{
	bool visible = false;

	while (!visible)
		if (!tables_next_version(scan, &visible))
			return false;
	return true;
}

void
tables_find_places(InternalTable table, Oid edges_table, int64 low, int count,
				   ItemPointerData *places)
{
	IndexScanDesc key;
	TableScan scan;

	tables_scan_range(&scan, table, edges_table, low, low + count - 1, NULL);
	key = scan.scan->iscan;
	if (key != NULL)
	{
		key->xs_want_itup = true;
		index_rescan(key, NULL, key->numberOfKeys, NULL, 0);
	}
	while (key != NULL && index_getnext_tid(key, ForwardScanDirection) != NULL)
	{
		bool is_null;
		int64 i = DatumGetInt64(index_getattr(key->xs_itup, 2, key->xs_itupdesc, &is_null)) - low;

		CHECK_FOR_INTERRUPTS();
		if (i >= 0 && i < count)
			places[i] = key->xs_heaptid;
	}
	tables_end(&scan);
}

/*
 * Asking for the size takes a system call.  The last one seen is forgotten when the table shrinks,
 * at the latest as our lock is taken, so it is never too large.
 */
static bool
has_block(Relation relation, BlockNumber block)
{
	BlockNumber seen = RelationGetSmgr(relation)->smgr_cached_nblocks[MAIN_FORKNUM];

	return (seen != InvalidBlockNumber && block < seen) ||
		   block < RelationGetNumberOfBlocks(relation);
}

/* heap_fetch would take part in SERIALIZABLE's checks.  The pin keeps the row where it is. */
bool
tables_fetch(TableScan *scan, InternalTable table, ItemPointer place, Snapshot snapshot)
{
	bool nulls[MAX_INTERNAL_COLUMNS];
	bool is_visible = false;
	Page page;

	scan->relation = tables_open(table, AccessShareLock);
	scan->scan = NULL;
	scan->buffer = InvalidBuffer;
	if (!ItemPointerIsValid(place) || scan->relation->rd_rel->relam != HEAP_TABLE_AM_OID ||
		!has_block(scan->relation, ItemPointerGetBlockNumber(place)))
		return false;

	scan->buffer = ReadBuffer(scan->relation, ItemPointerGetBlockNumber(place));
	page = BufferGetPage(scan->buffer);
	LockBuffer(scan->buffer, BUFFER_LOCK_SHARE);
	if (place->ip_posid <= PageGetMaxOffsetNumber(page) &&
		ItemIdIsNormal(PageGetItemId(page, place->ip_posid)))
	{
		ItemId item = PageGetItemId(page, place->ip_posid);

		scan->fetched =
			(HeapTupleData){ItemIdGetLength(item), *place, RelationGetRelid(scan->relation),
							(HeapTupleHeader) PageGetItem(page, item)};
		scan->tuple = &scan->fetched;
		is_visible = HeapTupleSatisfiesVisibility(scan->tuple, snapshot, scan->buffer) &&
					 !HeapTupleHasNulls(scan->tuple);
	}
	LockBuffer(scan->buffer, BUFFER_LOCK_UNLOCK);
	if (is_visible)
		heap_deform_tuple(scan->tuple, RelationGetDescr(scan->relation), scan->values, nulls);
	return is_visible;
}

void
tables_delete_current(TableScan *scan)
{
	LockRelationOid(RelationGetRelid(scan->relation), RowExclusiveLock);
	CatalogTupleDelete(scan->relation, &scan->tuple->t_self);
}

void
tables_end(TableScan *scan)
{
	if (scan->scan != NULL)
		systable_endscan(scan->scan);
	else if (BufferIsValid(scan->buffer))
		ReleaseBuffer(scan->buffer);
	table_close(scan->relation, NoLock);
}

void
tables_delete(InternalTable table, Oid edges_table, Snapshot snapshot)
{
	TableScan scan;

	tables_scan(&scan, table, edges_table, snapshot);
	while (tables_next(&scan))
		tables_delete_current(&scan);
	tables_end(&scan);
}

bytea *
bytea_of(const void *data, size_t length)
{
	bytea *value = palloc(VARHDRSZ + length);

	SET_VARSIZE(value, VARHDRSZ + length);
	if (length > 0)
		memcpy(VARDATA(value), data, length);
	return value;
}

int32
checksum_of(int64 first, int64 second, const void *data, size_t length)
{
	const int64 place[] = {first, second};
	pg_crc32c crc;

	INIT_CRC32C(crc);
	COMP_CRC32C(crc, place, sizeof(place));
	COMP_CRC32C(crc, data, length);
	FIN_CRC32C(crc);
	return (int32) crc;
}
