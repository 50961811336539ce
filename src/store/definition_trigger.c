/*
 * definition_trigger.c
 *		An index's definition, as a part of the schema.
 *
 * A schema-only dump has no rows, and test suites empty every table.  So the definition is also
 * kept in the arguments of a trigger that never fires: the two columns' names, "live" or
 * "snapshot", and the format.  Naming the columns in any other way would stop ALTER TYPE and DROP
 * COLUMN.  A materialized view can't have a trigger.
 */
#include "store/definition_trigger.h"

#include "server/locks.h"
#include "store/own_triggers.h"
#include "views/engines.h"
#include "views/family.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_class.h"
#include "catalog/pg_trigger.h"
#include "commands/trigger.h"
#include "nodes/makefuncs.h"
#include "storage/lmgr.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#define ARGUMENT_COUNT 4

static const TriggerSpec spec = {"smcs_definition", TRIGGER_TYPE_AFTER | TRIGGER_TYPE_DELETE,
								 "definition", TRIGGER_FIRES_ON_ORIGIN};

/* As String nodes; NIL unless the relation has such a trigger now. */
static List *
read_arguments(Oid table)
{
	HeapTuple tuple = own_trigger_find(table, &spec, NULL);
	Form_pg_trigger form = tuple != NULL ? (Form_pg_trigger) GETSTRUCT(tuple) : NULL;
	List *arguments = NIL;
	Relation catalog;
	bool is_null;
	char *next;

	if (form == NULL || form->tgfoid != own_trigger_function(&spec) ||
		form->tgnargs != ARGUMENT_COUNT)
		return NIL;
	catalog = table_open(TriggerRelationId, AccessShareLock);
	next = VARDATA_ANY(DatumGetByteaPP(
		heap_getattr(tuple, Anum_pg_trigger_tgargs, RelationGetDescr(catalog), &is_null)));
	table_close(catalog, AccessShareLock);
	for (; list_length(arguments) < ARGUMENT_COUNT; next += strlen(next) + 1)
		arguments = lappend(arguments, makeString(next));
	return arguments;
}

static void
write_arguments(Oid table, List *arguments)
{
	own_trigger_create(table, &spec, arguments, makeBoolConst(false, false));
}

bool
definition_trigger_read(Oid table, Snapshot snapshot, Definition *definition)
{
	List *arguments =
		own_trigger_find(table, &spec, snapshot) != NULL ? read_arguments(table) : NIL;
	AttrNumber *ends = definition->pair.ends;

	if (arguments == NIL)
		return false;
	*definition = (Definition){.pair.table = table,
							   .track = strcmp(strVal(lthird(arguments)), "live") == 0,
							   .format = strcmp(strVal(lfourth(arguments)), "1") == 0 ? 1 : 2};
	ends[0] = get_attnum(table, strVal(linitial(arguments)));
	ends[1] = get_attnum(table, strVal(lsecond(arguments)));
	if (ends[0] <= 0 || ends[1] <= 0 || ends[0] == ends[1])
		ends[0] = ends[1] = InvalidAttrNumber;
	return true;
}

List *
definition_trigger_relations(void)
{
	return OidIsValid(own_trigger_function(&spec)) ? own_trigger_relations(&spec) : NIL;
}

/*
 * A snapshot is spared a trigger where every query finds its columns anyway, and where one would
 * be in another extension's way.
 */
void
definition_trigger_write(const Definition *definition, bool is_live, bool wait)
{
	ColumnPair pair = definition->pair;
	List *present = read_arguments(pair.table);
	List *wanted = list_make4(makeString(get_attname(pair.table, pair.ends[0], false)),
							  makeString(get_attname(pair.table, pair.ends[1], false)),
							  makeString(definition->track ? "live" : "snapshot"),
							  makeString(psprintf("%d", definition->format)));
	bool is_needed = is_live || ((definition->track || !columns_are_obvious(pair)) &&
								 !engine_refuses_triggers(pair.table));
	LOCKMODE lock = is_needed ? ShareRowExclusiveLock : AccessExclusiveLock;

	if (!OidIsValid(own_trigger_function(&spec)) ||
		get_rel_relkind(pair.table) == RELKIND_MATVIEW || equal(present, is_needed ? wanted : NIL))
		return;
	if (wait)
		lock_relation(pair.table, lock);
	else if (!ConditionalLockRelationOid(pair.table, lock))
		return;
	if (is_needed)
		write_arguments(pair.table, wanted);
	else
		definition_trigger_drop(pair.table);
}

void
definition_trigger_rename(Oid table, const char *old_name, const char *new_name)
{
	ListCell *cell;

	foreach (cell, family_of(table, AccessShareLock, NULL))
	{
		List *arguments = read_arguments(lfirst_oid(cell));

		for (int end = 0; end < 2 && arguments != NIL; end++)
			if (strcmp(strVal(list_nth(arguments, end)), old_name) == 0)
			{
				strVal(list_nth(arguments, end)) = pstrdup(new_name);
				write_arguments(lfirst_oid(cell), arguments);
			}
	}
}

void
definition_trigger_drop(Oid table)
{
	own_trigger_drop(table, &spec);
}
