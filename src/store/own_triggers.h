/*
 * own_triggers.h
 *		Finding, making and dropping the triggers that smcs puts on users' relations.
 */
#ifndef SMCS_OWN_TRIGGERS_H
#define SMCS_OWN_TRIGGERS_H

#include "graph/runtime.h"

#include "access/htup.h"
#include "nodes/pg_list.h"
#include "utils/snapshot.h"

typedef struct TriggerSpec
{
	const char *name;
	int16 type;
	const char *function; /* in smcs_internal */
	char fires;           /* as tgenabled */
} TriggerSpec;

/* InvalidOid if this version of the extension has none. */
extern Oid own_trigger_function(const TriggerSpec *spec);

/* A copy of the row of pg_trigger with that name, whoever made it, or NULL.  A NULL snapshot means
 * now. */
extern HeapTuple own_trigger_find(Oid relation, const TriggerSpec *spec, Snapshot snapshot);

/* The relations that have the trigger now. */
extern List *own_trigger_relations(const TriggerSpec *spec);

/* Makes or replaces it, and checks no rights.  `condition` may be NULL. */
extern void own_trigger_create(Oid relation, const TriggerSpec *spec, List *arguments,
							   Node *condition);

/* If it is there.  The caller holds the relation's AccessExclusiveLock. */
extern void own_trigger_drop(Oid relation, const TriggerSpec *spec);

#endif
