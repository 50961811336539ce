/*
 * backlog.c
 *		Bringing a connection's graph up to its snapshot, with heavy work done once for all.
 *
 * After a bulk load, every connection of a pool would apply the log or read the table, and keep the
 * result in its own memory.  Instead one claims that work, and writes the result to a file with the
 * log rows that it holds.  The others start from the file: they apply the rows that it lacks, and
 * undo those that their snapshots don't see.  doc/correctness.md has the argument.
 */
#include "track/backlog.h"

#include "server/settings.h"
#include "source/scan.h"
#include "track/catch_up.h"
#include "track/refresh_queue.h"

#include "utils/snapmgr.h"

/* So many changes leave a connection with up to 30 MB of changed pages. */
#define MOST_CHANGES_ALONE 1000

#define UNREACHABLE PG_INT64_MAX

/* A graph to start from, which may be NULL, and the way from it to the snapshot. */
typedef struct Start
{
	CachedGraph *graph;
	LogDelta delta;
} Start;

static int64
distance(const LogDelta *delta)
{
	return delta->went_back || delta->backlog.truncated || delta->backlog.broken
			   ? UNREACHABLE
			   : delta->backlog.change_count;
}

bool
backlog_is_small(const LogDelta *delta)
{
	return distance(delta) <=
		   (setting_debug_backlog > 0 ? setting_debug_backlog : MOST_CHANGES_ALONE);
}

static void
move_position(CachedGraph *graph, const LogDelta *delta)
{
	MemoryContext caller = MemoryContextSwitchTo(graph->context);

	log_advance(&graph->position, delta);
	MemoryContextSwitchTo(caller);
}

/* Drops the graph unless the result is APPLY_DONE. */
static ApplyResult
advance(Start *start)
{
	CachedGraph *graph = start->graph;
	ApplyResult result = APPLY_OVER_BUDGET;

	if (graph != NULL && distance(&start->delta) != UNREACHABLE)
	{
		graph_index_limit_cache(graph->index, cache_limit());
		result =
			catch_up(graph->index, graph->columns.pair.table, &start->delta, GetActiveSnapshot());
	}
	if (result == APPLY_DONE)
		move_position(graph, &start->delta);
	else
	{
		cache_drop(graph);
		start->graph = NULL;
	}
	return result;
}

/* The graph takes the hold with it. */
static CachedGraph *
open_file(const EdgeColumns *columns, const IndexHead *head, Hold *hold)
{
	CachedGraph *graph = cache_create(columns, SOURCE_LIVE);
	MemoryContext caller = MemoryContextSwitchTo(graph->context);

	hold_move(hold, graph->context);
	graph->hold = hold;
	graph->version = head->version;
	graph->index = page_file_open(hold_file(hold), head, &graph->file, &graph->position);
	MemoryContextSwitchTo(caller);
	return graph;
}

static Start
nearer(Start start, CachedGraph *graph, const IndexHead *head)
{
	Start other = {graph, log_compare(head, &graph->position, GetActiveSnapshot(), false)};
	bool is_nearer = start.graph == NULL || distance(&other.delta) < distance(&start.delta);

	if (is_nearer)
		elog(DEBUG1, "smcs starts from a shared file, and undoes " INT64_FORMAT " log rows",
			 other.delta.undone.count);
	cache_drop(is_nearer ? start.graph : other.graph);
	return is_nearer ? other : start;
}

/* A partition can be attached during a scan, which may then have its rows, and detached again. */
static bool
is_still_valid(const IndexHead *head)
{
	IndexState state;

	return index_state_read(head->table, &state) && state.problem == NULL &&
		   !index_is_lagging(&state);
}

/* It takes in the whole log.  Its version is 0 if no later statement may use it. */
static CachedGraph *
read_table(FunctionCallInfo fcinfo, const EdgeColumns *columns, const IndexHead *head)
{
	LogDelta log = log_read_all(head, GetActiveSnapshot());
	CachedGraph *graph = cache_create(columns, SOURCE_LIVE);
	MemoryContext caller;
	ScanCounts counts;

	if (once_per_statement(fcinfo, MESSAGE_BACKLOG))
		ereport(NOTICE,
				errmsg("\"%s\" has changed too much for its smcs index to catch up, so the table "
					   "is read instead",
					   edge_table_name(head->table)),
				errhint("Its owner can update the index with SELECT smcs_refresh(%s).",
						edge_table_literal(head->table)));
	caller = MemoryContextSwitchTo(graph->context);
	graph->index = scan_into_index(columns, SCAN_AS_READER, &counts);
	MemoryContextSwitchTo(caller);
	if (counts.rows >= LARGE_TABLE_ROWS)
		refresh_ask(head->table, true);
	move_position(graph, &log);
	graph->version = is_still_valid(head) ? head->version : 0;
	return graph;
}

/*
 * Exchanges the graph for one in the claim's file, if that has room.  Uncommitted rows are for no
 * one else.  And a role's settings might bend what a view gives, so that is only for the same role.
 */
static CachedGraph *
move_to_file(CachedGraph *graph, const IndexState *state, Hold *claim)
{
	EdgeColumns columns = graph->columns;

	if (claim == NULL || graph->version == 0 ||
		!page_file_write(hold_file(claim), graph->index, graph->file, &graph->position))
	{
		hold_release(claim);
		return graph;
	}
	if (log_position_has_own(&graph->position))
		claim_end(claim);
	else
		claim_list_file(claim, graph->version, state->shape.is_view ? GetUserId() : InvalidOid);
	cache_drop(graph);
	return open_file(&columns, &state->head, claim);
}

CachedGraph *
backlog_pass(FunctionCallInfo fcinfo, const IndexState *state, CachedGraph *graph, LogDelta delta)
{
	const IndexHead *head = &state->head;
	EdgeColumns columns = graph->columns;
	FileWanted wanted = {head->version};
	Start start = {graph, delta};
	ApplyResult result;
	Hold *hold;

	for (;;)
	{
		if (backlog_is_small(&start.delta) && advance(&start) != APPLY_OVER_BUDGET)
			return start.graph;
		hold = claim_await(head->table, &wanted);
		if (hold == NULL || hold_is_claim(hold))
			break;
		start = nearer(start, open_file(&columns, head, hold), head);
	}

	result = advance(&start);
	if (result == APPLY_MISMATCH)
	{
		hold_release(hold);
		return NULL;
	}
	return move_to_file(result == APPLY_DONE ? start.graph : read_table(fcinfo, &columns, head),
						state, hold);
}

void
backlog_hand_over(Hold *claim, const IndexHead *head, GraphIndex *index, const LogDelta *log)
{
	LogPosition position = {0};

	if (claim == NULL || !claim_is_awaited(claim))
		return;
	log_advance(&position, log);
	if (!log_position_has_own(&position) &&
		page_file_write(hold_file(claim), index, NULL, &position))
		claim_list_file(claim, head->version, InvalidOid);
}
