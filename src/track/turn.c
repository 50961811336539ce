/*
 * turn.c
 *		Maintainers of one index take turns, and work under the latest snapshot.
 *
 * Their lock is one of their own, which readers and writers never take.  Whatever its isolation
 * level, each stores what the latest snapshot sees and deletes exactly the log rows that it sees.
 * Writers still running have their rows in neither, so they stay pending.
 */
#include "track/turn.h"

#include "server/locks.h"
#include "views/dependencies.h"
#include "views/family.h"

#include "access/xact.h"
#include "catalog/objectaddress.h"
#include "catalog/pg_class.h"
#include "utils/acl.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

void
require_right(Oid table, RightTest may)
{
	char kind = get_rel_relkind(table);

	/* edge_table_lock reports a table that is gone. */
	if (kind != '\0' && !may(table))
		aclcheck_error(ACLCHECK_NOT_OWNER, get_relkind_objtype(kind), edge_table_name(table));
}

static void
push_latest_snapshot(void)
{
	CommandCounterIncrement();
	PushActiveSnapshot(GetLatestSnapshot());
}

void
turn_begin(Oid table, LOCKMODE lock, RightTest may)
{
	require_right(table, may);
	lock_relation(table, lock);
	edge_table_lock(table);
	require_right(table, may);
	(void) family_of(table, lock, NULL);
	lock_turn(table);
	dependencies_lock(table);
	push_latest_snapshot();
}

void
turn_end(void)
{
	PopActiveSnapshot();
	CommandCounterIncrement();
}

void
turn_stop_writers(Members members)
{
	for (int i = 0; i < members.count; i++)
		lock_relation(members.pairs[i].table, ShareRowExclusiveLock);
	PopActiveSnapshot();
	push_latest_snapshot();
}

void
release_members(Members members)
{
	CommandCounterIncrement();
	for (int i = 0; i < members.count; i++)
		if (get_rel_relkind(members.pairs[i].table) != '\0')
			CacheInvalidateRelcacheByRelid(members.pairs[i].table);
}
