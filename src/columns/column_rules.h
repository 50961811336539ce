/*
 * column_rules.h
 *		Finding the two columns of an edge table when nobody has named them.
 */
#ifndef SMCS_COLUMN_RULES_H
#define SMCS_COLUMN_RULES_H

#include "columns/columns.h"

#include "access/tupdesc.h"

/* For a locked table.  Fails, showing the call to make, unless one pair is the likeliest. */
extern ColumnPair columns_by_rule(Oid table);

/* Whether the same rules prefer another pair to a row's first two columns.  If so, sets `ends`. */
extern bool columns_pair_behind(TupleDesc row, AttrNumber *ends);

#endif
