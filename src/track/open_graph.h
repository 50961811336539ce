/*
 * open_graph.h
 *		The graph that a query sees.
 */
#ifndef SMCS_OPEN_GRAPH_H
#define SMCS_OPEN_GRAPH_H

#include "store/head.h"

#include "fmgr.h"

/* Called once the columns are known and the caller may read them, before any costly work. */
typedef void (*ColumnCheck)(void *context, const EdgeColumns *columns);

/*
 * The graph of the rows that the current role sees in the table under the active snapshot: from
 * its index if that can be trusted, else from the table.  Checks privileges and writes nothing.
 *
 * The result is good until another graph is opened, which any SQL may do.  The current memory
 * context must be the call's own.
 */
extern GraphIndex *open_graph(FunctionCallInfo fcinfo, Oid table, ColumnCheck check, void *context);

#endif
