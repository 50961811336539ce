/*
 * lookup_query.h
 *		Running a prepared query through SPI, with its rows streamed to a visitor.
 */
#ifndef SMCS_LOOKUP_QUERY_H
#define SMCS_LOOKUP_QUERY_H

#include "graph/runtime.h"

#include "executor/spi.h"

typedef struct LookupQuery LookupQuery;

struct LookupQuery
{
	DestReceiver receiver;

	/* Set these, and then call lookup_prepare. */
	int parameter_count;
	Oid parameter_types[2];
	bool read_only;
	void (*check_columns)(LookupQuery *query, TupleDesc row);

	/* Runs in a context that is reset after each row; switch to `caller` for what should last. */
	void (*visit)(LookupQuery *query, const Datum *values, const bool *nulls);
	void *context;

	MemoryContext caller; /* of lookup_run */
	MemoryContext row_memory;
	SPIPlanPtr plan;
};

/*
 * Connects to SPI and disconnects.  In between, the active snapshot may be renewed.  These and the
 * next two keep the current memory context.
 */
extern void lookup_connect(void);
extern void lookup_disconnect(void);

extern void lookup_prepare(LookupQuery *query, const char *sql, int cursor_options);
extern void lookup_run(LookupQuery *query, const Datum *parameters);

#endif
