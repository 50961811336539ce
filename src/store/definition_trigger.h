/*
 * definition_trigger.h
 *		An index's definition, as a part of the schema.
 */
#ifndef SMCS_DEFINITION_TRIGGER_H
#define SMCS_DEFINITION_TRIGGER_H

#include "columns/columns.h"

#include "nodes/pg_list.h"
#include "utils/snapshot.h"

/* What smcs_build was asked for. */
typedef struct Definition
{
	ColumnPair pair;
	bool track;

	/*
	 * 1 if smcs_build was called under stored format 1, and 2 under any later one.  Format 1 had no
	 * live views, so there `track` means nothing for a view, and it took more views to depend on
	 * the caller.
	 */
	int32 format;

	bool has_row; /* else only its trigger is left, as by a schema-only dump */
} Definition;

/* The columns are 0 if their names don't resolve. */
extern bool definition_trigger_read(Oid table, Snapshot snapshot, Definition *definition);

/* The relations that have one now. */
extern List *definition_trigger_relations(void);

/*
 * Unless it is in place or not needed.  Without `wait`, gives up if the relation is being written.
 */
extern void definition_trigger_write(const Definition *definition, bool is_live, bool wait);

/* Follows a column's new name, in the relation and its family, which the caller has locked. */
extern void definition_trigger_rename(Oid table, const char *old_name, const char *new_name);

/* The caller holds the relation's AccessExclusiveLock. */
extern void definition_trigger_drop(Oid table);

#endif
