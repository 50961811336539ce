/*
 * query_columns.h
 *		Which two columns of a caller's query hold the edge.
 */
#ifndef SMCS_QUERY_COLUMNS_H
#define SMCS_QUERY_COLUMNS_H

#include "columns/columns.h"

#include "access/tupdesc.h"
#include "nodes/parsenodes.h"

/* Whether the row is in pgRouting's layout.  If so, sets `ends` to its source and target. */
extern bool query_columns_follow_id(TupleDesc row, AttrNumber *ends);

/* For a row of two or more columns.  Fails unless the first two hold ids of one kind. */
extern EdgeColumns query_columns_describe(const Query *query, TupleDesc row);

#endif
