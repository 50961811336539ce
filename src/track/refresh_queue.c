/*
 * refresh_queue.c
 *		The indexes that wait for an automatic refresh, and the workers that serve them.
 *
 * Nothing runs while nothing is written.  Readers ask for a refresh when they meet a backlog.  A
 * writer doesn't know the backlog, so it asks by chance, in proportion to its changes.  A request
 * may be lost, to a restart or for lack of room; the next one makes up for it.
 *
 * A worker serves one request and exits, so no owner's code runs after another's.  A database has
 * one worker at a time, since a statement that is blocked cancels only one.
 */
#include "track/refresh_queue.h"

#include "server/settings.h"
#include "server/shared_memory.h"

#include "access/xact.h"
#include "access/xlog.h"
#include "catalog/pg_class.h"
#include "common/pg_prng.h"
#include "mb/pg_wchar.h"
#include "postmaster/bgworker.h"
#include "storage/ipc.h"
#include "storage/latch.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"
#include "utils/wait_event.h"

/* Applying these takes a new connection several times as long as a search. */
#define DUE_CHANGES 500

#define DELAY_MILLISECONDS 2000
#define DEBUG_DELAY_MILLISECONDS 100

#define REQUEST_COUNT 64
#define WORKER_COUNT 2
#define MESSAGE_BYTES 128

/* After a failure; doubles with each further one, up to the last. */
#define FIRST_PAUSE_SECONDS 60
#define LAST_PAUSE_SECONDS 3600

/* A worker that has not shown up by then never will, as when the server could not fork. */
#define LAUNCH_MILLISECONDS 30000

#define NAP_MILLISECONDS 1000

typedef struct Request
{
	RefreshJob job;
	bool is_waiting;
	bool is_running;
	TimestampTz not_before;

	/* While its refreshes fail */
	int32 pause_seconds;
	char message[MESSAGE_BYTES];
} Request;

typedef struct Worker
{
	Oid database; /* InvalidOid if the place is free */
	uint32 launch;
	bool has_started;
	TimestampTz launched_at;
} Worker;

typedef struct Queue
{
	LWLock lock;
	uint32 launches;
	Worker workers[WORKER_COUNT];
	Request requests[REQUEST_COUNT];
} Queue;

#define FOREACH_IN(type, item, array)                                                              \
	for (type *item = (array); item < (array) + lengthof(array); item++)

static Queue *queue;
static List *tables_to_ask_for; /* in TopTransactionContext */

/* In a worker */
static Worker *own_place;
static Request *own_request;
static TimestampTz started_at;

static bool
queue_exists(void)
{
	static bool has_tried;

	if (!has_tried)
		queue = shared_structure("smcs refreshes", sizeof(Queue), NULL);
	has_tried = true;
	return queue != NULL;
}

static int
due_changes(void)
{
	return setting_debug_backlog > 0 ? setting_debug_backlog + 1 : DUE_CHANGES;
}

int
refresh_delay_milliseconds(void)
{
	return setting_debug_backlog > 0 ? DEBUG_DELAY_MILLISECONDS : DELAY_MILLISECONDS;
}

bool
backlog_is_due(const Backlog *backlog, const IndexHead *head)
{
	return backlog->change_count + (backlog->truncated ? head->summary.edge_count : 0) >=
		   due_changes();
}

static bool
register_worker(uint32 launch)
{
	BackgroundWorker worker = {.bgw_name = "smcs refresh",
							   .bgw_type = "smcs refresh",
							   .bgw_flags =
								   BGWORKER_SHMEM_ACCESS | BGWORKER_BACKEND_DATABASE_CONNECTION,
							   .bgw_start_time = BgWorkerStart_RecoveryFinished,
							   .bgw_restart_time = BGW_NEVER_RESTART,
							   .bgw_library_name = "$libdir/smcs",
							   .bgw_function_name = "smcs_refresh_worker",
							   .bgw_main_arg = UInt32GetDatum(launch)};

	return RegisterDynamicBackgroundWorker(&worker, NULL);
}

/* NULL if the database has a worker, or no place is free. */
static Worker *
place_for(Oid database, TimestampTz now)
{
	Worker *place = NULL;

	FOREACH_IN (Worker, worker, queue->workers)
	{
		if (!OidIsValid(worker->database) ||
			(!worker->has_started &&
			 TimestampDifferenceExceeds(worker->launched_at, now, LAUNCH_MILLISECONDS)))
			place = worker;
		else if (worker->database == database)
			return NULL;
	}
	return place;
}

/* Under the lock.  The requests that have waited longest come first. */
static void
launch_workers(void)
{
	TimestampTz now = GetCurrentTimestamp();

	for (;;)
	{
		Request *first = NULL;

		FOREACH_IN (Request, request, queue->requests)
			if (request->is_waiting && place_for(request->job.database, now) != NULL &&
				(first == NULL || request->not_before < first->not_before))
				first = request;
		if (first == NULL || !register_worker(++queue->launches))
			return;
		*place_for(first->job.database, now) =
			(Worker){first->job.database, queue->launches, false, now};
	}
}

static Request *
find_request(Oid table)
{
	FOREACH_IN (Request, request, queue->requests)
		if (request->job.database == MyDatabaseId && request->job.table == table)
			return request;
	return NULL;
}

/* Takes the place of the idle one that matters least, or returns NULL. */
static Request *
new_request(Oid table)
{
	Request *oldest = NULL;

	FOREACH_IN (Request, request, queue->requests)
		if (!request->is_waiting && !request->is_running &&
			(oldest == NULL || request->not_before < oldest->not_before))
			oldest = request;
	if (oldest != NULL)
		*oldest = (Request){{MyDatabaseId, InvalidOid, table}};
	return oldest;
}

/* Can't fail, and reads no catalog: it also runs after a commit. */
static void
enqueue(Oid table, bool is_costly)
{
	TimestampTz now = GetCurrentTimestamp();
	Request *request;

	LWLockAcquire(&queue->lock, LW_EXCLUSIVE);
	request = find_request(table);
	if (request == NULL)
		request = new_request(table);
	if (request != NULL)
		request->job.is_costly |= is_costly;
	if (request != NULL && !request->is_waiting &&
		(request->pause_seconds == 0 || request->not_before <= now))
	{
		request->job.tablespace = MyDatabaseTableSpace;
		request->is_waiting = true;
		request->not_before = Max(request->not_before,
								  TimestampTzPlusMilliseconds(now, refresh_delay_milliseconds()));
	}
	launch_workers();
	LWLockRelease(&queue->lock);
}

static bool
may_ask(Oid table)
{
	return setting_auto_refresh && IsUnderPostmaster && !IsBinaryUpgrade && !RecoveryInProgress() &&
		   get_rel_persistence(table) != RELPERSISTENCE_TEMP && queue_exists();
}

void
refresh_ask(Oid table, bool is_costly)
{
	if (may_ask(table))
		enqueue(table, is_costly);
}

void
refresh_note_changes(Oid table, int64 count)
{
	MemoryContext caller;

	if ((int64) pg_prng_uint64_range(&pg_global_prng_state, 1, due_changes()) > count ||
		list_member_oid(tables_to_ask_for, table) || get_rel_relkind(table) == '\0' ||
		!may_ask(table))
		return;
	caller = MemoryContextSwitchTo(TopTransactionContext);
	tables_to_ask_for = lappend_oid(tables_to_ask_for, table);
	MemoryContextSwitchTo(caller);
}

static void
on_transaction_event(XactEvent event, void *argument)
{
	ListCell *cell;

	if (event == XACT_EVENT_PRE_COMMIT || event == XACT_EVENT_PRE_PREPARE)
		return;
	foreach (cell, event == XACT_EVENT_ABORT ? NIL : tables_to_ask_for)
		enqueue(lfirst_oid(cell), false);
	tables_to_ask_for = NIL;
}

void
refresh_register_callbacks(void)
{
	RegisterXactCallback(on_transaction_event, NULL);
}

char *
refresh_failure(Oid table)
{
	char message[MESSAGE_BYTES] = "";
	const Request *request;

	if (!queue_exists())
		return NULL;
	LWLockAcquire(&queue->lock, LW_SHARED);
	request = find_request(table);
	if (request != NULL && request->pause_seconds > 0)
		strlcpy(message, request->message, sizeof(message));
	LWLockRelease(&queue->lock);
	return message[0] != '\0' ? pstrdup(message) : NULL;
}

void
refresh_forget_failure(Oid table)
{
	Request *request;

	if (!queue_exists())
		return;
	LWLockAcquire(&queue->lock, LW_EXCLUSIVE);
	request = find_request(table);
	if (request != NULL && request->pause_seconds > 0)
	{
		request->pause_seconds = 0;
		request->not_before = 0;
	}
	LWLockRelease(&queue->lock);
}

/* One that ends without finishing was told to, and its database may be about to go. */
static void
leave_place(int code, Datum argument)
{
	LWLockAcquire(&queue->lock, LW_EXCLUSIVE);
	if (own_request != NULL)
	{
		own_request->is_running = false;
		FOREACH_IN (Request, request, queue->requests)
			request->is_waiting &= request->job.database != own_place->database;
	}
	*own_place = (Worker){0};
	launch_workers();
	LWLockRelease(&queue->lock);
}

/* Takes the request that is due.  Else returns how long to sleep, or 0 if there is none to wait
 * for. */
static long
take_request(void)
{
	Request *first = NULL;
	long wait = 0;

	started_at = GetCurrentTimestamp();
	LWLockAcquire(&queue->lock, LW_EXCLUSIVE);
	FOREACH_IN (Request, request, queue->requests)
		if (request->is_waiting && request->job.database == own_place->database &&
			(first == NULL || request->not_before < first->not_before))
			first = request;
	if (first != NULL)
		wait = TimestampDifferenceMilliseconds(started_at, first->not_before);
	if (first != NULL && wait == 0)
	{
		first->is_waiting = false;
		first->is_running = true;
		own_request = first;
	}
	LWLockRelease(&queue->lock);
	return Min(wait, NAP_MILLISECONDS);
}

bool
job_await(Datum launch, RefreshJob *job)
{
	if (!queue_exists())
		return false;
	LWLockAcquire(&queue->lock, LW_EXCLUSIVE);
	FOREACH_IN (Worker, worker, queue->workers)
		if (OidIsValid(worker->database) && worker->launch == DatumGetUInt32(launch))
			own_place = worker;
	if (own_place != NULL)
	{
		own_place->has_started = true;
		before_shmem_exit(leave_place, 0);
	}
	LWLockRelease(&queue->lock);

	for (long wait; own_place != NULL && (wait = take_request()) > 0;)
	{
		(void) WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH, wait,
						 PG_WAIT_EXTENSION);
		ResetLatch(MyLatch);
		CHECK_FOR_INTERRUPTS();
	}
	if (own_request != NULL)
		*job = own_request->job;
	return own_request != NULL;
}

/* An index rests for as long as its refresh took, so that it keeps a core busy half the time. */
void
job_finish(JobEnd end, const char *message)
{
	TimestampTz now = GetCurrentTimestamp();
	int64 pause = Max(now - started_at, refresh_delay_milliseconds() * INT64CONST(1000));
	Request *request = own_request;

	LWLockAcquire(&queue->lock, LW_EXCLUSIVE);
	request->is_running = false;
	if (end == JOB_FAILED)
	{
		request->pause_seconds =
			Min(Max(2 * request->pause_seconds, FIRST_PAUSE_SECONDS), LAST_PAUSE_SECONDS);
		request->is_waiting = false;
		strlcpy(request->message, message,
				pg_mbcliplen(message, (int) strlen(message), MESSAGE_BYTES - 1) + 1);
		pause = Max(pause, request->pause_seconds * USECS_PER_SEC);
	}
	else if (end == JOB_DONE)
	{
		request->pause_seconds = 0;
		request->job.is_costly = false;
	}
	else
		request->is_waiting = true;
	request->not_before = now + pause;
	own_request = NULL;
	LWLockRelease(&queue->lock);
}
