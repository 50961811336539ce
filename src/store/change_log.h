/*
 * change_log.h
 *		The rows of smcs_internal.changes: what has happened to a table since its pages were stored.
 *
 * Writers only append.  A log row commits and rolls back with the table rows that it describes, so
 * under any snapshot the stored pages plus the visible log rows are exactly the visible table.
 */
#ifndef SMCS_CHANGE_LOG_H
#define SMCS_CHANGE_LOG_H

#include "store/head.h"

#include "lib/stringinfo.h"
#include "utils/snapshot.h"

/* These values are stored. */
typedef enum EntryKind
{
	ENTRY_ROWS = 'r',      /* a batch of inserted and deleted rows */
	ENTRY_TRUNCATED = 't', /* rows went unlisted; read the table */
	ENTRY_BROKEN = 'b',    /* likewise, and the index counts as invalid; may say why */
	ENTRY_BASE = 'v'       /* names the version of the pages that the log goes on from */
} EntryKind;

/* Names a log row for good: the writer's 64-bit transaction id, and a count of its own. */
typedef struct EntryId
{
	int64 transaction;
	int64 sequence;
} EntryId;

typedef struct Change
{
	NodeKey source;
	NodeKey target;
	int64 rows; /* added, or removed if negative */
} Change;

/* What a set of log rows amounts to. */
typedef struct Backlog
{
	int64 change_count;
	bool truncated;
	bool broken;
	const char *problem; /* why it is, for anyone who may query the index */
	const char *cause;   /* what the writer said, which may quote a row; or NULL */
} Backlog;

/* Adds one inserted or deleted row to a batch. */
extern void change_encode(StringInfo batch, NodeKey source, NodeKey target, bool inserted);

/*
 * Logs what has been written to `member`.  For the kinds that list no rows the count is 1, and the
 * batch is NULL or the cause in words.
 */
extern void log_append(Oid table, Oid member, EntryKind kind, StringInfo batch, int32 change_count);

/*
 * Deletes the rows that the snapshot sees, and starts anew from a head that has just been written.
 * The base row also keeps the smcs.max_memory that the index was built with.
 */
extern void log_restart(const IndexHead *head, int32 max_memory, Snapshot snapshot);

/* That limit, or 0 if the snapshot sees none. */
extern int32 log_max_memory(Oid table, Snapshot snapshot);

/* Log rows, in order of id. */
typedef struct EntryList
{
	EntryId *ids;
	int64 count;
	int64 room;
} EntryList;

/* The log rows that a reader has taken into account. */
typedef struct LogPosition
{
	EntryList entries;
	Backlog backlog; /* of those rows, and of any that it has undone */
	int64 horizon; /* every transaction before this one had ended when they were read; 0 at first */
} LogPosition;

/* How the log under a snapshot differs from a position. */
typedef struct LogDelta
{
	EntryList added;
	EntryList undone; /* rows of the position that were committed after the snapshot */
	Backlog backlog;  /* of both */
	int64 horizon;

	/* The position has other rows that the snapshot doesn't see, as after a rollback. */
	bool went_back;

	/* This transaction logged rows after the snapshot, maybe for writes before it. */
	bool is_behind;
} LogDelta;

static inline bool
log_delta_is_empty(const LogDelta *delta)
{
	return delta->added.count == 0 && delta->undone.count == 0;
}

/*
 * Reads only the rows of transactions that the position's snapshot or this one saw running.  With
 * `as_query`, this counts for SERIALIZABLE as a scan of the head's members, which are locked.
 */
extern LogDelta log_compare(const IndexHead *head, const LogPosition *position, Snapshot snapshot,
							bool as_query);

/* All of the log, for maintenance. */
extern LogDelta log_read_all(const IndexHead *head, Snapshot snapshot);

/* Moves the position on.  It grows in the current memory context. */
extern void log_advance(LogPosition *position, const LogDelta *delta);

/* Whether this transaction wrote one of its rows. */
extern bool log_position_has_own(const LogPosition *position);

/*
 * The delta's backlog.change_count changes, with those of undone rows reversed.  It must have only
 * rows of kind ENTRY_ROWS.
 */
extern Change *log_read_changes(Oid table, NodeKind kind, const LogDelta *delta, Snapshot snapshot);

#endif
