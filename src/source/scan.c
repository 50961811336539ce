/*
 * scan.c
 *		Reading an edge table through SPI.
 *
 * Rows stream from the executor into a receiver, so no batch of tuples is ever copied or held.
 */
#include "source/scan.h"

#include "source/ids.h"
#include "server/progress.h"

#include "access/relation.h"
#include "executor/spi.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"

/* Detoasted and converted ids are freed, and progress is reported, after this many rows. */
#define BATCH_ROWS 256

typedef struct EdgeReceiver
{
	DestReceiver receiver;
	const EdgeColumns *columns;
	RowVisitor visit;
	void *context;
	MemoryContext caller;
	MemoryContext batch;
	ScanCounts counts;
} EdgeReceiver;

static bool
receive_row(TupleTableSlot *slot, DestReceiver *receiver)
{
	EdgeReceiver *self = (EdgeReceiver *) receiver;
	MemoryContext executor;
	NodeKey source;
	NodeKey target;

	if (++self->counts.rows % BATCH_ROWS == 0)
	{
		MemoryContextReset(self->batch);
		progress_done(self->columns->pair.table, self->counts.rows);
	}
	slot_getsomeattrs(slot, 2);
	if (slot->tts_isnull[0] || slot->tts_isnull[1])
	{
		self->counts.skipped++;
		return true;
	}

	executor = MemoryContextSwitchTo(self->batch);
	if (!id_try_key(slot->tts_values[0], self->columns->types[0], &source))
		id_reject_numeric(slot->tts_values[0]);
	if (!id_try_key(slot->tts_values[1], self->columns->types[1], &target))
		id_reject_numeric(slot->tts_values[1]);
	MemoryContextSwitchTo(self->caller);
	if (node_key_compare(source, target) == 0)
		self->counts.skipped++;
	else
		self->visit(self->context, &source, &target);
	MemoryContextSwitchTo(executor);

	if (unlikely(source.length + (int64) target.length > BLCKSZ))
		MemoryContextReset(self->batch);
	return true;
}

/* The query goes by name, and a schema can be renamed at any time. */
static void
check_row_type(DestReceiver *receiver, int operation, TupleDesc row)
{
	const EdgeColumns *columns = ((EdgeReceiver *) receiver)->columns;

	for (int end = 0; end < 2; end++)
		if (getBaseType(TupleDescAttr(row, end)->atttypid) != columns->types[end])
			ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
					errmsg("\"%s\" changed while it was being read",
						   edge_table_name(columns->pair.table)));
}

static void
do_nothing(DestReceiver *receiver)
{
}

static void
run_select(ColumnPair pair, DestReceiver *receiver)
{
	SPIExecuteOptions options = {.read_only = true, .dest = receiver};
	char *query = psprintf("SELECT %s, %s FROM %s", columns_sql(pair, 0), columns_sql(pair, 1),
						   edge_table_sql(pair.table));
	int status;

	SPI_connect();
	status = SPI_execute_extended(query, &options);
	if (status < 0)
		elog(ERROR, "could not read edges: %s", SPI_result_code_string(status));
	SPI_finish();
}

ScanCounts
scan_edges(const EdgeColumns *columns, RowVisitor visit, void *context)
{
	EdgeReceiver self = {
		.receiver = {receive_row, check_row_type, do_nothing, do_nothing, DestTuplestore},
		.columns = columns,
		.visit = visit,
		.context = context,
		.caller = CurrentMemoryContext,
		.batch = AllocSetContextCreate(CurrentMemoryContext, "smcs rows", ALLOCSET_DEFAULT_SIZES)};

	run_select(columns->pair, &self.receiver);
	MemoryContextDelete(self.batch);
	return self.counts;
}

static void
collect_row(void *collector, const NodeKey *source, const NodeKey *target)
{
	collector_add(collector, source, target);
}

GraphIndex *
scan_into_index(const EdgeColumns *columns, ScanCounts *counts)
{
	Collector *collector = collector_create(columns->kind);
	KeyedGraph graph;

	*counts = scan_edges(columns, collect_row, collector);
	progress_phase(columns->pair.table, PHASE_SORTING, 0);
	graph = collector_finish(collector);
	progress_phase(columns->pair.table, PHASE_DECOMPOSING, 0);
	return graph_index_build(&graph);
}

GraphIndex *
scan_as_owner(const EdgeColumns *columns, ScanCounts *counts)
{
	Relation relation = relation_open(columns->pair.table, NoLock);
	int restrictions = SECURITY_RESTRICTED_OPERATION;
	GraphIndex *index;
	Oid caller;
	int security;
	int settings;

	/* A table's index holds all its rows.  A view's holds those that the view shows. */
	if (relation->rd_rel->relkind != RELKIND_VIEW)
		restrictions |= SECURITY_NOFORCE_RLS;
	progress_phase(columns->pair.table, PHASE_SCANNING,
				   (int64) Max(relation->rd_rel->reltuples, 0));

	GetUserIdAndSecContext(&caller, &security);
	SetUserIdAndSecContext(relation->rd_rel->relowner, security | restrictions);
	settings = NewGUCNestLevel();
	index = scan_into_index(columns, counts);
	AtEOXact_GUC(false, settings);
	SetUserIdAndSecContext(caller, security);
	relation_close(relation, NoLock);
	return index;
}
