/*
 * triggers.c
 *		The two triggers on each member of a tracked table.
 *
 * A trigger that was disabled and enabled again looks as it did, except that another transaction
 * wrote its row of pg_trigger.  So that row's xmin is the stamp.  It must be an id that no later
 * command can have, so triggers are made in a subtransaction that ends at once.
 */
#include "track/triggers.h"

#include "server/locks.h"
#include "server/subtransaction.h"
#include "store/own_triggers.h"
#include "views/engines.h"

#include "access/htup_details.h"
#include "access/xact.h"
#include "catalog/pg_class.h"
#include "catalog/pg_trigger.h"
#include "commands/trigger.h"
#include "storage/lmgr.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#define WRITE_EVENTS (TRIGGER_TYPE_INSERT | TRIGGER_TYPE_UPDATE | TRIGGER_TYPE_DELETE)

static const TriggerSpec specs[] = {
	{ROW_TRIGGER, TRIGGER_TYPE_ROW | TRIGGER_TYPE_AFTER | WRITE_EVENTS, "track",
	 TRIGGER_FIRES_ALWAYS},
	{STATEMENT_TRIGGER, TRIGGER_TYPE_AFTER | WRITE_EVENTS | TRIGGER_TYPE_TRUNCATE, "track",
	 TRIGGER_FIRES_ALWAYS},
};

/* Invalid unless the trigger is there and works. */
static TransactionId
stamp_of(Oid relation, const TriggerSpec *spec)
{
	HeapTuple tuple = own_trigger_find(relation, spec, NULL);
	Form_pg_trigger form = tuple != NULL ? (Form_pg_trigger) GETSTRUCT(tuple) : NULL;

	if (form == NULL || form->tgfoid != own_trigger_function(spec) || form->tgtype != spec->type ||
		form->tgenabled != TRIGGER_FIRES_ALWAYS || OidIsValid(form->tgconstraint) ||
		form->tgattr.dim1 != 0 || !heap_attisnull(tuple, Anum_pg_trigger_tgqual, NULL))
		return InvalidTransactionId;
	return HeapTupleHeaderGetRawXmin(tuple->t_data);
}

/* A partitioned table has no rows, and a row trigger on it would be copied to its partitions. */
static bool
is_needed(Oid relation, const TriggerSpec *spec)
{
	char kind = get_rel_relkind(relation);

	return kind == RELKIND_RELATION ||
		   (kind == RELKIND_PARTITIONED_TABLE && !TRIGGER_FOR_ROW(spec->type));
}

bool
trigger_function_is_newer_than(TransactionId id)
{
	HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(own_trigger_function(&specs[0])));
	bool newer = HeapTupleIsValid(tuple) &&
				 TransactionIdFollows(HeapTupleHeaderGetRawXmin(tuple->t_data), id);

	if (HeapTupleIsValid(tuple))
		ReleaseSysCache(tuple);
	return newer;
}

uint64
triggers_stamp(Oid relation)
{
	uint64 stamp = 0;

	for (size_t i = 0; i < lengthof(specs); i++)
		if (is_needed(relation, &specs[i]))
		{
			TransactionId xmin = stamp_of(relation, &specs[i]);

			if (!TransactionIdIsValid(xmin))
				return 0;
			stamp = stamp << 32 | xmin;
		}
	return stamp;
}

List *
triggers_list_tables(void)
{
	return list_concat_unique_oid(own_trigger_relations(&specs[1]),
								  own_trigger_relations(&specs[0]));
}

static void
install(void *argument)
{
	const Members *members = argument;

	for (int m = 0; m < members->count; m++)
	{
		Oid relation = members->pairs[m].table;

		CHECK_FOR_INTERRUPTS();
		for (size_t i = 0; i < lengthof(specs); i++)
		{
			TransactionId stamp = stamp_of(relation, &specs[i]);

			if (is_needed(relation, &specs[i]) &&
				(!TransactionIdIsValid(stamp) ||
				 (transaction_id_is_open(stamp) && stamp != GetCurrentTransactionIdIfAny())))
				own_trigger_create(relation, &specs[i], NIL, NULL);
		}
		CacheInvalidateRelcacheByRelid(relation);
	}
	CommandCounterIncrement();
}

void
triggers_install(Members members)
{
	ErrorData *error = try_in_subtransaction(install, &members);

	if (error != NULL)
		ReThrowError(error);
}

bool
triggers_exist(Oid relation)
{
	return own_trigger_find(relation, &specs[0], NULL) != NULL ||
		   own_trigger_find(relation, &specs[1], NULL) != NULL;
}

/* Whether only this table's index, or none, has a use for them.  None has under another engine. */
static bool
are_spare(Oid relation, Oid table)
{
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	if (!triggers_exist(relation))
		return false;
	foreach (cell, head_tracking(relation))
		if (((IndexHead *) lfirst(cell))->table != table)
			return engine_obstacle(relation) != NULL;
	return true;
}

void
triggers_lock_for_removal(List *relations, Oid table)
{
	ListCell *cell;

	foreach (cell, relations)
		if (are_spare(lfirst_oid(cell), table))
			lock_relation(lfirst_oid(cell), AccessExclusiveLock);
}

void
triggers_remove(Oid relation)
{
	for (size_t i = 0; i < lengthof(specs); i++)
		own_trigger_drop(relation, &specs[i]);
}

/* Another index may come to need them before the lock is had. */
void
triggers_remove_unused(List *relations)
{
	ListCell *cell;

	foreach (cell, relations)
		if (are_spare(lfirst_oid(cell), InvalidOid) &&
			ConditionalLockRelationOid(lfirst_oid(cell), AccessExclusiveLock) &&
			are_spare(lfirst_oid(cell), InvalidOid))
			triggers_remove(lfirst_oid(cell));
}
