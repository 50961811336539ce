/*
 * internal_tables.h
 *		Access to the tables in smcs_internal.
 *
 * They are read and written as PostgreSQL does its catalogs: without the executor, and so without
 * privileges, triggers or search_path.  Callers decide who may see what.  Nor do reads take
 * part in SERIALIZABLE's checks, where all indexes' rows on a page would count as one, and a
 * refresh as a write: see log_compare for what does.
 */
#ifndef SMCS_INTERNAL_TABLES_H
#define SMCS_INTERNAL_TABLES_H

#include "graph/runtime.h"

#include "access/genam.h"
#include "access/htup.h"
#include "catalog/indexing.h"
#include "port/pg_crc32c.h"
#include "storage/buf.h"
#include "utils/snapshot.h"

#define INTERNAL_SCHEMA "smcs_internal"
#define MAX_INTERNAL_COLUMNS 16

/* All but the first have a unique key that starts with the edge table's OID. */
typedef enum InternalTable
{
	TABLE_DEFINITIONS,
	TABLE_INDEXES,
	TABLE_PAGES,
	TABLE_CHANGES,
	TABLE_UNLOGGED_MARKS
} InternalTable;

typedef struct TableScan
{
	Relation relation;
	Snapshot snapshot;
	SnapshotData undead; /* what the scan itself runs under */
	SysScanDesc scan;    /* NULL after tables_fetch, which sets the next two */
	Buffer buffer;
	HeapTupleData fetched;
	HeapTuple tuple;
	Datum values[MAX_INTERNAL_COLUMNS]; /* of the current row, and never NULL */
} TableScan;

typedef struct TableWriter
{
	Relation relation;
	CatalogIndexState keys;
} TableWriter;

/* False while there is no extension in this database, as after DROP EXTENSION. */
extern bool tables_exist(void);

/* Whether ALTER EXTENSION UPDATE has given the definitions their third column. */
extern bool tables_are_updated(void);

extern Relation tables_open(InternalTable table, LOCKMODE lock);

/* No value is NULL.  Logical decoding never sees the rows, which mean nothing on another server. */
extern TableWriter tables_begin_writing(InternalTable table);
extern void tables_write(TableWriter *writer, Datum *values);
extern void tables_end_writing(TableWriter *writer);

/* All three, for one row. */
extern void tables_insert(InternalTable table, Datum *values);

/* Scans one edge table's rows, or all rows for InvalidOid. */
extern void tables_scan(TableScan *scan, InternalTable table, Oid edges_table, Snapshot snapshot);

/* Scans those of its rows whose second column, a bigint, is from `low` to `high`. */
extern void tables_scan_range(TableScan *scan, InternalTable table, Oid edges_table, int64 low,
							  int64 high, Snapshot snapshot);

extern bool tables_next(TableScan *scan);

/* Also stops at rows that the snapshot doesn't see, unless no snapshot ever will again. */
extern bool tables_next_version(TableScan *scan, bool *visible);

/*
 * Sets places[i] to that of some version of the row whose second column is `low` + i, where the key
 * has one.  Reads no row.
 */
extern void tables_find_places(InternalTable table, Oid edges_table, int64 low, int count,
							   ItemPointerData *places);

/*
 * Makes the row at a place the current one, if the snapshot sees one there; the place may be any.
 * Either way, tables_end must follow.
 */
extern bool tables_fetch(TableScan *scan, InternalTable table, ItemPointer place,
						 Snapshot snapshot);

extern void tables_delete_current(TableScan *scan);
extern void tables_end(TableScan *scan);

/* Deletes those of an edge table's rows that the snapshot sees. */
extern void tables_delete(InternalTable table, Oid edges_table, Snapshot snapshot);

extern bytea *bytea_of(const void *data, size_t length);

/* CRC-32C of two numbers that say where the data belongs, and then of the data. */
extern int32 checksum_of(int64 first, int64 second, const void *data, size_t length);

#endif
