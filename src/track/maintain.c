/*
 * maintain.c
 *		What smcs_build and a refresh decide: live or not, and whether to rebuild.
 */
#include "track/maintain.h"

#include "server/locks.h"
#include "server/settings.h"
#include "server/subtransaction.h"
#include "store/internal_tables.h"
#include "store/stored_pages.h"
#include "track/backlog.h"
#include "track/catch_up.h"
#include "track/refresh_queue.h"
#include "track/snapshot_message.h"
#include "track/turn.h"

#include "catalog/pg_class.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

typedef struct Build
{
	Oid table;
	const char *source;
	const char *target;
	TrackRequest request;
	BuildResult result;
} Build;

typedef struct Refresh
{
	Oid table;
	RefreshMode mode;
	RefreshResult result;
} Refresh;

static Shape
shape_for(ColumnPair pair, const IndexState *old)
{
	return memcmp(&pair, &old->definition.pair, sizeof(pair)) == 0 ? old->shape : shape_of(pair);
}

/* A table is tracked unless told otherwise.  A view is if asked, and stays as it was if not. */
static bool
is_to_be_tracked(const Definition *definition, TrackRequest request, const IndexState *old)
{
	if (get_rel_relkind(definition->pair.table) != RELKIND_VIEW || definition->format == 1)
		return request != TRACK_NO;
	return request == TRACK_YES || (request == TRACK_UNSAID && old != NULL &&
									old->definition.track && old->definition.format > 1);
}

static void
build_index(void *argument)
{
	Build *build = argument;
	Oid table = build->table;
	TrackRequest request = build->request;
	Definition definition = {.format = tables_are_updated() ? 2 : 1};
	IndexState previous;
	IndexState *old;
	IndexState state;
	bool was_asked_for;
	Shape shape;

	/* Before the update, `track` is true by default. */
	if (definition.format == 1 && request == TRACK_YES)
		request = TRACK_UNSAID;

	turn_begin(table, AccessShareLock, edge_table_is_owned);
	if (edge_table_is_filtered(table))
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("cannot index \"%s\" while row-level security hides rows from its owner",
					   edge_table_name(table)),
				errhint("Queries work without an index.  A superuser can build one for the roles "
						"that bypass row-level security."));
	old = index_state_read(table, &previous) ? &previous : NULL;
	definition.pair = build->source != NULL ? columns_named(table, build->source, build->target)
											: columns_find(table);
	definition.track = is_to_be_tracked(&definition, request, old);
	was_asked_for =
		request == TRACK_YES ||
		(definition.track && old != NULL &&
		 ((old->is_stored && old->head.tracked) || (old->shape.is_view && definition.format > 1)));

	/*
	 * A view that plainly can't be live gets a snapshot, since its owner is told so now.  One that
	 * is only doubted, or that queries won't use, stays meant to be live and never turns stale.
	 */
	shape = old != NULL ? shape_for(definition.pair, old) : shape_of(definition.pair);
	if (shape.is_view && definition.format > 1 && shape.dependencies.verdict.varies == NULL)
		definition.track &= shape.obstacle == NULL || shape.is_doubted;

	build->result = rebuild(&definition, shape, old, true, &state);
	definition_replace(&definition, GetActiveSnapshot());
	if (!state.head.tracked && was_asked_for)
		warn_cannot_be_live(&state);
	if (index_why_unused(&state) != NULL &&
		(state.shape.dependencies.verdict.varies != NULL || definition.format == 1))
		tell_unused(&state);
	else if (!state.head.tracked && !was_asked_for && request != TRACK_NO)
		tell_snapshot(&state);
	turn_end();
}

BuildResult
maintain_build(Oid table, const char *source, const char *target, TrackRequest request)
{
	Build build = {table, source, target, request};

	run_giving_way(table, build_index, &build);
	return build.result;
}

/* Applies the log to the stored pages; false, having written nothing, if a rebuild is better. */
static bool
fold_in(const IndexHead *old, const LogDelta *log, Hold *claim)
{
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "smcs refresh", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	GraphIndex *index = stored_pages_open(old);
	IndexHead head = *old;
	bool folded;

	graph_index_limit_cache(index, cache_limit());
	folded = catch_up(index, head.table, log, GetActiveSnapshot()) == APPLY_DONE &&
			 !graph_index_is_bloated(index);
	if (folded)
	{
		stored_pages_write_changed(&head, index, GetActiveSnapshot());
		finish_version(&head, index, log_max_memory(head.table, GetActiveSnapshot()));
		backlog_hand_over(claim, old, index, log);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(context);
	return folded;
}

/*
 * Returns whether the new index is live.  With the old fingerprint, it was built under the snapshot
 * that the log was read under.
 */
static bool
rebuild_as_defined(Definition definition, const IndexState *old, const LogDelta *log, Hold *claim)
{
	IndexState state;
	BuildResult built = rebuild(&definition, shape_for(definition.pair, old), old, false, &state);

	if (state.head.tracked && state.head.fingerprint == old->head.fingerprint)
		backlog_hand_over(claim, &old->head, built.index, log);
	if (!state.head.tracked && definition.track &&
		((old->is_stored && old->head.tracked) || (state.shape.is_view && definition.format > 1)))
		warn_cannot_be_live(&state);
	return state.head.tracked;
}

static RefreshAction
refresh_stored(const IndexState *state, const LogDelta *log, bool log_is_whole)
{
	Oid table = state->head.table;
	RefreshAction action = REFRESH_REBUILD;
	Definition definition;
	Hold *claim = NULL;

	/* Readers would do the same work beside it. */
	if (log_is_whole && !backlog_is_small(log))
		claim = claim_await(table, NULL);
	if (log_is_whole && state->head.format == FORMAT_VERSION)
	{
		if (log_delta_is_empty(log))
			action = REFRESH_NONE;
		else if (fold_in(&state->head, log, claim))
			action = REFRESH_INCREMENTAL;
	}

	/* A head of format 1 says only whether it is tracked, and not whether it should be. */
	if (!definition_read_row(table, GetActiveSnapshot(), &definition))
	{
		definition = state->definition;
		definition_replace(&definition, GetActiveSnapshot());
	}
	definition_trigger_write(
		&definition, action != REFRESH_REBUILD || rebuild_as_defined(definition, state, log, claim),
		false);
	hold_release(claim);
	return action;
}

static void
refresh_index(void *argument)
{
	Refresh *refresh = argument;
	IndexState state;
	bool log_is_whole;
	LogDelta log;

	turn_begin(refresh->table, AccessShareLock, edge_table_may_be_refreshed);
	if (refresh->mode == REFRESH_ALWAYS)
		state = index_state_require(refresh->table);
	else if (!index_state_read(refresh->table, &state))
	{
		turn_end();
		return;
	}
	log = log_read_all(&state.head, GetActiveSnapshot());
	log_is_whole = state.problem == NULL && state.head.tracked && !log.backlog.broken &&
				   !index_may_have_been_emptied(&state);
	if (refresh->mode == REFRESH_ALWAYS ||
		(log_is_whole &&
		 (refresh->mode == REFRESH_IF_LIVE || backlog_is_due(&log.backlog, &state.head))))
		refresh->result =
			(RefreshResult){refresh_stored(&state, &log, log_is_whole), log.backlog.change_count};
	turn_end();
}

static void
run_refresh(void *argument)
{
	run_giving_way(((Refresh *) argument)->table, refresh_index, argument);
}

/* The limit that the index was built with is the last resort: the caller's may be meant. */
RefreshResult
maintain_refresh(Oid table, RefreshMode mode)
{
	Refresh refresh = {table, mode};
	ErrorData *error = try_in_subtransaction(run_refresh, &refresh);
	int32 limit;

	if (error == NULL)
		return refresh.result;
	limit = error->sqlerrcode == ERRCODE_OUT_OF_MEMORY ? log_max_memory(table, SnapshotSelf) : 0;
	if (limit <= setting_max_memory)
		ReThrowError(error);
	run_with_max_memory(limit, run_refresh, &refresh);
	return refresh.result;
}

/* SnapshotSelf sees the rows that the running COPY has already inserted. */
bool
maintain_may_define(ColumnPair pair)
{
	Definition present;

	if (!columns_exist(pair))
		return false;
	require_right(pair.table, edge_table_is_owned);
	edge_table_lock(pair.table);
	lock_turn(pair.table);
	return !definition_read_row(pair.table, SnapshotSelf, &present);
}
