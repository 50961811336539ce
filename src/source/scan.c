/*
 * scan.c
 *		Reading edges through SPI.
 *
 * Rows stream from the executor into a receiver, so no batch of tuples is ever copied or held.
 */
#include "source/scan.h"

#include "columns/ids.h"
#include "server/as_owner.h"
#include "server/progress.h"
#include "server/settings.h"
#include "source/edge_query.h"
#include "source/lookup_query.h"
#include "source/stale_snapshot.h"

#include "access/relation.h"
#include "access/xact.h"
#include "utils/memutils.h"
#include "utils/rel.h"

/* Detoasted and converted ids are freed, and progress is reported, after this many rows. */
#define BATCH_ROWS 256

/* How often a query is planned before TimescaleDB's moving of rows makes it give up. */
#define MAX_PLANNINGS 100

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

static void
start_rows(DestReceiver *receiver, int operation, TupleDesc row)
{
}

static void
end_rows(DestReceiver *receiver)
{
}

static ScanCounts
run_plan(SPIPlanPtr plan, const EdgeColumns *columns, RowVisitor visit, void *context)
{
	EdgeReceiver self = {
		.receiver = {receive_row, start_rows, end_rows, end_rows, DestTuplestore},
		.columns = columns,
		.visit = visit,
		.context = context,
		.caller = CurrentMemoryContext,
		.batch = AllocSetContextCreate(CurrentMemoryContext, "smcs rows", ALLOCSET_DEFAULT_SIZES)};
	SPIExecuteOptions options = {.read_only = true, .dest = &self.receiver};
	int status = SPI_execute_plan_extended(plan, &options);

	if (status < 0)
		elog(ERROR, "could not read edges: %s", SPI_result_code_string(status));
	MemoryContextSwitchTo(self.caller);
	MemoryContextDelete(self.batch);
	return self.counts;
}

static bool
must_prepare_again(SPIPlanPtr plan, ScanMode mode, int *plannings)
{
	if (mode == SCAN_AS_CALLER)
		renew_stale_snapshot(plan);
	if (!renew_snapshot_after_planning(plan, mode == SCAN_AS_OWNER))
		return false;
	if (++*plannings == MAX_PLANNINGS)
		ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
				errmsg("could not serialize access due to concurrent compression"),
				errhint("Run the statement again."));
	SPI_freeplan(plan);
	return true;
}

static ScanCounts
scan_table(const EdgeColumns *columns, ScanMode mode, RowVisitor visit, void *context)
{
	int plannings = 0;
	ScanCounts counts;
	SPIPlanPtr plan;

	lookup_connect();
	do
		plan = edge_query_of_table(columns);
	while (must_prepare_again(plan, mode, &plannings));
	counts = run_plan(plan, columns, visit, context);
	lookup_disconnect();
	return counts;
}

ScanCounts
scan_edges(const EdgeColumns *columns, RowVisitor visit, void *context)
{
	return scan_table(columns, SCAN_AS_CALLER, visit, context);
}

static void
collect_row(void *collector, const NodeKey *source, const NodeKey *target)
{
	collector_add(collector, source, target);
}

typedef struct OwnerScan
{
	const EdgeColumns *columns;
	ScanMode mode;
	Collector *collector;
	bool caller_is_owner;
	ScanCounts counts;
} OwnerScan;

/* One who may only maintain it must not choose what the owner's code finds by name. */
static void
collect_for_owner(void *argument)
{
	OwnerScan *scan = argument;
	Verdict verdict = dependencies_of(scan->columns->pair.table).verdict;
	int settings = verdict.settings;

	if (scan->mode == SCAN_LIVE_VIEW || !scan->caller_is_owner)
		use_usual_settings(verdict.has_string_body);
	if ((scan->mode == SCAN_LIVE_VIEW && !(settings & USES_SEARCH_PATH)) || !scan->caller_is_owner)
		use_system_search_path();
	scan->counts = scan_table(scan->columns, scan->mode, collect_row, scan->collector);
	scan->counts.settings = settings_fingerprint(settings);
}

/* 0 if unknown. */
static int64
estimated_rows(Oid table)
{
	Relation relation = relation_open(table, NoLock);
	int64 rows = (int64) Max(relation->rd_rel->reltuples, 0);

	relation_close(relation, NoLock);
	return rows;
}

static ScanCounts
collect_as_owner(const EdgeColumns *columns, ScanMode mode, Collector *collector)
{
	Relation relation = relation_open(columns->pair.table, NoLock);
	OwnerScan scan = {columns, mode, collector, edge_table_is_owned(columns->pair.table)};

	progress_phase(columns->pair.table, PHASE_SCANNING, estimated_rows(columns->pair.table));

	/* A table's index holds all its rows.  A view's holds those that the view shows. */
	run_as_owner(relation->rd_rel->relowner,
				 relation->rd_rel->relkind == RELKIND_VIEW ? 0 : SECURITY_NOFORCE_RLS,
				 collect_for_owner, &scan);
	relation_close(relation, NoLock);
	return scan.counts;
}

static GraphIndex *
index_collected(Collector *collector, Oid table)
{
	KeyedGraph graph;
	GraphIndex *index;

	progress_phase(table, PHASE_SORTING, 0);
	graph = collector_finish(collector);
	progress_phase(table, PHASE_DECOMPOSING, 0);
	index = graph_index_build(&graph);
	graph_index_limit_cache(index, cache_limit());
	return index;
}

GraphIndex *
scan_into_index(const EdgeColumns *columns, ScanMode mode, ScanCounts *counts)
{
	Collector *collector = collector_create(columns->kind);

	collector_expect(collector, estimated_rows(columns->pair.table));
	*counts = mode == SCAN_AS_CALLER || mode == SCAN_AS_READER
				  ? scan_table(columns, mode, collect_row, collector)
				  : collect_as_owner(columns, mode, collector);
	return index_collected(collector, columns->pair.table);
}

GraphIndex *
scan_nothing(const EdgeColumns *columns)
{
	return index_collected(collector_create(columns->kind), columns->pair.table);
}

/* SPI's read-only mode stops the query itself from writing, but not a function that it calls. */
static void
collect_read_only(SPIPlanPtr plan, const EdgeColumns *columns, Collector *collector)
{
	bool was_read_only = XactReadOnly;

	XactReadOnly = true;
	PG_TRY();
	{
		(void) run_plan(plan, columns, collect_row, collector);
	}
	PG_FINALLY();
	{
		XactReadOnly = was_read_only;
	}
	PG_END_TRY();
}

GraphIndex *
scan_query(const char *sql, EdgeColumns *columns, ColumnCheck check, void *context)
{
	int plannings = 0;
	Collector *collector;
	SPIPlanPtr plan;

	lookup_connect();
	do
	{
		plan = edge_query_of_text(sql, columns);
		check(context, columns);
	} while (must_prepare_again(plan, SCAN_AS_CALLER, &plannings));
	collector = collector_create(columns->kind);
	collect_read_only(plan, columns, collector);
	lookup_disconnect();
	return index_collected(collector, InvalidOid);
}
