/*
 * capture.c
 *		Turning what the tracking triggers see into rows of the change log.
 *
 * The row trigger adds to a batch in memory, and the statement trigger writes the batches, so a
 * bulk load costs one log row for thousands of table rows.  Statement triggers fire only on the
 * table that a statement names.  Where that might be an ancestor without ours, each row is logged
 * at once.  A logical-replication worker fires none at all; its batches go out before commit.
 *
 * A batch belongs to the subtransaction that wrote its rows, and is written only from there, so
 * that the log row shares their fate.
 */
#include "track/capture.h"

#include "server/epoch.h"
#include "source/ids.h"
#include "store/internal_tables.h"

#include "access/htup_details.h"
#include "access/relation.h"
#include "access/xact.h"
#include "catalog/pg_inherits.h"
#include "utils/fmgrprotos.h"
#include "utils/hsearch.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#define BATCH_BYTES (64 * 1024)

/* How one relation's rows enter one index. */
typedef struct Feed
{
	Oid table;
	EdgeColumns columns; /* of the relation */
	bool readable;       /* they still hold the index's kind of id */
	bool batched;
} Feed;

typedef struct RelationFeeds
{
	Oid relation;
	List *feeds;
} RelationFeeds;

typedef struct Batch
{
	Oid table;
	SubTransactionId subtransaction;
	int32 change_count;
	bool broken; /* some row had an id that can't be logged */
	StringInfoData changes;
} Batch;

static CatalogCache feed_cache;
static HTAB *feeds_by_relation;
static RelationFeeds *last_feeds;
static List *batches; /* in TopTransactionContext */

static Feed *
make_feed(Relation relation, const IndexHead *stored)
{
	Feed *feed = MemoryContextAllocZero(feed_cache.context, sizeof(Feed));

	feed->table = stored->table;
	feed->columns.pair = *members_find(stored->members, RelationGetRelid(relation));
	feed->batched = !has_superclass(stored->table);
	feed->readable = columns_exist(feed->columns.pair);
	for (int end = 0; end < 2 && feed->readable; end++)
	{
		Oid type = get_atttype(RelationGetRelid(relation), feed->columns.pair.ends[end]);

		feed->columns.types[end] = getBaseType(type);
		feed->readable = id_kind_of_type(feed->columns.types[end], &feed->columns.kind) &&
						 feed->columns.kind == stored->summary.kind;
	}
	return feed;
}

/* Whoever changes the members of an index locks out their writers and invalidates them. */
static List *
feeds_of(Relation relation)
{
	Oid key = RelationGetRelid(relation);
	List *feeds = NIL;
	ListCell *cell;

	if (catalog_cache_renew(&feed_cache))
	{
		feeds_by_relation = NULL;
		last_feeds = NULL;
	}
	if (last_feeds != NULL && last_feeds->relation == key)
		return last_feeds->feeds;
	if (feeds_by_relation == NULL)
	{
		HASHCTL control = {
			.keysize = sizeof(Oid), .entrysize = sizeof(RelationFeeds), .hcxt = feed_cache.context};

		feeds_by_relation =
			hash_create("smcs feeds", 8, &control, HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	}
	last_feeds = hash_search(feeds_by_relation, &key, HASH_FIND, NULL);
	if (last_feeds != NULL)
		return last_feeds->feeds;

	foreach (cell, head_tracking(key))
	{
		Feed *feed = make_feed(relation, lfirst(cell));
		MemoryContext caller = MemoryContextSwitchTo(feed_cache.context);

		feeds = lappend(feeds, feed);
		MemoryContextSwitchTo(caller);
	}
	last_feeds = hash_search(feeds_by_relation, &key, HASH_ENTER, NULL);
	last_feeds->feeds = feeds;
	return feeds;
}

static Batch *
batch_for(Oid table)
{
	SubTransactionId subtransaction = GetCurrentSubTransactionId();
	MemoryContext caller;
	Batch *batch;
	ListCell *cell;

	foreach (cell, batches)
	{
		batch = lfirst(cell);
		if (batch->table == table && batch->subtransaction == subtransaction)
			return batch;
	}
	caller = MemoryContextSwitchTo(TopTransactionContext);
	batch = palloc0(sizeof(Batch));
	batch->table = table;
	batch->subtransaction = subtransaction;
	initStringInfo(&batch->changes);
	batches = lappend(batches, batch);
	MemoryContextSwitchTo(caller);
	return batch;
}

static void
forget_batch(Batch *batch)
{
	batches = list_delete_ptr(batches, batch);
	pfree(batch->changes.data);
	pfree(batch);
}

static void
write_batch(Batch *batch)
{
	if (batch->broken)
		log_append(batch->table, ENTRY_BROKEN, NULL, 1);
	else if (batch->change_count > 0)
		log_append(batch->table, ENTRY_ROWS, &batch->changes, batch->change_count);
	forget_batch(batch);
}

typedef enum RowKind
{
	ROW_SKIPPED,
	ROW_EDGE,
	ROW_UNREADABLE
} RowKind;

static RowKind
read_row(const Feed *feed, Relation relation, HeapTuple tuple, NodeKey *keys)
{
	Datum values[2];

	if (tuple == NULL)
		return ROW_SKIPPED;
	if (!feed->readable)
		return ROW_UNREADABLE;
	for (int end = 0; end < 2; end++)
	{
		bool is_null;

		values[end] =
			heap_getattr(tuple, feed->columns.pair.ends[end], RelationGetDescr(relation), &is_null);
		if (is_null)
			return ROW_SKIPPED;
	}
	if (!id_try_key(values[0], feed->columns.types[0], &keys[0]) ||
		!id_try_key(values[1], feed->columns.types[1], &keys[1]))
		return ROW_UNREADABLE;
	return node_key_compare(keys[0], keys[1]) == 0 ? ROW_SKIPPED : ROW_EDGE;
}

static void
add_row(Batch *batch, RowKind kind, const NodeKey *keys, bool inserted)
{
	batch->broken |= kind == ROW_UNREADABLE;
	if (kind == ROW_EDGE)
	{
		change_encode(&batch->changes, keys[0], keys[1], inserted);
		batch->change_count++;
	}
}

static void
feed_rows(const Feed *feed, Relation relation, HeapTuple deleted, HeapTuple inserted)
{
	NodeKey old_keys[2];
	NodeKey new_keys[2];
	RowKind old_kind = read_row(feed, relation, deleted, old_keys);
	RowKind new_kind = read_row(feed, relation, inserted, new_keys);
	Batch *batch;

	if (old_kind == ROW_EDGE && new_kind == ROW_EDGE &&
		node_key_compare(old_keys[0], new_keys[0]) == 0 &&
		node_key_compare(old_keys[1], new_keys[1]) == 0)
		return;
	batch = batch_for(feed->table);
	add_row(batch, old_kind, old_keys, false);
	add_row(batch, new_kind, new_keys, true);
	if (!feed->batched || batch->changes.len >= BATCH_BYTES)
		write_batch(batch);
}

void
capture_row(TriggerData *trigger)
{
	bool is_insert = TRIGGER_FIRED_BY_INSERT(trigger->tg_event);
	HeapTuple deleted = is_insert ? NULL : trigger->tg_trigtuple;
	HeapTuple inserted = is_insert ? trigger->tg_trigtuple : trigger->tg_newtuple;
	ListCell *cell;

	foreach (cell, feeds_of(trigger->tg_relation))
		feed_rows(lfirst(cell), trigger->tg_relation, deleted, inserted);
}

void
capture_end_of_statement(void)
{
	for (int i = list_length(batches) - 1; i >= 0; i--)
	{
		Batch *batch = list_nth(batches, i);

		if (batch->subtransaction == GetCurrentSubTransactionId())
			write_batch(batch);
	}
}

void
capture_unlisted(Oid relation, EntryKind kind)
{
	ListCell *cell;

	foreach (cell, head_tracking(relation))
		log_append(((IndexHead *) lfirst(cell))->table, kind, NULL, 1);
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

bool
capture_is_behind(Oid table, Members members)
{
	ListCell *cell;

	if (!TransactionIdIsValid(GetTopTransactionIdIfAny()))
		return false;
	foreach (cell, batches)
		if (((Batch *) lfirst(cell))->table == table)
			return true;
	for (int i = 0; i < members.count; i++)
		if (has_unfired_events(members.pairs[i].table))
			return true;
	return false;
}

void
capture_discard(Oid table)
{
	for (int i = list_length(batches) - 1; i >= 0; i--)
		if (((Batch *) list_nth(batches, i))->table == table)
			forget_batch(list_nth(batches, i));
}

static void
on_transaction_event(XactEvent event, void *argument)
{
	if (event != XACT_EVENT_PRE_COMMIT && event != XACT_EVENT_PRE_PREPARE)
		batches = NIL;
	else if (batches != NIL && tables_exist())
	{
		PushActiveSnapshot(GetTransactionSnapshot());
		capture_end_of_statement();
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
