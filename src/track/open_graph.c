/*
 * open_graph.c
 *		The graph that a query sees.
 *
 * A query's first call reads the index's head and the recent end of its change log, and brings
 * the connection's copy up to its snapshot.  It stamps the graph, so that its further calls, as
 * under LATERAL, only check privileges.
 */
#include "track/open_graph.h"

#include "track/backlog.h"
#include "track/refresh_queue.h"
#include "store/stored_pages.h"
#include "source/scan.h"
#include "server/settings.h"

#include "access/xact.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

/* A reader asks for a refresh no more often than this. */
#define ASKING_MILLISECONDS 1000

typedef struct Request
{
	FunctionCallInfo fcinfo;
	Oid table;
	EdgeColumns columns;
	Scope query;
	Stamp stamp;      /* for that query */
	bool takes_turns; /* with other connections, to read the table */
} Request;

static CachedGraph *
read_table(const Request *request, ScanCounts *counts)
{
	CachedGraph *graph;
	MemoryContext caller;
	Hold *claim;

	cache_drop(cache_find(request->table, SOURCE_TABLE));
	claim = request->takes_turns ? claim_await(request->table, NULL) : NULL;
	graph = cache_create(&request->columns, SOURCE_TABLE);
	caller = MemoryContextSwitchTo(graph->context);
	graph->index = scan_into_index(&request->columns, SCAN_AS_CALLER, counts);
	MemoryContextSwitchTo(caller);
	hold_release(claim);
	return graph;
}

/*
 * Reads the table for this query alone, or for all queries of the client's statement where the
 * snapshot alone decides the rows: in a plain table, and while no write can be under way.
 */
static CachedGraph *
open_table(const Request *request, bool suggest_index)
{
	bool is_plain = edge_table_is_plain(request->table);
	uint64 settings = is_plain ? 0 : all_settings_hash();
	Scope scope = is_plain && !TransactionIdIsValid(GetTopTransactionIdIfAny())
					  ? statement_scope(request->fcinfo)
					  : request->query;
	Stamp stamp = request->stamp;
	CachedGraph *graph;
	ScanCounts counts;

	stamp.scope = scope.id;
	graph = cache_find_stamped(request->table, NULL, &stamp);
	if (graph != NULL)
		return graph;

	graph = read_table(request, &counts);
	graph->stamp = stamp;
	graph->settings = settings;
	cache_check_in(graph, scope.context);
	if (suggest_index && counts.rows >= LARGE_TABLE_ROWS &&
		once_per_statement(request->fcinfo, MESSAGE_NO_INDEX))
		ereport(NOTICE,
				errmsg("\"%s\" has no smcs index, so all " INT64_FORMAT " rows were read",
					   edge_table_name(request->table), counts.rows),
				errhint("Its owner can make one with SELECT smcs_build(%s).",
						edge_table_literal(request->table)));
	return graph;
}

static CachedGraph *
open_despite(const Request *request, const char *problem)
{
	if (once_per_statement(request->fcinfo, MESSAGE_INVALID_INDEX))
		ereport(WARNING, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("smcs index of \"%s\" is invalid, so the table is read instead",
					   edge_table_name(request->table)),
				errdetail("The index is invalid because %s.", problem),
				errhint("Its owner can repair it with SELECT smcs_refresh(%s).",
						edge_table_literal(request->table)));
	return open_table(request, false);
}

/* Moves a copy on to the next version of the index and the start of its log, or else drops it. */
static bool
follow_refresh(CachedGraph *graph, const IndexHead *head)
{
	MemoryContext caller;
	bool followed;

	cache_check_out(graph);
	caller = MemoryContextSwitchTo(graph->context);
	followed = cache_fits(graph) && stored_pages_reopen(graph->index, head);
	MemoryContextSwitchTo(caller);
	if (!followed)
	{
		cache_drop(graph);
		return false;
	}
	smcs_free(graph->position.entries.ids);
	graph->position = (LogPosition){0};
	graph->stamp = (Stamp){0};
	graph->version = head->version;
	cache_check_in(graph, TopMemoryContext);
	return true;
}

/* The connection's copy of this version of the index, at whatever position in the log. */
static CachedGraph *
open_stored(const Request *request, const IndexHead *head, GraphSource source)
{
	CachedGraph *graph = cache_find(request->table, source);
	MemoryContext caller;

	if (graph != NULL && graph->version == head->version &&
		(graph->hold == NULL || !hold_is_lost(graph->hold)))
		return graph;
	if (graph != NULL && follow_refresh(graph, head))
	{
		graph->columns = request->columns;
		return graph;
	}
	graph = cache_create(&request->columns, source);
	graph->version = head->version;
	caller = MemoryContextSwitchTo(graph->context);
	graph->index = stored_pages_open(head);
	MemoryContextSwitchTo(caller);
	cache_check_in(graph, TopMemoryContext);
	return graph;
}

static void
ask_for_refresh(CachedGraph *graph, const IndexHead *head, const Backlog *news)
{
	Backlog whole = {graph->position.backlog.change_count + news->change_count,
					 graph->position.backlog.truncated || news->truncated};
	TimestampTz now = GetCurrentStatementStartTimestamp();

	if (backlog_is_due(&whole, head) &&
		TimestampDifferenceExceeds(graph->asked_at, now, ASKING_MILLISECONDS))
	{
		graph->asked_at = now;
		refresh_ask(head->table, false);
	}
}

static CachedGraph *
open_live(const Request *request, const IndexState *state)
{
	const IndexHead *head = &state->head;
	CachedGraph *graph = open_stored(request, head, SOURCE_LIVE);
	LogDelta delta = log_compare(head, &graph->position, GetActiveSnapshot(), true);

	if (delta.is_behind)
		return open_table(request, false);
	if (delta.went_back || (delta.undone.count > 0 && !backlog_is_small(&delta)))
	{
		cache_drop(graph);
		graph = open_stored(request, head, SOURCE_LIVE);
		delta = log_compare(head, &graph->position, GetActiveSnapshot(), true);
	}
	if (delta.backlog.broken)
		return open_despite(request, index_log_problem(state, &delta.backlog));

	ask_for_refresh(graph, head, &delta.backlog);
	cache_check_out(graph);
	graph = backlog_pass(request->fcinfo, state, graph, delta);
	if (graph == NULL)
		return open_despite(request, "its change log deletes a row that it does not have");
	cache_check_in(graph, TopMemoryContext);
	return graph;
}

/* A view may have come to hide what its pages still hold, so only its owner may choose those. */
static bool
applies_log(const IndexState *state)
{
	return state->head.tracked &&
		   (setting_freshness == FRESHNESS_EXACT ||
			(state->shape.is_view && !edge_table_is_owned(state->head.table)));
}

static CachedGraph *
open_indexed(Request *request, const IndexState *state)
{
	CachedGraph *graph;

	if (index_why_unused(state) != NULL || !index_is_for_caller(state))
		return open_table(request, false);

	/* A pool that relies on an index must not take a build's memory for each connection without. */
	request->takes_turns =
		state->problem != NULL || state->head.summary.edge_count >= LARGE_TABLE_ROWS;

	/* A database made from a schema has no index that went wrong, only one yet to be built. */
	if (!state->definition.has_row)
		return open_table(request, true);
	if (state->has_head)
		head_require_readable(&state->head);
	if (state->problem != NULL)
		return open_despite(request, state->problem);
	if (index_is_lagging(state))
		return open_table(request, false);

	graph = applies_log(state) ? open_live(request, state)
							   : open_stored(request, &state->head, SOURCE_STORED);
	if (graph->source != SOURCE_TABLE)
	{
		graph->stamp = request->stamp;
		graph->settings = state->shape.dependencies.verdict.settings != 0 ? all_settings_hash() : 0;
	}
	return graph;
}

static Request
make_request(FunctionCallInfo fcinfo, Oid table)
{
	Scope query = query_scope(fcinfo);

	return (Request){
		fcinfo, table, .query = query,
		.stamp = {query.id, snapshot_id(GetActiveSnapshot()), GetUserId(), setting_freshness}};
}

GraphIndex *
open_graph(FunctionCallInfo fcinfo, Oid table, ColumnCheck check, void *context)
{
	Request request = make_request(fcinfo, table);
	CachedGraph *graph = cache_find_stamped(table, NULL, &request.stamp);
	IndexState state;
	bool is_indexed;

	if (graph != NULL)
	{
		columns_require_select(graph->columns.pair);
		check(context, &graph->columns);
		cache_use(graph);
		return graph->index;
	}

	edge_table_lock(table);
	is_indexed = index_state_read(table, &state);
	request.columns = columns_describe(is_indexed ? state.definition.pair : columns_find(table));
	columns_require_select(request.columns.pair);
	check(context, &request.columns);
	graph = is_indexed ? open_indexed(&request, &state)
					   : open_table(&request, !edge_table_is_filtered(table));
	cache_use(graph);
	return graph->index;
}

GraphIndex *
open_query_graph(FunctionCallInfo fcinfo, const char *sql, ColumnCheck check, void *context)
{
	Request request = make_request(fcinfo, InvalidOid);
	CachedGraph *graph = cache_find_stamped(InvalidOid, sql, &request.stamp);
	MemoryContext caller;

	if (graph != NULL)
		check(context, &graph->columns);
	else
	{
		graph = cache_create(&request.columns, SOURCE_TABLE);
		caller = MemoryContextSwitchTo(graph->context);
		graph->query = pstrdup(sql);
		graph->stamp = request.stamp;
		graph->settings = all_settings_hash();
		graph->index = scan_query(sql, &graph->columns, check, context);
		MemoryContextSwitchTo(caller);
		cache_check_in(graph, request.query.context);
	}
	cache_use(graph);
	return graph->index;
}
