/*
 * refresh_queue.h
 *		The indexes that wait for an automatic refresh, and the workers that serve them.
 */
#ifndef SMCS_REFRESH_QUEUE_H
#define SMCS_REFRESH_QUEUE_H

#include "store/change_log.h"

#include "datatype/timestamp.h"

/* How long a backlog is left, so that a load's own call of smcs_refresh comes first. */
extern int refresh_delay_milliseconds(void);

/* Whether it slows queries enough for an automatic refresh. */
extern bool backlog_is_due(const Backlog *backlog, const IndexHead *head);

/*
 * Asks a worker to look at the table's backlog, where that is allowed and possible.  One that has
 * proved too costly to apply is due whatever its size.
 */
extern void refresh_ask(Oid table, bool is_costly);

/* A writer has logged so many changes.  Now and then, this asks when its transaction commits. */
extern void refresh_note_changes(Oid table, int64 count);
extern void refresh_register_callbacks(void);

/* The message of the last automatic refresh, if that failed and no other has come since; or NULL.
 */
extern char *refresh_failure(Oid table);
extern void refresh_forget_failure(Oid table);

/* The worker's side */

typedef struct RefreshJob
{
	Oid database;
	Oid tablespace; /* the database's */
	Oid table;
	bool is_costly;
} RefreshJob;

typedef enum JobEnd
{
	JOB_DONE,
	JOB_PUT_OFF, /* it gave way, or came too soon */
	JOB_FAILED
} JobEnd;

/* Takes the worker's place, and waits until a job of its database is due.  False if there is none.
 */
extern bool job_await(Datum launch, RefreshJob *job);

/* Only a failure has a message. */
extern void job_finish(JobEnd end, const char *message);

#endif
