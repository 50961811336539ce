/*
 * claims.c
 *		One connection at a time does heavy work on a table's graph, and others use its result.
 *
 * A claim only saves work: no answer depends on there being one claimant.  So it is not a lock, and
 * a claimant is waited for only while it computes or does I/O.  If it waits for anything else, such
 * as a lock that a waiter has, or its client, one waiter takes over and both go on.  Hence a wait
 * here is never part of a deadlock.
 *
 * Waiters hold the claim's slot, so its file outlasts a claimant that disconnects at once.  Files
 * are PostgreSQL's temporary ones, which it removes after a crash.  Idle connections may hold old
 * files for long, so when slots run out the oldest file is removed, and those who have it open read
 * on until their statement ends.
 */
#include "store/claims.h"

#include "server/shared_memory.h"

#include <fcntl.h>

#include "storage/condition_variable.h"
#include "storage/fileset.h"
#include "storage/ipc.h"
#include "storage/proc.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"
#include "utils/wait_event.h"

#define SLOT_COUNT 128
#define FILE_NAME "smcs"

/* A claimant that is idle at every look for so long is taken over from. */
#define LOOK_MILLISECONDS 20
#define IDLE_MILLISECONDS 150

typedef struct Slot
{
	int32 holders; /* 0 if the slot is free */
	int32 serial;  /* tells its uses apart */
	Oid database;
	Oid table;
	PGPROC *claimant; /* NULL once it is not to be waited for */
	int64 version;
	Oid role;
	bool is_ended;
	bool is_listed;
	bool has_file;
	FileSet files;
} Slot;

typedef struct Claims
{
	LWLock lock;
	ConditionVariable ended; /* some claim has */
	uint32 uses;
	Slot slots[SLOT_COUNT];
} Claims;

struct Hold
{
	MemoryContext context;
	MemoryContextCallback callback;
	dlist_node link;
	Slot *slot; /* NULL if none is held */
	Slot seen;  /* as it was when taken */
	bool is_claim;
	File file;
};

static Claims *claims;
static dlist_head holds = DLIST_STATIC_INIT(holds);

static void
remove_file(Slot *copy)
{
	if (!copy->has_file)
		return;
	HOLD_INTERRUPTS();
	(void) FileSetDelete(&copy->files, FILE_NAME, false);
	FileSetDeleteAll(&copy->files);
	RESUME_INTERRUPTS();
}

static void
let_go(void *argument)
{
	Hold *hold = argument;
	Slot *slot = hold->slot;
	Slot last = {0};

	if (slot == NULL)
		return;
	if (hold->is_claim)
		claim_end(hold);
	hold->slot = NULL;
	dlist_delete(&hold->link);
	LWLockAcquire(&claims->lock, LW_EXCLUSIVE);
	if (slot->serial == hold->seen.serial && --slot->holders == 0)
		last = *slot;
	LWLockRelease(&claims->lock);

	if (hold->file > 0)
		FileClose(hold->file);
	hold->file = 0;
	remove_file(&last);
}

static void
let_go_of_all(int code, Datum argument)
{
	while (!dlist_is_empty(&holds))
		let_go(dlist_head_element(Hold, link, &holds));
}

static void
start_claims(void *structure)
{
	ConditionVariableInit(&((Claims *) structure)->ended);
}

static Hold *
make_hold(void)
{
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "smcs hold", ALLOCSET_SMALL_SIZES);
	Hold *hold = MemoryContextAllocZero(context, sizeof(Hold));

	hold->context = context;
	hold->callback = (MemoryContextCallback){.func = let_go, .arg = hold};
	MemoryContextRegisterResetCallback(context, &hold->callback);
	return hold;
}

static bool
is_wanted(const Slot *slot, const FileWanted *wanted)
{
	return wanted != NULL && slot->is_listed && slot->version == wanted->version &&
		   (!OidIsValid(slot->role) || slot->role == GetUserId()) &&
		   !list_member_int(wanted->tried, slot->serial);
}

/* Holds the latest wanted file, or another's claim, or a new claim.  False for the second. */
static bool
take_slot(Hold *hold, Oid table, const FileWanted *wanted)
{
	Slot *listed = NULL;
	Slot *claimed = NULL;
	Slot *unused = NULL;
	Slot *oldest = NULL;
	Slot replaced = {0};

	LWLockAcquire(&claims->lock, LW_EXCLUSIVE);
	for (Slot *slot = claims->slots; slot < claims->slots + SLOT_COUNT; slot++)
	{
		if (slot->is_ended && (oldest == NULL || slot->serial < oldest->serial))
			oldest = slot;
		if (slot->holders == 0)
			unused = slot;
		else if (slot->database != MyDatabaseId || slot->table != table)
			continue;
		else if (slot->claimant != NULL && slot->claimant != MyProc)
			claimed = slot;
		else if (is_wanted(slot, wanted) && (listed == NULL || slot->serial > listed->serial))
			listed = slot;
	}
	if (listed == NULL && claimed == NULL && unused == NULL && oldest != NULL)
	{
		unused = oldest;
		replaced = *oldest;
	}
	hold->slot = listed != NULL ? listed : claimed != NULL ? claimed : unused;
	hold->is_claim = unused != NULL && hold->slot == unused;
	if (hold->is_claim)
		*unused = (Slot){0, (int32) (++claims->uses & PG_INT32_MAX), MyDatabaseId, table, MyProc};
	if (hold->slot != NULL)
	{
		hold->slot->holders++;
		hold->seen = *hold->slot;
		dlist_push_head(&holds, &hold->link);
	}
	LWLockRelease(&claims->lock);
	remove_file(&replaced);
	return listed != NULL || claimed == NULL;
}

static bool
is_at_work(const PGPROC *process)
{
	uint32 wait_class = *(const volatile uint32 *) &process->wait_event_info & 0xFF000000;

	return wait_class == 0 || wait_class == PG_WAIT_LWLOCK || wait_class == PG_WAIT_IO;
}

static void
wait_for_claimant(Slot *slot)
{
	TimestampTz last_at_work = GetCurrentTimestamp();

	ConditionVariablePrepareToSleep(&claims->ended);
	for (;;)
	{
		TimestampTz now = GetCurrentTimestamp();
		bool is_over;

		LWLockAcquire(&claims->lock, LW_EXCLUSIVE);
		if (slot->claimant != NULL && is_at_work(slot->claimant))
			last_at_work = now;
		if (TimestampDifferenceExceeds(last_at_work, now, IDLE_MILLISECONDS))
			slot->claimant = NULL;
		is_over = slot->claimant == NULL;
		LWLockRelease(&claims->lock);
		if (is_over)
			break;
		(void) ConditionVariableTimedSleep(&claims->ended, LOOK_MILLISECONDS, PG_WAIT_EXTENSION);
	}
	ConditionVariableCancelSleep();
}

Hold *
claim_await(Oid table, FileWanted *wanted)
{
	Hold *awaited = NULL;
	Hold *hold;

	if (claims == NULL)
	{
		claims = shared_structure("smcs claims", sizeof(Claims), start_claims);
		if (claims == NULL)
			return NULL;
		before_shmem_exit(let_go_of_all, 0);
	}
	while (!take_slot(hold = make_hold(), table, wanted))
	{
		hold_release(awaited);
		awaited = hold;
		wait_for_claimant(awaited->slot);
	}
	hold_release(awaited);
	if (hold->slot == NULL)
	{
		hold_release(hold);
		return NULL;
	}
	if (!hold->is_claim)
		wanted->tried = lappend_int(wanted->tried, hold->seen.serial);
	return hold;
}

bool
hold_is_claim(const Hold *hold)
{
	return hold->is_claim;
}

bool
hold_is_lost(const Hold *hold)
{
	return *(volatile int32 *) &hold->slot->serial != hold->seen.serial;
}

bool
claim_is_awaited(const Hold *hold)
{
	bool is_awaited;

	LWLockAcquire(&claims->lock, LW_SHARED);
	is_awaited = hold->slot->holders > 1;
	LWLockRelease(&claims->lock);
	return is_awaited;
}

/* A file set's own handles end with the transaction, so the file is opened again by its path. */
File
hold_file(Hold *hold)
{
	Slot *slot = hold->slot;
	char path[MAXPGPATH];
	File passing;

	if (hold->file > 0)
		return hold->file;
	if (hold->is_claim)
	{
		FileSetInit(&slot->files);
		slot->has_file = true;
	}
	passing = hold->is_claim ? FileSetCreate(&slot->files, FILE_NAME)
							 : FileSetOpen(&hold->seen.files, FILE_NAME, O_RDONLY);
	if (passing <= 0)
		ereport(ERROR, errcode_for_file_access(),
				errmsg("could not open a temporary file of smcs: %m"));
	strlcpy(path, FilePathName(passing), sizeof(path));
	FileClose(passing);
	hold->file = PathNameOpenFile(path, (hold->is_claim ? O_RDWR : O_RDONLY) | PG_BINARY);
	if (hold->file <= 0)
		ereport(ERROR, errcode_for_file_access(), errmsg("could not open file \"%s\": %m", path));
	return hold->file;
}

void
claim_list_file(Hold *hold, int64 version, Oid role)
{
	LWLockAcquire(&claims->lock, LW_EXCLUSIVE);
	hold->slot->version = version;
	hold->slot->role = role;
	hold->slot->is_listed = true;
	hold->slot->claimant = NULL;
	LWLockRelease(&claims->lock);
	claim_end(hold);
}

void
claim_end(Hold *hold)
{
	LWLockAcquire(&claims->lock, LW_EXCLUSIVE);
	hold->slot->claimant = NULL;
	hold->slot->is_ended = true;
	LWLockRelease(&claims->lock);
	hold->is_claim = false;
	ConditionVariableBroadcast(&claims->ended);
}

void
hold_move(Hold *hold, MemoryContext parent)
{
	MemoryContextSetParent(hold->context, parent);
}

void
hold_release(Hold *hold)
{
	if (hold != NULL)
		MemoryContextDelete(hold->context);
}
