/*
 * named_columns.h
 *		Tables whose two columns a call may name itself.
 */
#ifndef SMCS_NAMED_COLUMNS_H
#define SMCS_NAMED_COLUMNS_H

#include "api/arguments.h"

/* Two arguments in a row, `prefix`source and `prefix`target: both names, or both NULL. */
typedef struct ColumnNames
{
	const char *prefix;
	const char *source;
	const char *target;
} ColumnNames;

extern ColumnNames arg_column_names(const Call *call, int position, const char *prefix);

/* Locks a table, finds its columns by these names or else by the rules, and checks privileges. */
extern EdgeColumns readable_columns(Oid table, const ColumnNames *names);

#endif
