/*
 * call.h
 *		What SQL entry points share: arguments and privileges in, rows out.
 *
 * An entry point is written as a function of a Call.  It runs in a memory context of its own,
 * which goes when it returns, so nothing needs freeing.  Its first argument is the edge table.
 */
#ifndef SMCS_CALL_H
#define SMCS_CALL_H

#include "columns/columns.h"
#include "index/graph_index.h"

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

/* The internal tables are written without the executor, which would make these checks. */
extern void require_writable(const char *function);

/* Says why there is no answer, unless this statement has said so before. */
extern void call_no_answer(const Call *call, const char *format, ...) pg_attribute_printf(2, 3);

/* An id as a value of the result, good until the next call_emit. */
extern Datum call_id(const Call *call, NodeKey key);
extern Datum call_node(const Call *call, int32 node);

/* `nulls` may be NULL if there are none. */
extern void call_emit(Call *call, Datum *values, bool *nulls);

/*
 * Emits an edge's ids, the bytewise or numerically lower first, and a third column if there is one.
 */
extern void call_emit_edge(Call *call, int32 u, int32 v, Datum third);

/* The result of a function that returns no set: an integer, or a varlena, which is copied. */
extern void call_return_integer(Call *call, int32 value);
extern void call_return_varlena(Call *call, Datum value);

/* The positions in `nodes` in the order in which ORDER BY puts their ids. */
extern int32 *call_order_by_id(const Call *call, NodeList nodes);

#endif
