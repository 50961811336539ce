/*
 * turn.c
 *		Maintainers of one index take turns, and work under the latest snapshot.
 *
 * Their lock is one of their own, which readers and writers never take.  Whatever its isolation
 * level, each stores what the latest snapshot sees and deletes exactly the log rows that it sees.
 * Writers still running have their rows in neither, so they stay pending.
 */
#include "track/turn.h"

#include "server/progress.h"
#include "track/triggers.h"
#include "views/dependencies.h"
#include "views/family.h"

#include "access/xact.h"
#include "catalog/objectaddress.h"
#include "catalog/pg_class.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

/* Sets the maintainers' lock apart from any other object lock on a table. */
#define MAINTENANCE_SUBID 0x534D

void
require_right(Oid table, RightTest may)
{
	char kind = get_rel_relkind(table);

	/* edge_table_lock reports a table that is gone. */
	if (kind != '\0' && !may(table))
		aclcheck_error(ACLCHECK_NOT_OWNER, get_relkind_objtype(kind), edge_table_name(table));
}

void
turn_wait(Oid table)
{
	LockDatabaseObject(RelationRelationId, table, MAINTENANCE_SUBID, ExclusiveLock);
}

static void
push_latest_snapshot(void)
{
	CommandCounterIncrement();
	PushActiveSnapshot(GetLatestSnapshot());
}

/* The table's own lock comes first, so that a transaction which has altered it can go on. */
void
turn_begin(Oid table, LOCKMODE lock, RightTest may)
{
	require_right(table, may);
	progress_start(table);
	LockRelationOid(table, lock);
	edge_table_lock(table);
	require_right(table, may);
	(void) family_of(table, lock, NULL);
	dependencies_lock(table);
	turn_wait(table);

	/* For a partition that came during the wait. */
	dependencies_lock(table);
	push_latest_snapshot();
}

void
turn_end(void)
{
	PopActiveSnapshot();
	CommandCounterIncrement();
	progress_end();
}

void
turn_stop_writers(Members members)
{
	for (int i = 0; i < members.count; i++)
		LockRelationOid(members.pairs[i].table, ShareRowExclusiveLock);
	PopActiveSnapshot();
	push_latest_snapshot();
}

void
turn_stop_tracking(const IndexHead *head)
{
	for (int i = 0; i < head->members.count; i++)
	{
		Oid member = head->members.pairs[i].table;

		if (list_length(head_tracking(member)) == 1)
			LockRelationOid(member, AccessExclusiveLock);
	}
	turn_stop_writers(head->members);
}

void
release_members(Members members, bool wait)
{
	CommandCounterIncrement();
	for (int i = 0; i < members.count; i++)
		if (get_rel_relkind(members.pairs[i].table) != '\0')
			CacheInvalidateRelcacheByRelid(members.pairs[i].table);
	triggers_remove_unused(members, wait);
}
