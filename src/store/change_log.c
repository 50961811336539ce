/*
 * change_log.c
 *		The rows of smcs_internal.changes.
 *
 * A change is a byte, 1 for an inserted row and 0 for a deleted one, and two ids.  An integer id
 * is a zigzag varint; a string is a varint length and its bytes.
 */
#include "store/change_log.h"

#include "store/internal_tables.h"

#include "access/transam.h"
#include "access/xact.h"
#include "fmgr.h"

#define MAX_VARINT_BYTES 10

enum
{
	COLUMN_TABLE,
	COLUMN_TRANSACTION,
	COLUMN_SEQUENCE,
	COLUMN_CHANGE_COUNT,
	COLUMN_CHECKSUM,
	COLUMN_KIND,
	COLUMN_BATCH,
	COLUMN_COUNT
};

typedef struct BatchReader
{
	const char *next;
	const char *end;
} BatchReader;

static int
compare_entries(const void *first, const void *second)
{
	const EntryId *a = first;
	const EntryId *b = second;

	if (a->transaction != b->transaction)
		return a->transaction < b->transaction ? -1 : 1;
	return (a->sequence > b->sequence) - (a->sequence < b->sequence);
}

#define ST_SORT sort_entries
#define ST_ELEMENT_TYPE EntryId
#define ST_COMPARE(a, b) compare_entries(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static void
encode_key(StringInfo batch, NodeKey key)
{
	uint64 zigzag = key.integer < 0 ? ~((uint64) key.integer << 1) : (uint64) key.integer << 1;
	uint64 number = key.bytes != NULL ? (uint64) key.length : zigzag;

	if (batch->maxlen - batch->len <= MAX_VARINT_BYTES)
		enlargeStringInfo(batch, MAX_VARINT_BYTES);
	for (; number >= 0x80; number >>= 7)
		batch->data[batch->len++] = (char) (number | 0x80);
	batch->data[batch->len++] = (char) number;
	if (key.bytes != NULL)
		appendBinaryStringInfoNT(batch, key.bytes, key.length);
}

void
change_encode(StringInfo batch, NodeKey source, NodeKey target, bool inserted)
{
	appendStringInfoCharMacro(batch, inserted);
	encode_key(batch, source);
	encode_key(batch, target);
}

static const char *
take_bytes(BatchReader *reader, uint64 count)
{
	if (count > (uint64) (reader->end - reader->next))
		smcs_fail(FAILURE_DAMAGED, "a row of its change log is cut short");
	reader->next += count;
	return reader->next - count;
}

static NodeKey
decode_key(BatchReader *reader, NodeKind kind)
{
	uint64 number = 0;
	uint8 byte = 0x80;

	for (int shift = 0; shift < 64 && byte >= 0x80; shift += 7)
	{
		byte = (uint8) *take_bytes(reader, 1);
		number |= (uint64) (byte & 0x7f) << shift;
	}
	if (kind == NODE_INTEGER)
		return (NodeKey){.integer = (int64) (number & 1 ? ~(number >> 1) : number >> 1)};
	return (NodeKey){.bytes = take_bytes(reader, number), .length = (int32) number};
}

void
log_append(Oid table, EntryKind kind, StringInfo batch, int32 change_count)
{
	static int64 sequence;
	int length = batch != NULL ? batch->len : 0;
	bytea *data = bytea_of(batch != NULL ? batch->data : NULL, length);
	EntryId entry = {(int64) U64FromFullTransactionId(GetTopFullTransactionId()), ++sequence};
	Datum values[COLUMN_COUNT];

	values[COLUMN_TABLE] = ObjectIdGetDatum(table);
	values[COLUMN_TRANSACTION] = Int64GetDatum(entry.transaction);
	values[COLUMN_SEQUENCE] = Int64GetDatum(entry.sequence);
	values[COLUMN_CHANGE_COUNT] = Int32GetDatum(change_count);
	values[COLUMN_CHECKSUM] =
		Int32GetDatum(checksum_of(entry.transaction, entry.sequence, VARDATA(data), length));
	values[COLUMN_KIND] = CharGetDatum(kind);
	values[COLUMN_BATCH] = PointerGetDatum(data);
	tables_insert(TABLE_CHANGES, values);
	pfree(data);
}

/* The snapshot's xmin with its epoch.  It is less than 2^32 behind the next transaction id. */
static int64
snapshot_horizon(Snapshot snapshot)
{
	FullTransactionId next = ReadNextFullTransactionId();

	return (int64) U64FromFullTransactionId(next) -
		   (uint32) (XidFromFullTransactionId(next) - snapshot->xmin);
}

static EntryId
current_entry(TableScan *scan)
{
	return (EntryId){DatumGetInt64(scan->values[COLUMN_TRANSACTION]),
					 DatumGetInt64(scan->values[COLUMN_SEQUENCE])};
}

static bool
entries_contain(const EntryId *entries, int64 count, EntryId entry)
{
	return count > 0 && bsearch(&entry, entries, count, sizeof(EntryId), compare_entries) != NULL;
}

static void
add_to_backlog(Backlog *backlog, TableScan *scan)
{
	char kind = DatumGetChar(scan->values[COLUMN_KIND]);

	backlog->change_count += (uint32) DatumGetInt32(scan->values[COLUMN_CHANGE_COUNT]);
	backlog->truncated |= kind == ENTRY_TRUNCATED;
	backlog->broken |= kind != ENTRY_TRUNCATED && kind != ENTRY_ROWS;
}

/* How many of the position's last entries are from `transaction` on. */
static int64
count_since(const LogPosition *position, int64 transaction)
{
	int64 first = position->count;

	while (first > 0 && position->entries[first - 1].transaction >= transaction)
		first--;
	return position->count - first;
}

LogDelta
log_compare(Oid table, const LogPosition *position, Snapshot snapshot)
{
	LogDelta delta = {.horizon = snapshot_horizon(snapshot)};
	int64 from = position->horizon == 0 ? PG_INT64_MIN : Min(position->horizon, delta.horizon);
	int64 unseen = count_since(position, from);
	int64 room = 0;
	TableScan scan;

	tables_scan_range(&scan, TABLE_CHANGES, table, from, PG_INT64_MAX, snapshot);
	while (tables_next(&scan))
	{
		EntryId entry = current_entry(&scan);

		if (entries_contain(position->entries, position->count, entry))
		{
			unseen--;
			continue;
		}
		RESERVE(delta.entries, room, delta.count + 1);
		delta.entries[delta.count++] = entry;
		add_to_backlog(&delta.backlog, &scan);
	}
	tables_end(&scan);
	sort_entries(delta.entries, delta.count);
	delta.went_back = unseen > 0;
	return delta;
}

void
log_advance(LogPosition *position, const LogDelta *delta)
{
	if (delta->count > 0)
	{
		int64 overlap = count_since(position, delta->entries[0].transaction);

		RESERVE(position->entries, position->room, position->count + delta->count);
		memcpy(position->entries + position->count, delta->entries, delta->count * sizeof(EntryId));
		sort_entries(position->entries + position->count - overlap, overlap + delta->count);
		position->count += delta->count;
	}
	position->horizon = delta->horizon;
}

/* Decodes the scan's current row into `changes`, whose string ids point into a copy of it. */
static int32
decode_batch(TableScan *scan, NodeKind kind, Change *changes, int64 room)
{
	int32 count = DatumGetInt32(scan->values[COLUMN_CHANGE_COUNT]);
	bytea *batch = DatumGetByteaPP(scan->values[COLUMN_BATCH]);
	size_t length = VARSIZE_ANY_EXHDR(batch);
	const char *bytes = VARDATA_ANY(batch);
	EntryId entry = current_entry(scan);
	BatchReader reader;

	if (count < 0 || count > room ||
		checksum_of(entry.transaction, entry.sequence, bytes, length) !=
			DatumGetInt32(scan->values[COLUMN_CHECKSUM]))
		smcs_fail(FAILURE_DAMAGED, "a row of its change log has a wrong checksum");
	if (kind != NODE_INTEGER)
		bytes = memcpy(NEW_ARRAY(char, length), bytes, length);

	reader = (BatchReader){bytes, bytes + length};
	for (int32 i = 0; i < count; i++)
	{
		changes[i].rows = *take_bytes(&reader, 1) ? 1 : -1;
		changes[i].source = decode_key(&reader, kind);
		changes[i].target = decode_key(&reader, kind);
	}
	if (reader.next != reader.end)
		smcs_fail(FAILURE_DAMAGED, "a row of its change log has a wrong count");
	if (PointerGetDatum(batch) != scan->values[COLUMN_BATCH])
		pfree(batch);
	return count;
}

Change *
log_read_changes(Oid table, NodeKind kind, const LogDelta *delta, Snapshot snapshot)
{
	int64 total = delta->backlog.change_count;
	Change *changes = NEW_ARRAY(Change, total);
	int64 count = 0;
	TableScan scan;

	tables_scan_range(&scan, TABLE_CHANGES, table, delta->entries[0].transaction,
					  delta->entries[delta->count - 1].transaction, snapshot);
	while (tables_next(&scan))
		if (entries_contain(delta->entries, delta->count, current_entry(&scan)))
			count += decode_batch(&scan, kind, changes + count, total - count);
	tables_end(&scan);
	if (count != total)
		smcs_fail(FAILURE_INTERNAL, "the change log changed under one snapshot");
	return changes;
}

Backlog
log_backlog(Oid table, Snapshot snapshot)
{
	Backlog backlog = {0};
	TableScan scan;

	tables_scan(&scan, TABLE_CHANGES, table, snapshot);
	while (tables_next(&scan))
		add_to_backlog(&backlog, &scan);
	tables_end(&scan);
	return backlog;
}
