/*
 * change_log.c
 *		The rows of smcs_internal.changes.
 *
 * A change is a byte, 1 for an inserted row and 0 for a deleted one, and two ids.  An integer id
 * is a zigzag varint; a string is a varint length and its bytes.
 *
 * An empty log must not pass for one that says that nothing has happened.  So a build or refresh
 * leaves a base row, which names its head and sorts last, where every reader comes by.  It counts
 * only while its xmin is that of the head's writer: a copy of the table, which may have missed
 * rows, gives it another.  VACUUM FULL and CLUSTER keep it.
 */
#include "store/change_log.h"

#include "store/internal_tables.h"

#include "access/htup_details.h"
#include "access/relation.h"
#include "access/transam.h"
#include "access/xact.h"
#include "fmgr.h"
#include "storage/predicate.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#define MAX_VARINT_BYTES 10
#define BASE_TRANSACTION PG_INT64_MAX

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

static inline void
encode_key(StringInfo batch, NodeKey key)
{
	uint64 zigzag = key.integer < 0 ? ~((uint64) key.integer << 1) : (uint64) key.integer << 1;
	uint64 number = key.bytes != NULL ? (uint64) key.length : zigzag;
	char *next;

	if (batch->maxlen - batch->len <= MAX_VARINT_BYTES)
		enlargeStringInfo(batch, MAX_VARINT_BYTES);
	for (next = batch->data + batch->len; number >= 0x80; number >>= 7)
		*next++ = (char) (number | 0x80);
	*next++ = (char) number;
	batch->len = (int) (next - batch->data);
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

static void
insert_row(Oid table, EntryId entry, EntryKind kind, StringInfo batch, int32 change_count)
{
	int length = batch != NULL ? batch->len : 0;
	bytea *data = bytea_of(batch != NULL ? batch->data : NULL, length);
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

void
log_append(Oid table, Oid member, EntryKind kind, StringInfo batch, int32 change_count)
{
	static int64 sequence;
	EntryId entry = {(int64) U64FromFullTransactionId(GetTopFullTransactionId()), ++sequence};
	Relation written;

	insert_row(table, entry, kind, batch, change_count);

	/* A reader that came between the table's rows and this one has met neither. */
	if (IsolationIsSerializable() && (written = try_relation_open(member, AccessShareLock)) != NULL)
	{
		CheckForSerializableConflictIn(written, NULL, InvalidBlockNumber);
		relation_close(written, NoLock);
	}
}

void
log_restart(const IndexHead *head, int32 max_memory, Snapshot snapshot)
{
	StringInfoData limit = {(char *) &max_memory, sizeof(max_memory)};

	tables_delete(TABLE_CHANGES, head->table, snapshot);
	insert_row(head->table, (EntryId){BASE_TRANSACTION, head->version}, ENTRY_BASE, &limit, 0);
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
entries_contain(const EntryList *list, EntryId entry)
{
	return list->count > 0 &&
		   bsearch(&entry, list->ids, list->count, sizeof(EntryId), compare_entries) != NULL;
}

static void
entries_add(EntryList *list, EntryId entry)
{
	RESERVE(list->ids, list->room, list->count + 1);
	list->ids[list->count++] = entry;
}

static bool
has_right_checksum(TableScan *scan, const bytea *batch)
{
	EntryId entry = current_entry(scan);

	return checksum_of(entry.transaction, entry.sequence, VARDATA_ANY(batch),
					   VARSIZE_ANY_EXHDR(batch)) == DatumGetInt32(scan->values[COLUMN_CHECKSUM]);
}

int32
log_max_memory(Oid table, Snapshot snapshot)
{
	int32 max_memory = 0;
	TableScan scan;

	tables_scan_range(&scan, TABLE_CHANGES, table, BASE_TRANSACTION, BASE_TRANSACTION, snapshot);
	if (tables_next(&scan))
	{
		bytea *limit = DatumGetByteaPP(scan.values[COLUMN_BATCH]);

		if (VARSIZE_ANY_EXHDR(limit) == sizeof(max_memory) && has_right_checksum(&scan, limit))
			memcpy(&max_memory, VARDATA_ANY(limit), sizeof(max_memory));
	}
	tables_end(&scan);
	return max_memory;
}

static void
add_to_backlog(Backlog *backlog, TableScan *scan)
{
	char kind = DatumGetChar(scan->values[COLUMN_KIND]);
	bytea *cause;

	backlog->change_count += (uint32) DatumGetInt32(scan->values[COLUMN_CHANGE_COUNT]);
	backlog->truncated |= kind == ENTRY_TRUNCATED;
	if (kind == ENTRY_TRUNCATED || kind == ENTRY_ROWS || backlog->broken)
		return;
	backlog->broken = true;
	backlog->problem = "the table was rewritten, or a row has an id that cannot be indexed";
	cause = DatumGetByteaPP(scan->values[COLUMN_BATCH]);
	if (kind == ENTRY_BROKEN && VARSIZE_ANY_EXHDR(cause) > 0 && has_right_checksum(scan, cause))
	{
		backlog->problem = "an expression failed on a row, or the view was changed for a time";
		backlog->cause = pnstrdup(VARDATA_ANY(cause), VARSIZE_ANY_EXHDR(cause));
	}
}

/* How many of the last entries are from `transaction` on. */
static int64
count_since(const EntryList *list, int64 transaction)
{
	int64 first = list->count;

	while (first > 0 && list->ids[first - 1].transaction >= transaction)
		first--;
	return list->count - first;
}

/* Later writers meet these locks, as they would a sequential scan's. */
static void
lock_as_scanned(Members members, Snapshot snapshot)
{
	for (int i = 0; i < members.count; i++)
	{
		Relation member = relation_open(members.pairs[i].table, AccessShareLock);

		if (member->rd_rel->relkind == RELKIND_RELATION)
			PredicateLockRelation(member, snapshot);
		relation_close(member, NoLock);
	}
}

/* The current row is one that the snapshot doesn't see.  Earlier writers are met here. */
static void
note_unseen(TableScan *scan, LogDelta *delta, bool serializable)
{
	HeapTupleHeader row = scan->tuple->t_data;
	TransactionId writer = (TransactionId) current_entry(scan).transaction;

	if (TransactionIdIsCurrentTransactionId(HeapTupleHeaderGetXmin(row)))
		delta->is_behind |= HeapTupleHeaderGetCmin(row) >= scan->snapshot->curcid;
	else if (serializable && XidInMVCCSnapshot(writer, scan->snapshot))
		CheckForSerializableConflictOut(scan->relation, writer, scan->snapshot);
}

/*
 * Such a row can be read for as long as the snapshot lasts: only a later refresh can have deleted
 * it, so vacuum must leave it.  One whose writer may yet roll back could go at any time.
 */
static bool
can_be_undone(TableScan *scan)
{
	TransactionId writer = HeapTupleHeaderGetXmin(scan->tuple->t_data);

	return XidInMVCCSnapshot(writer, scan->snapshot) && TransactionIdDidCommit(writer);
}

LogDelta
log_compare(const IndexHead *head, const LogPosition *position, Snapshot snapshot, bool as_query)
{
	LogDelta delta = {.horizon = snapshot_horizon(snapshot)};
	int64 from = position->horizon == 0 ? PG_INT64_MIN : Min(position->horizon, delta.horizon);
	int64 unseen = count_since(&position->entries, from);
	bool serializable = as_query && IsolationIsSerializable();
	bool has_base = head->format == 1;
	bool has_other_base = false;
	TableScan scan;
	bool visible;

	if (serializable)
		lock_as_scanned(head->members, snapshot);
	tables_scan_range(&scan, TABLE_CHANGES, head->table, from, PG_INT64_MAX, snapshot);
	while (tables_next_version(&scan, &visible))
	{
		EntryId entry = current_entry(&scan);

		if (entry.transaction == BASE_TRANSACTION)
		{
			bool is_heads = entry.sequence == head->version &&
							HeapTupleHeaderGetRawXmin(scan.tuple->t_data) == head->facts.writer;

			has_base |= visible && is_heads;
			has_other_base |= visible && !is_heads;
		}
		else
		{
			bool is_known = entries_contain(&position->entries, entry);

			if (!visible)
				note_unseen(&scan, &delta, serializable);
			if (visible == is_known || (is_known && !can_be_undone(&scan)))
				unseen -= visible;
			else
			{
				unseen -= is_known;
				entries_add(is_known ? &delta.undone : &delta.added, entry);
				add_to_backlog(&delta.backlog, &scan);
			}
		}
	}
	tables_end(&scan);
	if (head->tracked && (!has_base || has_other_base))
		delta.backlog =
			(Backlog){.broken = true, .problem = "its change log was emptied or copied"};
	sort_entries(delta.added.ids, delta.added.count);
	sort_entries(delta.undone.ids, delta.undone.count);
	delta.went_back = unseen > 0;
	return delta;
}

LogDelta
log_read_all(const IndexHead *head, Snapshot snapshot)
{
	return log_compare(head, &(LogPosition){0}, snapshot, false);
}

/* The lowest and the highest transaction among a delta's rows. */
static int64
first_transaction(const LogDelta *delta)
{
	return Min(delta->added.count > 0 ? delta->added.ids[0].transaction : PG_INT64_MAX,
			   delta->undone.count > 0 ? delta->undone.ids[0].transaction : PG_INT64_MAX);
}

static int64
last_transaction(const LogDelta *delta)
{
	return Max(delta->added.count > 0 ? delta->added.ids[delta->added.count - 1].transaction : 0,
			   delta->undone.count > 0 ? delta->undone.ids[delta->undone.count - 1].transaction
									   : 0);
}

void
log_advance(LogPosition *position, const LogDelta *delta)
{
	EntryList *list = &position->entries;
	int64 end = list->count;
	int64 first = end - count_since(list, first_transaction(delta));

	list->count = first;
	for (int64 i = first; i < end; i++)
		if (!entries_contain(&delta->undone, list->ids[i]))
			list->ids[list->count++] = list->ids[i];
	for (int64 i = 0; i < delta->added.count; i++)
		entries_add(list, delta->added.ids[i]);
	if (list->count > first)
		sort_entries(list->ids + first, list->count - first);
	position->backlog.change_count += delta->backlog.change_count;
	position->backlog.truncated |= delta->backlog.truncated;
	position->horizon = delta->horizon;
}

bool
log_position_has_own(const LogPosition *position)
{
	int64 own = (int64) U64FromFullTransactionId(GetTopFullTransactionIdIfAny());

	return own != 0 &&
		   count_since(&position->entries, own) > count_since(&position->entries, own + 1);
}

/* Decodes the scan's current row into `changes`, whose string ids point into a copy of it. */
static int32
decode_batch(TableScan *scan, NodeKind kind, int sign, Change *changes, int64 room)
{
	int32 count = DatumGetInt32(scan->values[COLUMN_CHANGE_COUNT]);
	bytea *batch = DatumGetByteaPP(scan->values[COLUMN_BATCH]);
	size_t length = VARSIZE_ANY_EXHDR(batch);
	const char *bytes = VARDATA_ANY(batch);
	BatchReader reader;

	if (count < 0 || count > room || !has_right_checksum(scan, batch))
		smcs_fail(FAILURE_DAMAGED, "a row of its change log has a wrong checksum");
	if (kind != NODE_INTEGER)
		bytes = memcpy(NEW_ARRAY(char, length), bytes, length);

	reader = (BatchReader){bytes, bytes + length};
	for (int32 i = 0; i < count; i++)
	{
		changes[i].rows = *take_bytes(&reader, 1) ? sign : -sign;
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
	bool visible;

	tables_scan_range(&scan, TABLE_CHANGES, table, first_transaction(delta),
					  last_transaction(delta), snapshot);
	while (tables_next_version(&scan, &visible))
		if (entries_contain(visible ? &delta->added : &delta->undone, current_entry(&scan)))
			count += decode_batch(&scan, kind, visible ? 1 : -1, changes + count, total - count);
	tables_end(&scan);
	if (count != total)
		smcs_fail(FAILURE_INTERNAL, "the change log changed under one snapshot");
	return changes;
}
