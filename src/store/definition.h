/*
 * definition.h
 *		What smcs_build was asked for: the one part of an index that pg_dump writes.
 */
#ifndef SMCS_DEFINITION_H
#define SMCS_DEFINITION_H

#include "source/columns.h"

#include "nodes/pg_list.h"
#include "utils/snapshot.h"

typedef struct Definition
{
	ColumnPair pair;
	bool track;

	/*
	 * The stored format under which smcs_build was called.  Format 1 had no live views, so there
	 * `track` means nothing for a view, and it took more views to depend on the caller.
	 */
	int32 format;
} Definition;

extern bool definition_read(Oid table, Snapshot snapshot, Definition *definition);

/* The columns of the table's index, else those that its names, keys or width give, or an error. */
extern ColumnPair columns_find(Oid table);

/* All of them, in order of table.  A table may be gone. */
extern List *definition_list(Snapshot snapshot);

extern void definition_insert(const Definition *definition);
extern void definition_delete(Oid table, Snapshot snapshot);

/*
 * The text form of smcs_internal.column_pair, schema.table.source.target.  Storing numbers makes
 * a definition follow renames, and dumping names carries it to another cluster.  Names that don't
 * resolve, as when a table was left out of a dump, give a pair with no table.
 */
extern char *column_pair_to_text(ColumnPair pair);
extern ColumnPair column_pair_from_text(const char *text);

#endif
