/*
 * open_graph.h
 *		The graph that a query sees.
 */
#ifndef SMCS_OPEN_GRAPH_H
#define SMCS_OPEN_GRAPH_H

#include "source/scan.h"

#include "fmgr.h"

/*
 * The graph of the rows that the current role sees in the table under the active snapshot: from
 * its index if that can be trusted, else from the table.  Checks privileges and writes nothing.
 *
 * The result is good until another graph is opened, which any SQL may do.  The current memory
 * context must be the call's own.
 */
extern GraphIndex *open_graph(FunctionCallInfo fcinfo, Oid table, ColumnCheck check, void *context);

/* The same for the rows of a query, which is run once for each text and statement. */
extern GraphIndex *open_query_graph(FunctionCallInfo fcinfo, const char *sql, ColumnCheck check,
									void *context);

#endif
