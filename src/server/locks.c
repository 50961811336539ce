/*
 * locks.c
 *		Taking locks so that maintenance gives way to the application.
 *
 * PostgreSQL looks for a deadlock once, a second into a wait, and aborts whoever finds it.  A
 * maintainer that has long been waiting would thus cost the application its transaction.  So a
 * maintainer waits for one lock while it holds no other, and only tries the rest.  If one of them
 * is taken it lets go of all, and begins again by waiting for that one.
 *
 * That leaves three ways into a cycle: by locks that the calling transaction had before; by those
 * that PostgreSQL takes during the step; and by waiting in place, which a step does in the end,
 * since several busy tables may never be free at once.  So a maintainer also looks for a deadlock
 * again and again while it waits, and is the first to find one.
 */
#include "server/locks.h"

#include "server/progress.h"
#include "server/subtransaction.h"

#include "catalog/pg_class.h"
#include "storage/lmgr.h"
#include "storage/proc.h"
#include "utils/inval.h"
#include "utils/timeout.h"
#include "utils/timestamp.h"

/* Sets the maintainers' lock apart from any other object lock on a table. */
#define TURN_SUBID 0x534D

#define ROUNDS_OF_GIVING_WAY 10
#define DEADLOCKS_RETRIED 10
#define CHECKS_PER_DEADLOCK_TIMEOUT 20

/* A relation's lock; with NoLock, its maintainers' turn. */
typedef struct WantedLock
{
	Oid relation;
	LOCKMODE mode;
} WantedLock;

typedef struct Attempt
{
	Oid table;
	void (*step)(void *);
	void *argument;
	MemoryContext memory;

	WantedLock first; /* what this round or, once it has given way, the next one waits for */
	bool has_first;
	bool gives_way;
	bool gave_way;
} Attempt;

static Attempt *running;

static void
wait_for(WantedLock lock)
{
	if (lock.mode == NoLock)
		LockDatabaseObject(RelationRelationId, lock.relation, TURN_SUBID, ExclusiveLock);
	else
		LockRelationOid(lock.relation, lock.mode);
}

static bool
try_to_take(WantedLock lock)
{
	LOCKTAG tag;

	if (lock.mode != NoLock)
	{
		/* Trying would fail for those who queue behind a stronger lock of our own. */
		SET_LOCKTAG_RELATION(tag, MyDatabaseId, lock.relation);
		for (LOCKMODE mode = lock.mode; mode <= AccessExclusiveLock; mode++)
			if (lock_is_held(&tag, mode))
				return true;
		return ConditionalLockRelationOid(lock.relation, lock.mode);
	}
	SET_LOCKTAG_OBJECT(tag, MyDatabaseId, RelationRelationId, lock.relation, TURN_SUBID);
	return LockAcquire(&tag, ExclusiveLock, false, true) != LOCKACQUIRE_NOT_AVAIL;
}

static void
take(WantedLock lock)
{
	if (running != NULL && running->gives_way && !try_to_take(lock))
	{
		running->first = lock;
		running->gave_way = true;
		ereport(ERROR, errcode(ERRCODE_LOCK_NOT_AVAILABLE),
				errmsg_internal("smcs gives way on relation %u", lock.relation));
	}
	wait_for(lock);
}

void
lock_relation(Oid relation, LOCKMODE mode)
{
	take((WantedLock){relation, mode});
}

void
lock_turn(Oid table)
{
	take((WantedLock){table, NoLock});
}

void
stop_giving_way(void)
{
	if (running != NULL)
		running->gives_way = false;
}

static void
run_round(void *argument)
{
	Attempt *attempt = argument;

	MemoryContextSwitchTo(attempt->memory);
	progress_start(attempt->table);
	if (OidIsValid(attempt->first.relation))
		wait_for(attempt->first);
	attempt->has_first = true;
	attempt->step(attempt->argument);
	progress_end();
}

/* A deadlock before the round holds anything is the calling transaction's, and would come again. */
static void
run_rounds(Attempt *attempt)
{
	int deadlocks = 0;

	for (int round = 0;; round++)
	{
		ErrorData *error;

		attempt->gives_way = round < ROUNDS_OF_GIVING_WAY;
		attempt->has_first = attempt->gave_way = false;
		error = try_in_subtransaction(run_round, attempt);
		if (error == NULL)
			return;
		if (attempt->gave_way)
			continue;
		if (error->sqlerrcode != ERRCODE_T_R_DEADLOCK_DETECTED || !attempt->has_first ||
			++deadlocks > DEADLOCKS_RETRIED)
			ReThrowError(error);
		attempt->first.relation = InvalidOid;
	}
}

/* With log_lock_waits, each check would be logged. */
void
run_giving_way(Oid table, void (*step)(void *), void *argument)
{
	static TimeoutId checks;
	Attempt attempt = {table, step, argument, CurrentMemoryContext};
	Attempt *outer = running;
	bool logs_waits = log_lock_waits;
	int period = Max(DeadlockTimeout / CHECKS_PER_DEADLOCK_TIMEOUT, 1);

	if (checks == 0)
		checks = RegisterTimeout(USER_TIMEOUT, CheckDeadLockAlert);
	PG_TRY();
	{
		running = &attempt;
		log_lock_waits = false;
		enable_timeout_every(checks, TimestampTzPlusMilliseconds(GetCurrentTimestamp(), period),
							 period);
		run_rounds(&attempt);
	}
	PG_FINALLY();
	{
		running = outer;
		log_lock_waits = logs_waits;
		if (outer == NULL)
			disable_timeout(checks, false);
	}
	PG_END_TRY();
}
