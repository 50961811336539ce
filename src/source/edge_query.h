/*
 * edge_query.h
 *		The SELECT that gives the edges: of a relation's two columns, or a caller's own.
 */
#ifndef SMCS_EDGE_QUERY_H
#define SMCS_EDGE_QUERY_H

#include "columns/columns.h"

#include "executor/spi.h"

/* Both need lookup_connect.  The plan's first two columns are the edge. */
extern SPIPlanPtr edge_query_of_table(const EdgeColumns *columns);

/* Fails unless the text is one SELECT that only reads.  The columns have no table. */
extern SPIPlanPtr edge_query_of_text(const char *sql, EdgeColumns *columns);

#endif
