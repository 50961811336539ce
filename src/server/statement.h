/*
 * statement.h
 *		Telling one SQL statement from the next, from inside a function that it calls.
 */
#ifndef SMCS_STATEMENT_H
#define SMCS_STATEMENT_H

#include "graph/runtime.h"

#include "fmgr.h"
#include "utils/snapshot.h"

/* Equal for two snapshots only if they see the same rows. */
typedef struct SnapshotId
{
	uint64 transaction_epoch;
	uint64 running; /* a hash of the transactions in progress */
	TransactionId xmax;
	CommandId command;
} SnapshotId;

extern SnapshotId snapshot_id(Snapshot snapshot);

/* Like GetLatestSnapshot, but allowed in a parallel query.  Register it, or push a copy. */
extern Snapshot latest_snapshot(void);

/* Changes when any setting does, as set_config can make it within a statement.  Never 0. */
extern uint64 all_settings_hash(void);

/* A stretch of work that ends when its memory context goes.  Its id is never used again. */
typedef struct Scope
{
	MemoryContext context;
	uint64 id;
} Scope;

/*
 * The run of the one query that makes this call.  Where the call is not part of a query, as in a
 * PL/pgSQL expression, the scope is the current memory context, which must be the call's own.
 */
extern Scope query_scope(FunctionCallInfo fcinfo);

/* The client's statement, with every query that its functions run. */
extern Scope statement_scope(FunctionCallInfo fcinfo);

typedef enum Message
{
	MESSAGE_NO_ANSWER,
	MESSAGE_UNKNOWN_IN_QUERY_NODES,
	MESSAGE_UNKNOWN_IN_AVOID,
	MESSAGE_UNKNOWN_IN_NODES,
	MESSAGE_UNKNOWN_IN_HIGHLIGHT,
	MESSAGE_MIXED_IDS,
	MESSAGE_QUERY_COLUMNS,
	MESSAGE_NO_INDEX,
	MESSAGE_INVALID_INDEX,
	MESSAGE_BACKLOG
} Message;

/* True the first time that a statement asks, for each kind of message. */
extern bool once_per_statement(FunctionCallInfo fcinfo, Message message);

#endif
