/*
 * rebuild.c
 *		Storing a new index from a relation's rows, with the triggers that it needs.
 *
 * A maintainer leaves running writers' rows to the log (turn.c).  That holds only if every running
 * writer is being logged.  So a build that starts tracking, or mends it, first locks writers out,
 * as CREATE INDEX does.  All locks come before the scan, so giving way (locks.c) wastes little.
 */
#include "track/rebuild.h"

#include "server/locks.h"
#include "server/settings.h"
#include "store/cache.h"
#include "store/stored_pages.h"
#include "track/capture.h"
#include "track/read_rows.h"
#include "track/refresh_queue.h"
#include "track/triggers.h"
#include "track/turn.h"
#include "views/branches.h"
#include "views/engines.h"

#include "access/relation.h"
#include "utils/inval.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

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

void
finish_version(IndexHead *head, GraphIndex *index, int32 max_memory)
{
	head_write(head, index, GetActiveSnapshot());
	log_restart(head, max_memory, GetActiveSnapshot());
	refresh_forget_failure(head->table);
}

BuildResult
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

	/* If a partition came or began to go during the scan, the index is invalid from the start. */
	AcceptInvalidationMessages();
	after = shape_of(definition->pair);
	if (head.fingerprint != fingerprint_of(&after, head.tracked) ||
		(head.tracked && !equal(after.dependencies.detachers, shape.dependencies.detachers)))
		head.fingerprint = 0;

	head.built_at = GetCurrentTimestamp();
	stored_pages_write_all(&head, index, GetActiveSnapshot());
	unlogged_mark_write(table, head.tracked && shape.has_unlogged, GetActiveSnapshot());
	finish_version(
		&head, index,
		Max(setting_max_memory, is_build ? 0 : log_max_memory(table, GetActiveSnapshot())));
	release_members(old_members);
	triggers_remove_unused(old_tables);
	state->head = head;
	return (BuildResult){columns, index, head.summary, counts.skipped};
}
