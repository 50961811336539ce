/*
 * head.c
 *		The row of smcs_internal.indexes that heads a stored index.
 *
 * Its column `header` holds the HeadFacts, checksums of pages and the index's own header; in
 * format 1, only the last.
 */
#include "store/head.h"

#include "store/internal_tables.h"

#include "access/htup_details.h"
#include "access/xact.h"
#include "lib/stringinfo.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

StaticAssertDecl(sizeof(HeadFacts) == 120, "HeadFacts is stored, and must have no padding");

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

/* Covers all but the times and the OID, which is among the members. */
static int32
head_checksum(const IndexHead *head, const bytea *header)
{
	const int64 facts[] = {(int64) head->fingerprint,
						   head->summary.node_count,
						   head->summary.edge_count,
						   head->summary.bytes,
						   head->summary.max_connectivity,
						   head->summary.kind,
						   head->tracked};
	int32 checksum = checksum_of(head->build_id, head->version, facts, sizeof(facts));

	checksum =
		checksum_of(checksum, 0, head->members.pairs, head->members.count * sizeof(ColumnPair));
	return checksum_of(checksum, head->format == 1 ? 0 : (int64) head->format, VARDATA(header),
					   VARSIZE(header) - VARHDRSZ);
}

static int64
count_pages(const HeadFacts *facts)
{
	int64 pages = 0;

	for (int array = 0; array < MAX_STORED_ARRAYS; array++)
		pages += (uint32) facts->page_counts[array];
	return pages;
}

int64
head_directory_pages(const HeadFacts *facts)
{
	int64 pages = count_pages(facts);

	return pages <= MAX_PAGES_LISTED_IN_HEAD
			   ? 0
			   : (pages + CHECKSUMS_PER_PAGE - 1) / CHECKSUMS_PER_PAGE;
}

int64
head_checksum_count(const HeadFacts *facts)
{
	return head_directory_pages(facts) > 0 ? head_directory_pages(facts) : count_pages(facts);
}

/* False if the column is too short for what it says that it holds. */
static bool
split_header(IndexHead *head, const bytea *header)
{
	int64 length = VARSIZE(header) - VARHDRSZ;
	int64 taken = 0;

	if (head->format == 1)
		head->facts = (HeadFacts){.definition_format = 1, .definition_track = head->tracked};
	else if (length >= (int64) sizeof(HeadFacts))
	{
		memcpy(&head->facts, VARDATA(header), sizeof(HeadFacts));
		head->directory = (const int32 *) (VARDATA(header) + sizeof(HeadFacts));
		taken = (int64) (sizeof(HeadFacts) + head_checksum_count(&head->facts) * sizeof(int32));
	}
	head->header = VARDATA(header) + Min(taken, length);
	head->header_length = (int32) Max(length - taken, 0);
	return head->header_length > 0 && (head->format == 1 || taken > 0);
}

static IndexHead
current_head(TableScan *scan)
{
	const Datum *values = scan->values;
	bytea *members = DatumGetByteaPCopy(values[COLUMN_MEMBERS]);
	bytea *header = DatumGetByteaPCopy(values[COLUMN_HEADER]);
	IndexHead head = {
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
		.is_own = TransactionIdIsCurrentTransactionId(HeapTupleHeaderGetXmin(scan->tuple->t_data)),
		.xmin = HeapTupleHeaderGetRawXmin(scan->tuple->t_data)};

	head.intact = head.members.count > 0 && head.members.pairs[0].table == head.table &&
				  head_checksum(&head, header) == DatumGetInt32(values[COLUMN_CHECKSUM]) &&
				  split_header(&head, header);
	return head;
}

bool
head_read(Oid table, Snapshot snapshot, IndexHead *head)
{
	bool may_be_two = TransactionIdIsValid(GetTopTransactionIdIfAny());
	TableScan scan;
	bool found = false;

	tables_scan(&scan, TABLE_INDEXES, table, snapshot);
	while ((!found || (may_be_two && !head->is_own)) && tables_next(&scan))
	{
		*head = current_head(&scan);
		found = true;
	}
	tables_end(&scan);
	return found;
}

bool
head_read_latest(Oid table, IndexHead *head)
{
	Snapshot snapshot = RegisterSnapshot(latest_snapshot());
	bool found = head_read(table, snapshot, head);

	UnregisterSnapshot(snapshot);
	return found;
}

List *
member_tables(Members members)
{
	List *tables = NIL;

	for (int i = 0; i < members.count; i++)
		tables = lappend_oid(tables, members.pairs[i].table);
	return tables;
}

bool
head_has_member(const IndexHead *head, Oid relation)
{
	for (int i = 0; i < head->members.count; i++)
		if (head->members.pairs[i].table == relation)
			return true;
	return false;
}

List *
head_tracking(Oid relation)
{
	Snapshot snapshot = RegisterSnapshot(latest_snapshot());
	List *heads = NIL;
	TableScan scan;

	tables_scan(&scan, TABLE_INDEXES, InvalidOid, snapshot);
	while (tables_next(&scan))
	{
		IndexHead head = current_head(&scan);

		if (head.tracked && head_has_member(&head, relation))
			heads = lappend(heads, memcpy(palloc(sizeof(head)), &head, sizeof(head)));
	}
	tables_end(&scan);
	UnregisterSnapshot(snapshot);
	return heads;
}

Definition
head_definition(const IndexHead *head)
{
	return (Definition){head->members.pairs[0], head->facts.definition_track != 0,
						head->facts.definition_format, .has_row = true};
}

static bytea *
join_header(const IndexHead *head)
{
	StringInfoData bytes;

	initStringInfo(&bytes);
	appendBinaryStringInfo(&bytes, (const char *) &head->facts, sizeof(HeadFacts));
	appendBinaryStringInfo(&bytes, (const char *) head->directory,
						   (int) (head_checksum_count(&head->facts) * sizeof(int32)));
	appendBinaryStringInfo(&bytes, head->header, head->header_length);
	return bytea_of(bytes.data, bytes.len);
}

void
head_write(IndexHead *head, GraphIndex *index, Snapshot snapshot)
{
	SnapshotId seen = snapshot_id(snapshot);
	Datum values[MAX_INTERNAL_COLUMNS];
	bytea *header;

	head->format = FORMAT_VERSION;
	head->version = random_id();
	head->summary = graph_index_summary(index);
	head->refreshed_at = GetCurrentTimestamp();
	head->facts.running = seen.running;
	head->facts.xmax = seen.xmax;
	head->facts.writer = GetCurrentTransactionId();
	head->header = graph_index_header(index, &head->header_length);
	header = join_header(head);

	values[COLUMN_TABLE] = ObjectIdGetDatum(head->table);
	values[COLUMN_FORMAT] = Int32GetDatum(head->format);
	values[COLUMN_BUILD_ID] = Int64GetDatum(head->build_id);
	values[COLUMN_VERSION] = Int64GetDatum(head->version);
	values[COLUMN_FINGERPRINT] = UInt64GetDatum(head->fingerprint);
	values[COLUMN_NODES] = Int64GetDatum(head->summary.node_count);
	values[COLUMN_EDGES] = Int64GetDatum(head->summary.edge_count);
	values[COLUMN_BYTES] = Int64GetDatum(head->summary.bytes);
	values[COLUMN_BUILT_AT] = TimestampTzGetDatum(head->built_at);
	values[COLUMN_REFRESHED_AT] = TimestampTzGetDatum(head->refreshed_at);
	values[COLUMN_MAX_CONNECTIVITY] = Int32GetDatum(head->summary.max_connectivity);
	values[COLUMN_NODE_KIND] = Int32GetDatum(head->summary.kind);
	values[COLUMN_CHECKSUM] = Int32GetDatum(head_checksum(head, header));
	values[COLUMN_TRACKED] = BoolGetDatum(head->tracked);
	values[COLUMN_MEMBERS] =
		PointerGetDatum(bytea_of(head->members.pairs, head->members.count * sizeof(ColumnPair)));
	values[COLUMN_HEADER] = PointerGetDatum(header);

	tables_delete(TABLE_INDEXES, head->table, snapshot);
	tables_insert(TABLE_INDEXES, values);
}

void
report_damage(Oid table, const char *what)
{
	ereport(ERROR, errcode(ERRCODE_INDEX_CORRUPTED),
			errmsg("smcs index of \"%s\" is damaged: %s", edge_table_name(table), what),
			errhint("Rebuild the index with SELECT smcs_build(%s).", edge_table_literal(table)));
}

static bool
is_known_format(const IndexHead *head)
{
	return head->format >= 1 && head->format <= FORMAT_VERSION;
}

bool
head_is_readable(const IndexHead *head)
{
	return is_known_format(head) && head->intact;
}

void
head_require_readable(const IndexHead *head)
{
	if (!is_known_format(head))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("smcs index of \"%s\" has the unknown format version %d",
					   edge_table_name(head->table), head->format),
				errhint("Rebuild the index with SELECT smcs_build(%s).",
						edge_table_literal(head->table)));
	if (!head->intact)
		report_damage(head->table, "its head has a wrong checksum");
}

int64
random_id(void)
{
	int64 id;

	if (!pg_strong_random(&id, sizeof(id)))
		elog(ERROR, "could not generate a random id");
	return id;
}
