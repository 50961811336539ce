/*
 * columns.h
 *		The two columns of an edge table, and who may read them.
 */
#ifndef SMCS_COLUMNS_H
#define SMCS_COLUMNS_H

#include "columns/edge_table.h"
#include "graph/node_key.h"

#include "access/attnum.h"
#include "catalog/pg_type_d.h"
#include "nodes/pg_list.h"

/* Source, then target. */
typedef struct ColumnPair
{
	Oid table;
	AttrNumber ends[2];
} ColumnPair;

/* The parts of a WARNING that a query's columns may not be the ones that its author meant. */
typedef struct ColumnDoubt
{
	const char *message;
	const char *detail;
	const char *hint;
} ColumnDoubt;

typedef struct EdgeColumns
{
	ColumnPair pair;
	Oid types[2]; /* domains resolved */
	NodeKind kind;
	const ColumnDoubt *doubt; /* NULL for a table, and for most queries */
} EdgeColumns;

/* The numbers of a table's columns, without the dropped ones. */
extern List *column_numbers(Oid table);

/* For a message: the names of those that the current role may select.  Fails if it may none. */
extern char *columns_list_readable(Oid table);

/* Both columns by name, or an error.  A name may be in another case if only one column has it. */
extern ColumnPair columns_named(Oid table, const char *source, const char *target);

/* False once the table or either column has been dropped. */
extern bool columns_exist(ColumnPair pair);

/* Fails unless both columns hold ids of one kind. */
extern EdgeColumns columns_describe(ColumnPair pair);

/* Whether both are char(n), which ignores trailing spaces. */
static inline bool
columns_are_padded(const EdgeColumns *columns)
{
	return columns->types[0] == BPCHAROID && columns->types[1] == BPCHAROID;
}

/* A column's name, quoted for SQL; `end` is 0 or 1. */
extern const char *columns_sql(ColumnPair pair, int end);

/* For a message: the table's name in quotes, or "the query" if the edges come from no table. */
extern const char *columns_origin(ColumnPair pair);

/* True if they are named source and target, or are a query's, so that nobody needs telling. */
extern bool columns_are_obvious(ColumnPair pair);

/* Within ereport: a DETAIL that names the columns, unless they are obvious. */
extern int errdetail_columns(ColumnPair pair);

/* Whether the current role may select both columns, and an error if it may not. */
extern bool columns_readable(ColumnPair pair);
extern void columns_require_select(ColumnPair pair);

extern bool column_readable(Oid table, AttrNumber column);

#endif
