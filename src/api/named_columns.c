/*
 * named_columns.c
 *		Tables whose two columns a call may name itself.
 */
#include "api/named_columns.h"

#include "store/definition.h"

ColumnNames
arg_column_names(const Call *call, int position, const char *prefix)
{
	if (arg_is_null(call, position) != arg_is_null(call, position + 1))
		reject_argument(psprintf("%ssource", prefix),
						psprintf("and %starget must be given together", prefix));
	if (arg_is_null(call, position))
		return (ColumnNames){.prefix = prefix};
	return (ColumnNames){prefix, NameStr(*DatumGetName(arg_datum(call, position))),
						 NameStr(*DatumGetName(arg_datum(call, position + 1)))};
}

/* Replaces the usual hint, which is to build an index. */
static void
hint_at_arguments(void *prefix)
{
	if (geterrcode() == ERRCODE_AMBIGUOUS_COLUMN)
		errhint("Add the arguments %ssource => '...', %starget => '...', or use a view of just the "
				"two.",
				(const char *) prefix, (const char *) prefix);
}

EdgeColumns
readable_columns(Oid table, const ColumnNames *names)
{
	ErrorContextCallback hint = {error_context_stack, hint_at_arguments,
								 unconstify(char *, names->prefix)};
	ColumnPair pair;

	edge_table_lock(table);
	error_context_stack = &hint;
	pair = names->source != NULL ? columns_named(table, names->source, names->target)
								 : columns_find(table);
	error_context_stack = hint.previous;
	columns_require_select(pair);
	return columns_describe(pair);
}
