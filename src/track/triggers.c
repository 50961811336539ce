/*
 * triggers.c
 *		The two triggers on each member of a tracked table.
 *
 * A trigger that was disabled and enabled again looks as it did, except that another transaction
 * wrote its row of pg_trigger.  So that row's xmin is the stamp.  It must be an id that no later
 * command can have, so triggers are made in a subtransaction that ends at once.
 */
#include "track/triggers.h"

#include "server/subtransaction.h"
#include "store/internal_tables.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/namespace.h"
#include "catalog/pg_extension.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_trigger.h"
#include "commands/extension.h"
#include "commands/trigger.h"
#include "nodes/makefuncs.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/syscache.h"

#define TRIGGER_FUNCTION "track"
#define WRITE_EVENTS (TRIGGER_TYPE_INSERT | TRIGGER_TYPE_UPDATE | TRIGGER_TYPE_DELETE)

typedef struct TriggerSpec
{
	const char *name;
	int16 type;
} TriggerSpec;

static const TriggerSpec specs[] = {
	{ROW_TRIGGER, TRIGGER_TYPE_ROW | TRIGGER_TYPE_AFTER | WRITE_EVENTS},
	{STATEMENT_TRIGGER, TRIGGER_TYPE_AFTER | WRITE_EVENTS | TRIGGER_TYPE_TRUNCATE},
};

typedef struct TriggerState
{
	Oid trigger; /* InvalidOid if there is none of that name */
	bool ours;
	TransactionId stamp; /* invalid unless it works */
} TriggerState;

static Oid
trigger_function(void)
{
	return GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum(TRIGGER_FUNCTION),
						   PointerGetDatum(buildoidvector(NULL, 0)),
						   ObjectIdGetDatum(get_namespace_oid(INTERNAL_SCHEMA, false)));
}

static TriggerState
inspect(Oid relation, const TriggerSpec *spec)
{
	Relation catalog = table_open(TriggerRelationId, AccessShareLock);
	TriggerState state = {0};
	ScanKeyData keys[2];
	SysScanDesc scan;
	HeapTuple tuple;

	ScanKeyInit(&keys[0], Anum_pg_trigger_tgrelid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(relation));
	ScanKeyInit(&keys[1], Anum_pg_trigger_tgname, BTEqualStrategyNumber, F_NAMEEQ,
				CStringGetDatum(spec->name));
	scan = systable_beginscan(catalog, TriggerRelidNameIndexId, true, NULL, 2, keys);
	tuple = systable_getnext(scan);
	if (HeapTupleIsValid(tuple))
	{
		Form_pg_trigger form = (Form_pg_trigger) GETSTRUCT(tuple);

		state.trigger = form->oid;
		state.ours = form->tgfoid == trigger_function();
		if (state.ours && form->tgtype == spec->type && form->tgenabled == TRIGGER_FIRES_ALWAYS &&
			!OidIsValid(form->tgconstraint) && form->tgattr.dim1 == 0 &&
			heap_attisnull(tuple, Anum_pg_trigger_tgqual, NULL))
			state.stamp = HeapTupleHeaderGetRawXmin(tuple->t_data);
	}
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return state;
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
	HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(trigger_function()));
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
			TransactionId xmin = inspect(relation, &specs[i]).stamp;

			if (!TransactionIdIsValid(xmin))
				return 0;
			stamp = stamp << 32 | xmin;
		}
	return stamp;
}

List *
triggers_list_tables(void)
{
	Relation catalog = table_open(TriggerRelationId, AccessShareLock);
	List *tables = NIL;
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple tuple;

	ScanKeyInit(&key, Anum_pg_trigger_tgname, BTEqualStrategyNumber, F_NAMEEQ,
				CStringGetDatum(STATEMENT_TRIGGER));
	scan = systable_beginscan(catalog, InvalidOid, false, NULL, 1, &key);
	while (HeapTupleIsValid(tuple = systable_getnext(scan)))
		tables = lappend_oid(tables, ((Form_pg_trigger) GETSTRUCT(tuple))->tgrelid);
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return tables;
}

static void
create_trigger(Oid relation, const TriggerSpec *spec)
{
	CreateTrigStmt *statement = makeNode(CreateTrigStmt);
	ObjectAddress trigger;
	ObjectAddress extension;

	statement->replace = true;
	statement->trigname = pstrdup(spec->name);
	statement->relation = makeRangeVar(NULL, edge_table_name(relation), -1);
	statement->funcname = list_make2(makeString(INTERNAL_SCHEMA), makeString(TRIGGER_FUNCTION));
	statement->row = TRIGGER_FOR_ROW(spec->type) != 0;
	statement->timing = TRIGGER_TYPE_AFTER;
	statement->events = (int16) (spec->type & TRIGGER_TYPE_EVENT_MASK);
	trigger = CreateTriggerFiringOn(statement, "", relation, InvalidOid, InvalidOid, InvalidOid,
									trigger_function(), InvalidOid, NULL, false, false,
									TRIGGER_FIRES_ALWAYS);

	/* This lets DROP EXTENSION take the trigger along without CASCADE. */
	ObjectAddressSet(extension, ExtensionRelationId, get_extension_oid("smcs", false));
	recordDependencyOn(&trigger, &extension, DEPENDENCY_AUTO_EXTENSION);
	CommandCounterIncrement();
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
			TriggerState state = inspect(relation, &specs[i]);

			if (!is_needed(relation, &specs[i]))
				continue;
			if (OidIsValid(state.trigger) && !state.ours)
				ereport(ERROR, errcode(ERRCODE_DUPLICATE_OBJECT),
						errmsg("trigger \"%s\" for relation \"%s\" already exists", specs[i].name,
							   edge_table_name(relation)),
						errhint("Rename that trigger, or build with track => false."));
			if (!TransactionIdIsValid(state.stamp) ||
				(transaction_id_is_open(state.stamp) &&
				 state.stamp != GetCurrentTransactionIdIfAny()))
				create_trigger(relation, &specs[i]);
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

void
triggers_remove_unused(Members members, bool wait)
{
	for (int m = 0; m < members.count; m++)
	{
		Oid relation = members.pairs[m].table;

		CHECK_FOR_INTERRUPTS();
		if (head_tracking(relation) != NIL)
			continue;
		for (size_t i = 0; i < lengthof(specs); i++)
		{
			ObjectAddress trigger;

			if (!inspect(relation, &specs[i]).ours)
				continue;
			if (wait)
				LockRelationOid(relation, AccessExclusiveLock);
			else if (!ConditionalLockRelationOid(relation, AccessExclusiveLock))
				continue;
			ObjectAddressSet(trigger, TriggerRelationId, inspect(relation, &specs[i]).trigger);
			if (OidIsValid(trigger.objectId))
				performDeletion(&trigger, DROP_RESTRICT, PERFORM_DELETION_INTERNAL);
		}
	}
	CommandCounterIncrement();
}
