/*
 * head.c
 *		The row of smcs_internal.indexes that heads a stored index.
 */
#include "store/head.h"

#include "store/internal_tables.h"

#include "fmgr.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

enum
{
	COLUMN_TABLE,
	COLUMN_FORMAT,
	COLUMN_BUILD_ID,
	COLUMN_VERSION,
	COLUMN_FINGERPRINT,
	COLUMN_NODES,
	COLUMN_EDGES,
	COLUMN_BYTES,
	COLUMN_BUILT_AT,
	COLUMN_REFRESHED_AT,
	COLUMN_MAX_CONNECTIVITY,
	COLUMN_NODE_KIND,
	COLUMN_CHECKSUM,
	COLUMN_TRACKED,
	COLUMN_MEMBERS,
	COLUMN_HEADER
};

/* Covers all but the format, the times and the OID, which is among the members. */
static int32
head_checksum(const IndexHead *stored)
{
	const int64 facts[] = {(int64) stored->fingerprint,
						   stored->summary.node_count,
						   stored->summary.edge_count,
						   stored->summary.bytes,
						   stored->summary.max_connectivity,
						   stored->summary.kind,
						   stored->tracked};
	int32 checksum = checksum_of(stored->build_id, stored->version, facts, sizeof(facts));

	checksum =
		checksum_of(checksum, 0, stored->members.pairs, stored->members.count * sizeof(ColumnPair));
	return checksum_of(checksum, 0, VARDATA(stored->header), VARSIZE(stored->header) - VARHDRSZ);
}

static IndexHead
current_index(TableScan *scan)
{
	const Datum *values = scan->values;
	bytea *members = DatumGetByteaPCopy(values[COLUMN_MEMBERS]);
	IndexHead stored = {
		.table = DatumGetObjectId(values[COLUMN_TABLE]),
		.format = DatumGetInt32(values[COLUMN_FORMAT]),
		.build_id = DatumGetInt64(values[COLUMN_BUILD_ID]),
		.version = DatumGetInt64(values[COLUMN_VERSION]),
		.tracked = DatumGetBool(values[COLUMN_TRACKED]),
		.fingerprint = DatumGetUInt64(values[COLUMN_FINGERPRINT]),
		.members = {(int) ((VARSIZE(members) - VARHDRSZ) / sizeof(ColumnPair)),
					(ColumnPair *) VARDATA(members)},
		.summary = {.kind = DatumGetInt32(values[COLUMN_NODE_KIND]),
					.node_count = (int32) DatumGetInt64(values[COLUMN_NODES]),
					.edge_count = DatumGetInt64(values[COLUMN_EDGES]),
					.max_connectivity = DatumGetInt32(values[COLUMN_MAX_CONNECTIVITY]),
					.bytes = DatumGetInt64(values[COLUMN_BYTES])},
		.built_at = DatumGetTimestampTz(values[COLUMN_BUILT_AT]),
		.refreshed_at = DatumGetTimestampTz(values[COLUMN_REFRESHED_AT]),
		.header = DatumGetByteaPCopy(values[COLUMN_HEADER])};

	stored.intact = stored.members.count > 0 && stored.members.pairs[0].table == stored.table &&
					head_checksum(&stored) == DatumGetInt32(values[COLUMN_CHECKSUM]);
	return stored;
}

bool
head_read(Oid table, Snapshot snapshot, IndexHead *stored)
{
	TableScan scan;
	bool found;

	tables_scan(&scan, TABLE_INDEXES, table, snapshot);
	found = tables_next(&scan);
	if (found)
		*stored = current_index(&scan);
	tables_end(&scan);
	return found;
}

List *
head_tracking(Oid relation)
{
	List *indexes = NIL;
	TableScan scan;

	PushActiveSnapshot(GetLatestSnapshot());
	tables_scan(&scan, TABLE_INDEXES, InvalidOid, GetActiveSnapshot());
	while (tables_next(&scan))
	{
		IndexHead stored = current_index(&scan);

		if (stored.tracked && members_find(stored.members, relation) != NULL)
			indexes = lappend(indexes, memcpy(palloc(sizeof(stored)), &stored, sizeof(stored)));
	}
	tables_end(&scan);
	PopActiveSnapshot();
	return indexes;
}

void
head_write(IndexHead *stored, GraphIndex *index, Snapshot snapshot)
{
	Datum values[MAX_INTERNAL_COLUMNS];
	int32 length;
	char *header = graph_index_header(index, &length);

	stored->format = FORMAT_VERSION;
	stored->version = random_id();
	stored->summary = graph_index_summary(index);
	stored->refreshed_at = GetCurrentTimestamp();
	stored->header = bytea_of(header, length);
	stored->intact = true;

	values[COLUMN_TABLE] = ObjectIdGetDatum(stored->table);
	values[COLUMN_FORMAT] = Int32GetDatum(stored->format);
	values[COLUMN_BUILD_ID] = Int64GetDatum(stored->build_id);
	values[COLUMN_VERSION] = Int64GetDatum(stored->version);
	values[COLUMN_FINGERPRINT] = UInt64GetDatum(stored->fingerprint);
	values[COLUMN_NODES] = Int64GetDatum(stored->summary.node_count);
	values[COLUMN_EDGES] = Int64GetDatum(stored->summary.edge_count);
	values[COLUMN_BYTES] = Int64GetDatum(stored->summary.bytes);
	values[COLUMN_BUILT_AT] = TimestampTzGetDatum(stored->built_at);
	values[COLUMN_REFRESHED_AT] = TimestampTzGetDatum(stored->refreshed_at);
	values[COLUMN_MAX_CONNECTIVITY] = Int32GetDatum(stored->summary.max_connectivity);
	values[COLUMN_NODE_KIND] = Int32GetDatum(stored->summary.kind);
	values[COLUMN_CHECKSUM] = Int32GetDatum(head_checksum(stored));
	values[COLUMN_TRACKED] = BoolGetDatum(stored->tracked);
	values[COLUMN_MEMBERS] = PointerGetDatum(
		bytea_of(stored->members.pairs, stored->members.count * sizeof(ColumnPair)));
	values[COLUMN_HEADER] = PointerGetDatum(stored->header);

	tables_delete(TABLE_INDEXES, stored->table, snapshot);
	tables_insert(TABLE_INDEXES, values);
}

void
report_damage(Oid table, const char *what)
{
	ereport(ERROR, errcode(ERRCODE_INDEX_CORRUPTED),
			errmsg("smcs index of \"%s\" is damaged: %s", edge_table_name(table), what),
			errhint("Rebuild the index with SELECT smcs_build(%s).", edge_table_literal(table)));
}

bool
head_is_readable(const IndexHead *stored)
{
	return stored->format == FORMAT_VERSION && stored->intact;
}

void
head_require_readable(const IndexHead *stored)
{
	if (stored->format != FORMAT_VERSION)
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("smcs index of \"%s\" has the unknown format version %d",
					   edge_table_name(stored->table), stored->format),
				errhint("Rebuild the index with SELECT smcs_build(%s).",
						edge_table_literal(stored->table)));
	if (!stored->intact)
		report_damage(stored->table, "its head has a wrong checksum");
}

int64
random_id(void)
{
	int64 id;

	if (!pg_strong_random(&id, sizeof(id)))
		elog(ERROR, "could not generate a random id");
	return id;
}

const ColumnPair *
members_find(Members members, Oid relation)
{
	for (int i = 0; i < members.count; i++)
		if (members.pairs[i].table == relation)
			return &members.pairs[i];
	return NULL;
}
