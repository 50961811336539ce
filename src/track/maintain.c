/*
 * maintain.c
 *		Building and refreshing stored indexes.
 *
 * A maintainer leaves running writers' rows to the log (turn.c).  That holds only if every running
 * writer is being logged.  So a build that starts tracking, or mends it, first locks writers out,
 * as CREATE INDEX does.  All locks come before the scan, so that giving way (locks.c) wastes
 *little.
 */
#include "track/maintain.h"

#include "server/locks.h"
#include "server/settings.h"
#include "store/cache.h"
#include "store/internal_tables.h"
#include "store/stored_pages.h"
#include "track/capture.h"
#include "track/catch_up.h"
#include "track/read_rows.h"
#include "track/snapshot_message.h"
#include "track/triggers.h"
#include "track/turn.h"
#include "views/branches.h"
#include "views/engines.h"

#include "access/relation.h"
#include "catalog/pg_class.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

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
	RefreshResult result;
} Refresh;

static void __attribute__((noreturn)) report_busy(Oid table)
{
	ereport(ERROR, errcode(ERRCODE_OBJECT_IN_USE),
			errmsg("cannot index \"%s\" while a statement of this session is using it",
				   edge_table_name(table)),
			errhint("Make the call in a statement of its own."));
}

/* A statement that is running has planned its writes without the new triggers. */
static void
start_tracking(Members members)
{
	for (int i = 0; i < members.count; i++)
	{
		Relation relation;

		lock_relation(members.pairs[i].table, ShareRowExclusiveLock);
		relation = relation_open(members.pairs[i].table, NoLock);
		if (relation->rd_refcnt > (relation->rd_isnailed ? 2 : 1))
			report_busy(members.pairs[0].table);
		relation_close(relation, NoLock);
	}
	triggers_install(members);
}

static bool
can_track(const Definition *definition, const Shape *shape)
{
	return definition->track && shape->obstacle == NULL &&
		   !(shape->is_view && definition->format == 1);
}

static uint64
fingerprint_of(const Shape *shape, bool tracked)
{
	return tracked ? shape->tracked_fingerprint : shape->snapshot_fingerprint;
}

/*
 * The tables that may have triggers for the old index.  A restore brings those back without a list
 * of members, and TimescaleDB copies them to new chunks.
 */
static List *
tables_of_old_index(const IndexState *old)
{
	List *tables = old->is_stored && old->head.tracked ? member_tables(old->head.members) : NIL;
	ListCell *cell;

	foreach (cell, old->definition.track ? old->shape.dependencies.beneath : NIL)
		if (triggers_exist(lfirst_oid(cell)) &&
			branch_owner_obstacle(old->head.table, lfirst_oid(cell)) == NULL)
			tables = list_append_unique_oid(tables, lfirst_oid(cell));
	return tables;
}

/* Triggers that would only be idle are not worth keeping readers out for, unless that was asked. */
static void
lock_to_stop_tracking(const Definition *definition, List *tables)
{
	ListCell *cell;

	foreach (cell, tables)
		if (!definition->track || engine_obstacle(lfirst_oid(cell)) != NULL)
			triggers_lock_for_removal(list_make1_oid(lfirst_oid(cell)), definition->pair.table);
}

/* Makes sure that all writers are logged as the new head will say, and returns the shape then. */
static Shape
change_tracking(const Definition *definition, Shape shape, Members old_members)
{
	/* Partitions can come and go until their parent is locked. */
	for (int locked = 0;
		 can_track(definition, &shape) && (locked == 0 || shape.members.count != locked);)
	{
		locked = shape.members.count;
		start_tracking(shape.members);
		shape = shape_of(definition->pair);
	}
	turn_stop_writers(old_members);
	return shape;
}

/* Stores a new head and starts its log.  The pages are written. */
static void
finish_version(IndexHead *head, GraphIndex *index)
{
	head_write(head, index, GetActiveSnapshot());
	log_restart(head, GetActiveSnapshot());
}

/* `old` is NULL if the table has no index.  Sets `state` to the new one's. */
static BuildResult
rebuild(const Definition *definition, Shape shape, const IndexState *old, bool is_build,
		IndexState *state)
{
	Oid table = definition->pair.table;
	EdgeColumns columns = columns_describe(definition->pair);
	bool goes_on = can_track(definition, &shape) && old != NULL && index_is_tracking(old, &shape);
	bool was_tracked = old != NULL && old->is_stored && old->head.tracked;
	Members old_members = was_tracked && !goes_on ? old->head.members : (Members){0};
	List *old_tables = old != NULL && !goes_on ? tables_of_old_index(old) : NIL;
	IndexHead head = {
		.table = table, .build_id = random_id(), .members = {1, &state->definition.pair}};
	GraphIndex *index;
	ScanCounts counts;
	Shape after;

	lock_to_stop_tracking(definition, old_tables);
	if (!goes_on)
		shape = change_tracking(definition, shape, old_members);
	*state = (IndexState){*definition, shape, .has_head = true, .is_stored = true};
	head.tracked = can_track(definition, &shape);
	head.fingerprint = fingerprint_of(&shape, head.tracked);
	head.facts.definition_format = definition->format;
	head.facts.definition_track = definition->track;
	if (head.tracked)
	{
		head.members = shape.members;
		head.facts.branches = shape.branches;
		if (capture_is_behind(table, head.members))
			report_busy(table);
	}
	if (is_build || (!head.tracked && engine_refuses_triggers(table)))
		definition_trigger_write(definition, head.tracked, true);
	stop_giving_way();

	cache_forget_table(table);
	index = read_rows(&columns, &shape, head.tracked, is_build, &counts);
	head.facts.settings = head.tracked ? 0 : counts.settings;

	/* A partition can come, or begin to go, during the scan; then the index is invalid from the
	 * start. */
	AcceptInvalidationMessages();
	after = shape_of(definition->pair);
	if (head.fingerprint != fingerprint_of(&after, head.tracked) ||
		(head.tracked && !equal(after.dependencies.detachers, shape.dependencies.detachers)))
		head.fingerprint = 0;

	head.built_at = GetCurrentTimestamp();
	stored_pages_write_all(&head, index, GetActiveSnapshot());
	unlogged_mark_write(table, head.tracked && shape.has_unlogged, GetActiveSnapshot());
	finish_version(&head, index);
	release_members(old_members);
	triggers_remove_unused(old_tables);
	state->head = head;
	return (BuildResult){columns, index, head.summary, counts.skipped};
}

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
fold_in(IndexHead *head, const LogDelta *delta)
{
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "smcs refresh", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	GraphIndex *index = stored_pages_open(head);
	bool folded;

	graph_index_limit_cache(index, cache_limit());
	folded = catch_up(index, head->table, delta, GetActiveSnapshot()) == APPLY_DONE &&
			 !graph_index_is_bloated(index);
	if (folded)
	{
		stored_pages_write_changed(head, index, GetActiveSnapshot());
		finish_version(head, index);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(context);
	return folded;
}

/* Returns whether the new index is live. */
static bool
rebuild_as_defined(Definition definition, const IndexState *old)
{
	IndexState state;

	(void) rebuild(&definition, shape_for(definition.pair, old), old, false, &state);
	if (!state.head.tracked && definition.track &&
		((old->is_stored && old->head.tracked) || (state.shape.is_view && definition.format > 1)))
		warn_cannot_be_live(&state);
	return state.head.tracked;
}

static void
refresh_index(void *argument)
{
	Refresh *refresh = argument;
	Oid table = refresh->table;
	RefreshResult result = {REFRESH_REBUILD};
	Definition definition;
	LogDelta delta;
	IndexState state;
	bool is_live;

	turn_begin(table, AccessShareLock, edge_table_may_be_refreshed);
	state = index_state_require(table);
	delta = log_read_all(&state.head, GetActiveSnapshot());
	result.changes = delta.backlog.change_count;

	if (state.problem == NULL && state.head.tracked && state.head.format == FORMAT_VERSION &&
		!delta.backlog.broken && !index_may_have_been_emptied(&state))
	{
		if (delta.count == 0)
			result.action = REFRESH_NONE;
		else if (fold_in(&state.head, &delta))
			result.action = REFRESH_INCREMENTAL;
	}

	/* A head of format 1 says only whether it is tracked, and not whether it should be. */
	if (!definition_read_row(table, GetActiveSnapshot(), &definition))
	{
		definition = state.definition;
		definition_replace(&definition, GetActiveSnapshot());
	}
	is_live = result.action != REFRESH_REBUILD || rebuild_as_defined(definition, &state);
	definition_trigger_write(&definition, is_live, false);
	turn_end();
	refresh->result = result;
}

RefreshResult
maintain_refresh(Oid table)
{
	Refresh refresh = {table};

	run_giving_way(table, refresh_index, &refresh);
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
