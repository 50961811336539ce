/*
 * call.h
 *		What SQL entry points share: arguments and privileges in, rows out.
 *
 * An entry point is written as a function of a Call.  It runs in a memory context of its own,
 * which goes when it returns, so nothing needs freeing.  Its first argument is the edge table.
 */
#ifndef SMCS_CALL_H
#define SMCS_CALL_H

#include "connectivity/gindex.h"
#include "store/columns.h"

#include "fmgr.h"
#include "utils/tuplestore.h"

typedef struct Call
{
	FunctionCallInfo fcinfo;
	NodeKind kind; /* of the ids in this overload's arguments and result */

	/* Set by call_open */
	EdgeColumns columns;
	GraphIndex *index;

	/* Private */
	const char *ids_argument;
	MemoryContext caller;
	MemoryContext row_memory;
	Tuplestorestate *rows;
	TupleDesc row_type;
	Datum result;
	bool has_result;
} Call;

/* Defines the C function `name`.  It returns the rows that `body` emits, or its result or NULL. */
#define SQL_FUNCTION(name, body)                                                                   \
	PGDLLEXPORT PG_FUNCTION_INFO_V1(name);                                                         \
	Datum name(PG_FUNCTION_ARGS)                                                                   \
	{                                                                                              \
		return call_run(fcinfo, body);                                                             \
	}                                                                                              \
	extern int no_such_variable

extern Datum call_run(FunctionCallInfo fcinfo, void (*body)(Call *));

/* Arguments.  Optional ones take their default when NULL. */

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

/* The graph */

/*
 * Sets call->columns and call->index to the table of argument 0 as the caller sees it.  Run no SQL
 * while the index is needed.
 */
extern void call_open(Call *call);

/* The nodes, ascending, of those ids that have an edge; and the other ids, if asked for. */
extern NodeList call_find_nodes(const Call *call, KeyList ids, KeyList *isolated);

/* The nodes of all the ids, or false after a NOTICE that one is isolated. */
extern bool call_find_query(const Call *call, KeyList ids, NodeList *query);

/* The same, and the deepest component around them; NO_COMPONENT after a NOTICE if there is none. */
extern int32 call_find_component(const Call *call, KeyList ids, NodeList *query);

/* Results */

#define NOT_JOINED "no path joins all the query nodes"

/* Says why there is no answer, unless this statement has said so before. */
extern void call_no_answer(const Call *call, const char *format, ...) pg_attribute_printf(2, 3);

/* An id as a value of the result, good until the next call_emit. */
extern Datum call_id(const Call *call, NodeKey key);
extern Datum call_node(const Call *call, int32 node);

/* `nulls` may be NULL if there are none. */
extern void call_emit(Call *call, Datum *values, bool *nulls);

/* Emits an edge's ids, the bytewise or numerically lower first, and a third column if there is one.
 */
extern void call_emit_edge(Call *call, int32 u, int32 v, Datum third);

/* The result of a function that returns no set: an integer, or a varlena, which is copied. */
extern void call_return_integer(Call *call, int32 value);
extern void call_return_varlena(Call *call, Datum value);

/* The positions in `nodes` in the order in which ORDER BY puts their ids. */
extern int32 *call_order_by_id(const Call *call, NodeList nodes);

#endif
