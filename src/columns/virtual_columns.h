/*
 * virtual_columns.h
 *		Generated columns that are computed when they are read, as PostgreSQL 18 has them.
 */
#ifndef SMCS_VIRTUAL_COLUMNS_H
#define SMCS_VIRTUAL_COLUMNS_H

#include "graph/runtime.h"

#include "access/attnum.h"
#include "nodes/nodes.h"

/* False also if there is no such column. */
extern bool column_is_virtual(Oid table, AttrNumber column);

/* How it is computed from the table's other columns.  Fails if it is dropped meanwhile. */
extern Node *column_expression(Oid table, AttrNumber column);

#endif
