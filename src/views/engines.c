/*
 * engines.c
 *		Tables whose rows another extension keeps or moves.
 *
 * A table's access method shows whether it is a heap.  But Citus and TimescaleDB leave an ordinary
 * heap in place and send its reads and writes elsewhere, and only their own catalogs tell.  These
 * are read as PostgreSQL's are: as of now, and without privileges or any function of theirs.
 */
#include "views/engines.h"

#include "columns/edge_table.h"
#include "views/family.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/namespace.h"
#include "catalog/pg_am.h"
#include "catalog/pg_class.h"
#include "catalog/pg_namespace.h"
#include "commands/defrem.h"
#include "commands/extension.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/syscache.h"

static bool
citus_is_installed(void)
{
	return OidIsValid(get_extension_oid("citus", true));
}

bool
timescaledb_is_installed(void)
{
	return OidIsValid(get_extension_oid("timescaledb", true));
}

/* Its distributed, reference and local tables are all listed by the catalog's first column. */
static bool
is_citus_table(Oid table)
{
	Oid listing = get_relname_relid("pg_dist_partition", PG_CATALOG_NAMESPACE);
	Oid index = get_relname_relid("pg_dist_partition_logical_relid_index", PG_CATALOG_NAMESPACE);
	Relation catalog;
	ScanKeyData key;
	SysScanDesc scan;
	bool found;

	if (!OidIsValid(listing))
		return false;
	catalog = table_open(listing, AccessShareLock);
	ScanKeyInit(&key, 1, BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(table));
	scan = systable_beginscan(catalog, index, OidIsValid(index), NULL, 1, &key);
	found = HeapTupleIsValid(systable_getnext(scan));
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return found;
}

static Datum
column_value(Relation catalog, HeapTuple row, const char *name, Oid type)
{
	AttrNumber column = get_attnum(RelationGetRelid(catalog), name);
	bool is_null = true;
	Datum value = 0;

	if (get_atttype(RelationGetRelid(catalog), column) == type)
		value = heap_getattr(row, column, RelationGetDescr(catalog), &is_null);
	if (is_null)
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("smcs does not know the catalog \"%s\" of this version of TimescaleDB",
					   RelationGetRelationName(catalog)));
	return value;
}

/* By its name or, if the catalog has such a column, by its OID. */
static Oid
listed_table(Relation catalog, HeapTuple row)
{
	Name schema;

	if (get_attnum(RelationGetRelid(catalog), "relid") != InvalidAttrNumber)
		return DatumGetObjectId(column_value(catalog, row, "relid", REGCLASSOID));
	schema = DatumGetName(column_value(catalog, row, "schema_name", NAMEOID));
	return get_relname_relid(
		NameStr(*DatumGetName(column_value(catalog, row, "table_name", NAMEOID))),
		get_namespace_oid(NameStr(*schema), true));
}

/*
 * The first of the tables that a catalog of TimescaleDB lists now.  With a snapshot, the first
 * whose row there has been updated or deleted since.
 */
static Oid
find_listed(const char *name, List *tables, Snapshot snapshot)
{
	Oid listing = get_relname_relid(name, get_namespace_oid("_timescaledb_catalog", true));
	Oid found = InvalidOid;
	Relation catalog;
	SysScanDesc scan;
	HeapTuple row;

	if (!OidIsValid(listing) || !timescaledb_is_installed())
		return InvalidOid;
	catalog = table_open(listing, AccessShareLock);
	scan = systable_beginscan(catalog, InvalidOid, false, snapshot, 0, NULL);
	while (!OidIsValid(found) && HeapTupleIsValid(row = systable_getnext(scan)))
		if ((snapshot == NULL || !systable_recheck_tuple(scan, row)) &&
			list_member_oid(tables, listed_table(catalog, row)))
			found = listed_table(catalog, row);
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return found;
}

Oid
chunk_changed_since(List *relations, Snapshot snapshot)
{
	return find_listed("chunk", relations, snapshot);
}

const char *
engine_obstacle(Oid table)
{
	char kind = get_rel_relkind(table);
	Oid method = GetSysCacheOid1(RELOID, Anum_pg_class_relam, ObjectIdGetDatum(table));

	if (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE)
		return NULL;
	if (kind == RELKIND_RELATION &&
		GetSysCacheOid1(AMOID, Anum_pg_am_amhandler, ObjectIdGetDatum(method)) !=
			F_HEAP_TABLEAM_HANDLER)
		return psprintf("\"%s\" uses the access method %s", edge_table_name(table),
						get_am_name(method));
	if (is_citus_table(table))
		return psprintf("\"%s\" is managed by Citus", edge_table_name(table));
	if (timescaledb_is_installed() &&
		OidIsValid(find_listed("hypertable", lappend_oid(ancestors_of(table), table), NULL)))
		return psprintf("\"%s\" is managed by TimescaleDB", edge_table_name(table));
	return NULL;
}

/* Citus takes in a table by itself, as when it gets a foreign key to a reference table. */
bool
engine_refuses_triggers(Oid table)
{
	return (get_rel_relkind(table) != RELKIND_VIEW && citus_is_installed()) ||
		   engine_obstacle(table) != NULL;
}
