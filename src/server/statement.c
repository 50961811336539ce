/*
 * statement.c
 *		Telling one SQL statement from the next, from inside a function that it calls.
 *
 * A statement has no id, but it has memory: the executor's context for a query, the portal's for
 * the client's statement.  A reset callback tells when that goes.
 */
#include "server/statement.h"

#include "server/epoch.h"

#include "catalog/pg_class.h"
#include "common/hashfn.h"
#include "lib/ilist.h"
#include "utils/guc.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

typedef struct LiveScope
{
	dlist_node link;
	MemoryContextCallback callback;
	Scope scope;
	uint32 messages; /* a bit for each that was sent */
} LiveScope;

static dlist_head live_scopes = DLIST_STATIC_INIT(live_scopes);

static uint64
hash_ids(const TransactionId *ids, int64 count)
{
	uint64 sum = 0;

	for (int64 i = 0; i < count; i++)
		sum += hash_bytes_uint32_extended(ids[i], 0);
	return sum;
}

SnapshotId
snapshot_id(Snapshot snapshot)
{
	SnapshotId id = {transaction_epoch, 0, snapshot->xmax, snapshot->curcid};

	/* A standby lists all running transactions as subtransactions. */
	id.running = snapshot->takenDuringRecovery ? hash_ids(snapshot->subxip, snapshot->subxcnt)
											   : hash_ids(snapshot->xip, snapshot->xcnt);
	return id;
}

Snapshot
latest_snapshot(void)
{
	InvalidateCatalogSnapshot();
	return GetCatalogSnapshot(RelationRelationId);
}

uint64
all_settings_hash(void)
{
	Size length = EstimateGUCStateSpace();
	char *state = palloc0(length);
	uint64 hash;

	SerializeGUCState(length, state);
	hash = hash_bytes_extended((unsigned char *) state, (int) length, 0);
	pfree(state);
	return hash | 1;
}

static void
end_scope(void *scope)
{
	dlist_delete(&((LiveScope *) scope)->link);
}

static LiveScope *
scope_of(MemoryContext context)
{
	static uint64 last_id;
	LiveScope *live;
	dlist_iter iterator;

	dlist_foreach (iterator, &live_scopes)
	{
		live = dlist_container(LiveScope, link, iterator.cur);
		if (live->scope.context == context)
			return live;
	}
	live = MemoryContextAllocZero(context, sizeof(LiveScope));
	live->scope = (Scope){context, ++last_id};
	live->callback = (MemoryContextCallback){.func = end_scope, .arg = live};
	MemoryContextRegisterResetCallback(context, &live->callback);
	dlist_push_head(&live_scopes, &live->link);
	return live;
}

/*
 * PL/pgSQL evaluates simple expressions in an executor state that lasts for the transaction, or
 * for a DO block, whose snapshots no query has registered.  Settings can change in between.
 */
Scope
query_scope(FunctionCallInfo fcinfo)
{
	MemoryContext executor = fcinfo->flinfo->fn_mcxt;
	bool is_query = GetActiveSnapshot()->regd_count > 0 &&
					MemoryContextGetParent(executor) != TopTransactionContext;

	return scope_of(is_query ? executor : CurrentMemoryContext)->scope;
}

static LiveScope *
live_statement(FunctionCallInfo fcinfo)
{
	return scope_of(PortalContext != NULL ? PortalContext : fcinfo->flinfo->fn_mcxt);
}

Scope
statement_scope(FunctionCallInfo fcinfo)
{
	return live_statement(fcinfo)->scope;
}

bool
once_per_statement(FunctionCallInfo fcinfo, Message message)
{
	LiveScope *live = live_statement(fcinfo);
	bool first = (live->messages & 1U << message) == 0;

	live->messages |= 1U << message;
	return first;
}
