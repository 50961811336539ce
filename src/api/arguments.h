/*
 * arguments.h
 *		Reading and checking the arguments of SQL functions.  Optional ones take their default
 *		when NULL.
 */
#ifndef SMCS_ARGUMENTS_H
#define SMCS_ARGUMENTS_H

#include "api/call.h"

static inline bool
arg_is_null(const Call *call, int position)
{
	return call->fcinfo->args[position].isnull;
}

static inline Datum
arg_datum(const Call *call, int position)
{
	return call->fcinfo->args[position].value;
}

extern int32 arg_integer(const Call *call, int position, const char *name, int32 fallback,
						 int32 low, int32 high);

/* The index in `choices`, which ends with NULL, of a text argument; 0 if it is NULL. */
extern int arg_choice(const Call *call, int position, const char *name, const char *const *choices);

/* The error for an argument that is out of range or at odds with another. */
extern void reject_argument(const char *name, const char *requirement) __attribute__((noreturn));

/* Distinct ids, in ascending order. */
typedef struct KeyList
{
	NodeKey *keys;
	int32 count;
} KeyList;

/*
 * An argument that lists ids, as an array or as text; empty if it is NULL.  Sets call->kind.  The
 * second function rejects an empty array.
 */
extern KeyList arg_ids(Call *call, int position, const char *name);
extern KeyList arg_query_nodes(Call *call, int position);

/* Sets call->kind from an argument node_type. */
extern void arg_node_type(Call *call, int position);

/* Fails, showing the cast, unless the columns hold ids of call->kind. */
extern void call_check_kind(const Call *call, const EdgeColumns *columns);

/* The ids as the columns compare them: without trailing spaces for char(n). */
extern KeyList keys_for_columns(KeyList ids, const EdgeColumns *columns);

#endif
