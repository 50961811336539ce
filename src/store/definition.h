/*
 * definition.h
 *		What smcs_build was asked for: the one part of an index that pg_dump writes.
 */
#ifndef SMCS_DEFINITION_H
#define SMCS_DEFINITION_H

#include "store/definition_trigger.h"

#include "nodes/pg_list.h"
#include "utils/snapshot.h"

/* The first reads only the table of definitions; the second falls back on the trigger. */
extern bool definition_read_row(Oid table, Snapshot snapshot, Definition *definition);
extern bool definition_read(Oid table, Snapshot snapshot, Definition *definition);

/* The columns of the table's index, else those that its names, keys or width give, or an error. */
extern ColumnPair columns_find(Oid table);

/* All of them, in order of table.  A table may be gone. */
extern List *definition_list(Snapshot snapshot);

/* Puts it in place of the rows that the snapshot sees.  Its trigger is the caller's to write. */
extern void definition_replace(const Definition *definition, Snapshot snapshot);
extern void definition_delete(Oid table, Snapshot snapshot);

/* Deletes the rows that the trigger `admit` would have skipped. */
extern void definition_delete_repeats(Snapshot snapshot);

/*
 * The text form of smcs_internal.column_pair, schema.table.source.target.  Storing numbers makes
 * a definition follow renames, and dumping names carries it to another cluster.  Names that don't
 * resolve, as when a table was left out of a dump, give a pair with no table.
 */
extern char *column_pair_to_text(ColumnPair pair);
extern ColumnPair column_pair_from_text(const char *text);

#endif
