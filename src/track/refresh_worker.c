/*
 * refresh_worker.c
 *		The background worker that refreshes one index.
 *
 * It marks itself as autovacuum does, and so the server makes it give way: a statement that has
 * waited deadlock_timeout for its locks cancels it, and dropping or copying its database ends it.
 * It also starts like autovacuum, as the superuser, and then takes the owner's rights.
 */
#include "track/refresh_queue.h"

#include "server/settings.h"
#include "store/internal_tables.h"
#include "track/maintain.h"

#include <sys/stat.h>

#include "access/xact.h"
#include "common/relpath.h"
#include "pgstat.h"
#include "postmaster/bgworker.h"
#include "storage/lmgr.h"
#include "storage/proc.h"
#include "tcop/tcopprot.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

extern PGDLLEXPORT void smcs_refresh_worker(Datum launch);

/*
 * The worker's settings, whatever the database's are.  CREATE INDEX CONCURRENTLY doesn't wait for
 * autovacuum's snapshot, so a new b-tree may lack rows that the worker must read.
 */
static const char *const settings[][2] = {{"default_transaction_isolation", "read committed"},
										  {"default_transaction_read_only", "off"},
										  {"synchronous_commit", "local"},
										  {"lock_timeout", "1s"},
										  {"exit_on_error", "off"},
										  {"zero_damaged_pages", "off"},
										  {"max_parallel_workers_per_gather", "0"},
										  {"enable_seqscan", "on"},
										  {"enable_indexscan", "off"},
										  {"enable_bitmapscan", "off"},
#if PG_VERSION_NUM >= 170000
										  {"transaction_timeout", "0"}
#endif
};

/* For the report of an error */
static char table_name[NAMEDATALEN];

static void
pass_for_autovacuum(void)
{
	LWLockAcquire(ProcArrayLock, LW_EXCLUSIVE);
	MyProc->statusFlags |= PROC_IS_AUTOVACUUM;
	ProcGlobal->statusFlags[MyProc->pgxactoff] = MyProc->statusFlags;
	LWLockRelease(ProcArrayLock);
}

/* Connecting to one that has been dropped would leave an error in the server's log. */
static bool
database_is_gone(const RefreshJob *job)
{
	struct stat status;

	return stat(GetDatabasePath(job->database, job->tablespace), &status) != 0 && errno == ENOENT;
}

/* So that the owner may see it in smcs_progress and pg_stat_activity. */
static void
show_as_owners(Oid owner)
{
	volatile PgBackendStatus *entry = MyBEEntry;

	PGSTAT_BEGIN_WRITE_ACTIVITY(entry);
	entry->st_userid = owner;
	PGSTAT_END_WRITE_ACTIVITY(entry);
	pgstat_report_activity(STATE_RUNNING, psprintf("smcs: refresh of %s", table_name));
}

/* InvalidOid if the table or its index is gone.  Keeps no lock: a refresh takes its own in order.
 */
static Oid
find_owner(Oid table, IndexHead *head)
{
	Oid owner = InvalidOid;

	LockRelationOid(table, AccessShareLock);
	if (get_rel_relkind(table) != '\0' && tables_exist() && head_read_latest(table, head))
	{
		owner = edge_table_owner(table);
		strlcpy(table_name, edge_table_name(table), sizeof(table_name));
	}
	UnlockRelationOid(table, AccessShareLock);
	return owner;
}

static JobEnd
refresh_as_owner(Oid table, RefreshMode mode)
{
	TimestampTz now = GetCurrentTimestamp();
	IndexHead head;
	Oid owner = setting_auto_refresh ? find_owner(table, &head) : InvalidOid;
	RefreshResult result;
	Oid starter;
	int restrictions;

	if (!OidIsValid(owner))
		return JOB_DONE;
	if (head.refreshed_at <= now &&
		!TimestampDifferenceExceeds(head.refreshed_at, now, refresh_delay_milliseconds()))
		return JOB_PUT_OFF;

	show_as_owners(owner);
	GetUserIdAndSecContext(&starter, &restrictions);
	SetUserIdAndSecContext(owner, restrictions | SECURITY_LOCAL_USERID_CHANGE |
									  SECURITY_RESTRICTED_OPERATION);
	result = maintain_refresh(table, mode);
	SetUserIdAndSecContext(starter, restrictions);
	if (result.action != REFRESH_NONE)
		elog(setting_debug_backlog > 0 ? LOG : DEBUG1,
			 "smcs has folded " INT64_FORMAT " changes into the index of \"%s\"", result.changes,
			 table_name);
	return JOB_DONE;
}

static void
run_job(const RefreshJob *job)
{
	JobEnd end;

	SetCurrentStatementStartTimestamp();
	StartTransactionCommand();
	PushActiveSnapshot(GetTransactionSnapshot());
	end = refresh_as_owner(job->table, job->is_costly ? REFRESH_IF_LIVE : REFRESH_IF_DUE);
	PopActiveSnapshot();
	CommitTransactionCommand();
	job_finish(end, NULL);
}

static bool
was_dropped(Oid table)
{
	bool is_gone;

	StartTransactionCommand();
	is_gone = get_rel_relkind(table) == '\0' || !tables_exist();
	CommitTransactionCommand();
	return is_gone;
}

static void
end_after_error(Oid table)
{
	ErrorData *error;

	HOLD_INTERRUPTS();
	MemoryContextSwitchTo(TopMemoryContext);
	error = CopyErrorData();
	FlushErrorState();
	AbortOutOfAnyTransaction();
	if (error->sqlerrcode == ERRCODE_QUERY_CANCELED ||
		error->sqlerrcode == ERRCODE_LOCK_NOT_AVAILABLE ||
		error->sqlerrcode == ERRCODE_T_R_DEADLOCK_DETECTED)
		job_finish(JOB_PUT_OFF, NULL);
	else if (was_dropped(table))
		job_finish(JOB_DONE, NULL);
	else
	{
		ereport(
			WARNING, errcode(error->sqlerrcode),
			errmsg("could not refresh the smcs index of \"%s\": %s", table_name, error->message),
			error->detail != NULL ? errdetail_internal("%s", error->detail) : 0,
			error->hint != NULL ? errhint("%s", error->hint) : 0);
		job_finish(JOB_FAILED, error->message);
	}
	RESUME_INTERRUPTS();
}

void
smcs_refresh_worker(Datum launch)
{
	RefreshJob job;

	pqsignal(SIGTERM, die);
	BackgroundWorkerUnblockSignals();
	if (!job_await(launch, &job))
		return;
	if (database_is_gone(&job))
	{
		job_finish(JOB_DONE, NULL);
		return;
	}

	BackgroundWorkerInitializeConnectionByOid(job.database, InvalidOid, BGWORKER_BYPASS_ALLOWCONN);
	pass_for_autovacuum();
	for (size_t i = 0; i < lengthof(settings); i++)
		SetConfigOption(settings[i][0], settings[i][1], PGC_SUSET, PGC_S_OVERRIDE);
	PG_TRY();
	{
		run_job(&job);
	}
	PG_CATCH();
	{
		end_after_error(job.table);
	}
	PG_END_TRY();
}
