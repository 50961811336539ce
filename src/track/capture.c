/*
 * capture.c
 *		Turning what the tracking triggers see into rows of the change log.
 *
 * The row trigger copies a row's values into a batch in memory, and the statement trigger
 * writes the batches, so a bulk load costs one log row for thousands of table rows.  Statement
 * triggers fire only on the table that a statement names.  Where that might be one without ours,
 * each row is logged at once.  A logical-replication worker fires none at all; its batches go out
 * before commit.
 *
 * A batch belongs to the subtransaction that wrote its rows, and is written only from there, so
 * that the log row shares their fate.  Nothing but that subtransaction's end discards it.
 */
#include "track/capture.h"

#include "server/epoch.h"
#include "store/internal_tables.h"
#include "track/refresh_queue.h"
#include "track/row_changes.h"

#include "access/htup_details.h"
#include "access/parallel.h"
#include "access/relation.h"
#include "access/xact.h"
#include "storage/lock.h"
#include "storage/proc.h"
#include "utils/datum.h"
#include "utils/fmgrprotos.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

/* Batches are written once one of them, or all together, hold this much. */
#define BATCH_BYTES (128 * 1024)
#define ALL_BATCHES_BYTES (16 * 1024 * 1024)

typedef struct Batch
{
	MemoryContext memory; /* holds all of this */
	Feed feed;            /* a copy, without its columns */
	Oid member;
	SubTransactionId subtransaction;
	bool is_being_written;
	WrittenRows rows;
	int32 room;
	int64 bytes;
} Batch;

static List *batches; /* in TopTransactionContext */
static int64 all_bytes;

static Batch *
start_batch(const Feed *feed, Relation relation)
{
	MemoryContext memory =
		AllocSetContextCreate(TopTransactionContext, "smcs batch", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	Batch *batch = palloc(sizeof(Batch));

	*batch = (Batch){memory, *feed, RelationGetRelid(relation), GetCurrentSubTransactionId(),
					 .bytes = ALLOCSET_DEFAULT_INITSIZE};
	batch->feed.columns = NULL;
	batch->feed.cause = feed->cause != NULL ? pstrdup(feed->cause) : NULL;
	batch->feed.recipe.branches = copyObject(feed->recipe.branches);
	batch->feed.recipe.variables = copyObject(feed->recipe.variables);
	MemoryContextSwitchTo(TopTransactionContext);
	batches = lappend(batches, batch);
	all_bytes += batch->bytes;
	MemoryContextSwitchTo(caller);
	return batch;
}

static bool
takes_rows_of(const Batch *batch, const Feed *feed)
{
	return batch->feed.id == feed->id && !batch->is_being_written &&
		   batch->subtransaction == GetCurrentSubTransactionId();
}

static Batch *
batch_for(Feed *feed, Relation relation)
{
	if (feed->batch_hint < list_length(batches) &&
		takes_rows_of(list_nth(batches, feed->batch_hint), feed))
		return list_nth(batches, feed->batch_hint);
	for (feed->batch_hint = 0; feed->batch_hint < list_length(batches); feed->batch_hint++)
		if (takes_rows_of(list_nth(batches, feed->batch_hint), feed))
			return list_nth(batches, feed->batch_hint);
	return start_batch(feed, relation);
}

static void
forget_batch(Batch *batch)
{
	batches = list_delete_ptr(batches, batch);
	all_bytes -= batch->bytes;
	MemoryContextDelete(batch->memory);
}

/* This transaction may have dropped the index since, or another one its view. */
static bool
index_is_gone(const Batch *batch)
{
	IndexHead head;

	return batch->feed.epoch != catalog_epoch &&
		   !(tables_exist() && head_read_latest(batch->feed.table, &head) && head.tracked &&
			 head.fingerprint == batch->feed.fingerprint);
}

static void
log_batch(Batch *batch)
{
	const Feed *feed = &batch->feed;
	RowChanges changes = {.is_broken = true};

	if (!feed->is_broken)
		changes = row_changes(&feed->recipe, &batch->rows);
	else
	{
		initStringInfo(&changes.batch);
		appendStringInfoString(&changes.batch, feed->cause != NULL ? feed->cause : "");
	}
	if (changes.is_broken)
		log_append(feed->table, batch->member, ENTRY_BROKEN, &changes.batch, 1);
	else if (changes.count > 0)
	{
		log_append(feed->table, batch->member, ENTRY_ROWS, &changes.batch, changes.count);
		refresh_note_changes(feed->table, changes.count);
	}
}

/* A view's code runs meanwhile, and could come back here with writes of its own. */
static void
write_batch(Batch *batch)
{
	MemoryContext caller = MemoryContextSwitchTo(batch->memory);

	batch->is_being_written = true;
	if (!index_is_gone(batch))
		log_batch(batch);
	MemoryContextSwitchTo(caller);
	forget_batch(batch);
}

static bool
is_due(const Batch *batch)
{
	return !batch->feed.ends_with_trigger || batch->bytes >= BATCH_BYTES;
}

static void
write_batches(bool all)
{
	for (int i = list_length(batches) - 1; i >= 0; i--)
	{
		Batch *batch = list_nth(batches, i);

		if (batch->subtransaction == GetCurrentSubTransactionId() && !batch->is_being_written &&
			(all || is_due(batch)))
		{
			write_batch(batch);
			i = Min(i, list_length(batches));
		}
	}
}

/* A value that is stored elsewhere is fetched now: its table may be gone by the batch's end. */
static Datum
keep_value(Batch *batch, Datum value, int length, int64 *bytes)
{
	MemoryContext caller = MemoryContextSwitchTo(batch->memory);

	value = length == -1 && VARATT_IS_EXTERNAL(DatumGetPointer(value))
				? PointerGetDatum(PG_DETOAST_DATUM_PACKED(value))
				: datumCopy(value, false, length);
	*bytes += (int64) GetMemoryChunkSpace(DatumGetPointer(value));
	MemoryContextSwitchTo(caller);
	return value;
}

static void *
resize(Batch *batch, void *array, size_t bytes)
{
	return array != NULL ? repalloc(array, bytes) : MemoryContextAlloc(batch->memory, bytes);
}

static void
add_row(Batch *batch, const Feed *feed, TupleDesc columns, HeapTuple tuple, RowEvent event)
{
	WrittenRows *rows = &batch->rows;
	size_t count = feed->recipe.value_count;
	int64 bytes = (int64) (1 + count * (sizeof(Datum) + sizeof(bool)));

	if (unlikely(rows->count == batch->room))
	{
		batch->room = Max(2 * batch->room, 4);
		rows->events = resize(batch, rows->events, batch->room);
		rows->values = resize(batch, rows->values, batch->room * count * sizeof(Datum));
		rows->nulls = resize(batch, rows->nulls, batch->room * count * sizeof(bool));
	}
	for (size_t i = 0; i < count; i++)
	{
		Form_pg_attribute column = TupleDescAttr(columns, feed->columns[i] - 1);
		size_t place = rows->count * count + i;
		Datum value = heap_getattr(tuple, feed->columns[i], columns, &rows->nulls[place]);

		rows->values[place] = column->attbyval || rows->nulls[place]
								  ? value
								  : keep_value(batch, value, column->attlen, &bytes);
	}
	rows->events[rows->count++] = event;
	batch->bytes += bytes;
	all_bytes += bytes;
}

static bool
has_same_values(const Feed *feed, TupleDesc columns, HeapTuple before, HeapTuple after)
{
	for (int i = 0; i < feed->recipe.value_count; i++)
	{
		Form_pg_attribute column = TupleDescAttr(columns, feed->columns[i] - 1);
		bool was_null;
		bool is_null;
		Datum old_value = heap_getattr(before, feed->columns[i], columns, &was_null);
		Datum new_value = heap_getattr(after, feed->columns[i], columns, &is_null);

		if (was_null != is_null ||
			(!is_null && !datumIsEqual(old_value, new_value, column->attbyval, column->attlen)))
			return false;
	}
	return true;
}

void
capture_row(TriggerData *trigger)
{
	TupleDesc columns = RelationGetDescr(trigger->tg_relation);
	RowEvent event = TRIGGER_FIRED_BY_INSERT(trigger->tg_event)   ? ROW_INSERTED
					 : TRIGGER_FIRED_BY_DELETE(trigger->tg_event) ? ROW_DELETED
																  : ROW_UPDATED;
	bool some_are_due = false;
	ListCell *cell;

	foreach (cell, feeds_of(trigger->tg_relation))
	{
		Feed *feed = lfirst(cell);
		Batch *batch;

		if (event == ROW_UPDATED && !feed->is_broken &&
			has_same_values(feed, columns, trigger->tg_trigtuple, trigger->tg_newtuple))
			continue;
		batch = batch_for(feed, trigger->tg_relation);
		if (!feed->is_broken)
			add_row(batch, feed, columns, trigger->tg_trigtuple, event);
		if (!feed->is_broken && event == ROW_UPDATED)
			add_row(batch, feed, columns, trigger->tg_newtuple, ROW_INSERTED);
		some_are_due |= is_due(batch);
	}
	if (some_are_due || all_bytes >= ALL_BATCHES_BYTES)
		write_batches(all_bytes >= ALL_BATCHES_BYTES);
}

void
capture_end_of_statement(void)
{
	write_batches(true);
}

void
capture_unlisted(Oid relation, EntryKind kind)
{
	ListCell *cell;

	foreach (cell, head_tracking(relation))
	{
		const IndexHead *head = lfirst(cell);

		log_append(head->table, relation, kind, NULL, 1);
		refresh_note_changes(head->table, kind == ENTRY_TRUNCATED ? head->summary.edge_count : 0);
	}
}

/*
 * Queued trigger events are ours only while their statement runs; later ones are deferred
 * constraints.  The statement has the relation open, unless it is a foreign key's action, whose
 * events fire among the triggers of the statement that caused it.
 */
static bool
has_unfired_events(Oid member)
{
	Relation relation;
	bool in_use;

	if (!AfterTriggerPendingOnRel(member))
		return false;
	relation = relation_open(member, AccessShareLock);
	in_use = relation->rd_refcnt > 1;
	relation_close(relation, NoLock);
	return in_use || DatumGetInt32(DirectFunctionCall1(pg_trigger_depth, 0)) > 0;
}

/* A worker knows nothing of its leader's batches and events, but it can see its locks. */
static bool
leader_has_written(Oid member)
{
	VirtualTransactionId leader;
	VirtualTransactionId *holder;
	LOCKTAG tag;

	GET_VXID_FROM_PGPROC(leader, *MyProc->lockGroupLeader);
	SET_LOCKTAG_RELATION(tag, MyDatabaseId, member);
	for (holder = GetLockConflicts(&tag, ShareLock, NULL); VirtualTransactionIdIsValid(*holder);
		 holder++)
		if (VirtualTransactionIdEquals(*holder, leader))
			return true;
	return false;
}

bool
capture_is_behind(Oid table, Members members)
{
	ListCell *cell;

	if (!TransactionIdIsValid(GetTopTransactionIdIfAny()))
		return false;
	foreach (cell, batches)
		if (((Batch *) lfirst(cell))->feed.table == table)
			return true;
	for (int i = 0; i < members.count; i++)
		if (IsParallelWorker() ? leader_has_written(members.pairs[i].table)
							   : has_unfired_events(members.pairs[i].table))
			return true;
	return false;
}

static void
on_transaction_event(XactEvent event, void *argument)
{
	if (event != XACT_EVENT_PRE_COMMIT && event != XACT_EVENT_PRE_PREPARE)
	{
		batches = NIL;
		all_bytes = 0;
	}
	while (batches != NIL)
	{
		PushActiveSnapshot(GetTransactionSnapshot());
		write_batch(llast(batches));
		PopActiveSnapshot();
	}
}

static void
on_subtransaction_event(SubXactEvent event, SubTransactionId own, SubTransactionId parent,
						void *argument)
{
	for (int i = list_length(batches) - 1; i >= 0; i--)
	{
		Batch *batch = list_nth(batches, i);

		if (batch->subtransaction == own && event == SUBXACT_EVENT_COMMIT_SUB)
			batch->subtransaction = parent;
		else if (batch->subtransaction == own && event == SUBXACT_EVENT_ABORT_SUB)
			forget_batch(batch);
	}
}

void
capture_register_callbacks(void)
{
	RegisterXactCallback(on_transaction_event, NULL);
	RegisterSubXactCallback(on_subtransaction_event, NULL);
}
