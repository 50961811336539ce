/*
 * own_triggers.c
 *		Finding, making and dropping the triggers that smcs puts on users' relations.
 */
#include "store/own_triggers.h"

#include "columns/edge_table.h"
#include "store/internal_tables.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/namespace.h"
#include "catalog/pg_authid.h"
#include "catalog/pg_depend.h"
#include "catalog/pg_extension.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_trigger.h"
#include "commands/extension.h"
#include "commands/trigger.h"
#include "nodes/makefuncs.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/syscache.h"

Oid
own_trigger_function(const TriggerSpec *spec)
{
	return GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum(spec->function),
						   PointerGetDatum(buildoidvector(NULL, 0)),
						   ObjectIdGetDatum(get_namespace_oid(INTERNAL_SCHEMA, false)));
}

static HeapTuple
find_by_key(Oid index, ScanKey keys, int key_count, Snapshot snapshot)
{
	Relation catalog = table_open(TriggerRelationId, AccessShareLock);
	SysScanDesc scan = systable_beginscan(catalog, index, true, snapshot, key_count, keys);
	HeapTuple tuple = heap_copytuple(systable_getnext(scan));

	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return tuple;
}

HeapTuple
own_trigger_find(Oid relation, const TriggerSpec *spec, Snapshot snapshot)
{
	ScanKeyData keys[2];

	ScanKeyInit(&keys[0], Anum_pg_trigger_tgrelid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(relation));
	ScanKeyInit(&keys[1], Anum_pg_trigger_tgname, BTEqualStrategyNumber, F_NAMEEQ,
				CStringGetDatum(spec->name));
	return find_by_key(TriggerRelidNameIndexId, keys, 2, snapshot);
}

/* By way of pg_depend, which has an index on what a trigger calls. */
List *
own_trigger_relations(const TriggerSpec *spec)
{
	Relation catalog = table_open(DependRelationId, AccessShareLock);
	List *relations = NIL;
	ScanKeyData keys[2];
	SysScanDesc scan;
	HeapTuple tuple;

	ScanKeyInit(&keys[0], Anum_pg_depend_refclassid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(ProcedureRelationId));
	ScanKeyInit(&keys[1], Anum_pg_depend_refobjid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(own_trigger_function(spec)));
	scan = systable_beginscan(catalog, DependReferenceIndexId, true, NULL, 2, keys);
	while (HeapTupleIsValid(tuple = systable_getnext(scan)))
	{
		Form_pg_depend link = (Form_pg_depend) GETSTRUCT(tuple);
		HeapTuple trigger;
		ScanKeyData key;

		ScanKeyInit(&key, Anum_pg_trigger_oid, BTEqualStrategyNumber, F_OIDEQ,
					ObjectIdGetDatum(link->objid));
		trigger = link->classid == TriggerRelationId ? find_by_key(TriggerOidIndexId, &key, 1, NULL)
													 : NULL;
		if (trigger != NULL &&
			namestrcmp(&((Form_pg_trigger) GETSTRUCT(trigger))->tgname, spec->name) == 0)
			relations = lappend_oid(relations, ((Form_pg_trigger) GETSTRUCT(trigger))->tgrelid);
	}
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return relations;
}

static bool
is_ours(HeapTuple trigger, const TriggerSpec *spec)
{
	return ((Form_pg_trigger) GETSTRUCT(trigger))->tgfoid == own_trigger_function(spec);
}

void
own_trigger_create(Oid relation, const TriggerSpec *spec, List *arguments, Node *condition)
{
	HeapTuple present = own_trigger_find(relation, spec, NULL);
	CreateTrigStmt *statement = makeNode(CreateTrigStmt);
	Oid caller;
	int security;
	ObjectAddress trigger;
	ObjectAddress extension;

	if (present != NULL && !is_ours(present, spec))
		ereport(ERROR, errcode(ERRCODE_DUPLICATE_OBJECT),
				errmsg("trigger \"%s\" for relation \"%s\" already exists", spec->name,
					   edge_table_name(relation)),
				errhint("Rename that trigger, or build with track => false."));
	statement->replace = true;
	statement->trigname = pstrdup(spec->name);
	statement->relation = makeRangeVar(NULL, edge_table_name(relation), -1);
	statement->funcname =
		list_make2(makeString(INTERNAL_SCHEMA), makeString(pstrdup(spec->function)));
	statement->args = arguments;
	statement->row = TRIGGER_FOR_ROW(spec->type) != 0;
	statement->timing = TRIGGER_TYPE_AFTER;
	statement->events = (int16) (spec->type & TRIGGER_TYPE_EVENT_MASK);

	/* An owner may have revoked its own TRIGGER privilege.  No user's code runs here. */
	GetUserIdAndSecContext(&caller, &security);
	SetUserIdAndSecContext(BOOTSTRAP_SUPERUSERID, security | SECURITY_RESTRICTED_OPERATION);
	trigger = CreateTriggerFiringOn(statement, "", relation, InvalidOid, InvalidOid, InvalidOid,
									own_trigger_function(spec), InvalidOid, condition, false, false,
									spec->fires);
	SetUserIdAndSecContext(caller, security);

	/* This lets DROP EXTENSION take the trigger along without CASCADE. */
	ObjectAddressSet(extension, ExtensionRelationId, get_extension_oid("smcs", false));
	recordDependencyOn(&trigger, &extension, DEPENDENCY_AUTO_EXTENSION);
	CommandCounterIncrement();
}

void
own_trigger_drop(Oid relation, const TriggerSpec *spec)
{
	HeapTuple present = own_trigger_find(relation, spec, NULL);
	ObjectAddress trigger;

	if (present == NULL || !is_ours(present, spec))
		return;
	ObjectAddressSet(trigger, TriggerRelationId, ((Form_pg_trigger) GETSTRUCT(present))->oid);
	performDeletion(&trigger, DROP_RESTRICT, PERFORM_DELETION_INTERNAL);
	CommandCounterIncrement();
}
