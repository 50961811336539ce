/*
 * shared_memory.c
 *		Small structures that all connections of a server see.
 *
 * A library that is not preloaded can reserve nothing, but the server leaves 100 kB spare, which
 * pg_prewarm uses in the same way.  An overflowing lock table may have taken that, and writers must
 * not fail for it, so callers do without.
 */
#include "server/shared_memory.h"

#include "storage/shmem.h"

/* ShmemInitStruct has let go of its lock, and changed nothing, when it reports a lack of room. */
static void *
find_or_allocate(const char *name, size_t size, bool *found)
{
	MemoryContext caller = CurrentMemoryContext;
	uint32 holdoffs = InterruptHoldoffCount;
	uint32 cancel_holdoffs = QueryCancelHoldoffCount;
	void *volatile structure = NULL;

	PG_TRY();
	{
		structure = ShmemInitStruct(name, size, found);
	}
	PG_CATCH();
	{
		if (geterrcode() != ERRCODE_OUT_OF_MEMORY)
			PG_RE_THROW();
		MemoryContextSwitchTo(caller);
		FlushErrorState();
		InterruptHoldoffCount = holdoffs;
		QueryCancelHoldoffCount = cancel_holdoffs;
	}
	PG_END_TRY();
	return structure;
}

void *
shared_structure(const char *name, size_t size, void (*start)(void *))
{
	LWLock *lock;
	bool found;

	LWLockAcquire(AddinShmemInitLock, LW_EXCLUSIVE);
	lock = find_or_allocate(name, size, &found);
	if (lock != NULL && !found)
	{
		memset(lock, 0, size);
		LWLockInitialize(lock, LWLockNewTrancheId());
		if (start != NULL)
			start(lock);
	}
	LWLockRelease(AddinShmemInitLock);

	if (lock != NULL)
		LWLockRegisterTranche(lock->tranche, name);
	else
		ereport(LOG, errmsg("no shared memory is left for \"%s\"", name),
				errhint("Raise max_locks_per_transaction and restart the server."));
	return lock;
}
