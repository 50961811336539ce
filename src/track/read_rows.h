/*
 * read_rows.h
 *		Reading a relation for its index, without lending its owner's rights to anyone.
 */
#ifndef SMCS_READ_ROWS_H
#define SMCS_READ_ROWS_H

#include "source/scan.h"
#include "track/shape.h"

/* `is_build` is true for smcs_build, and false for a refresh. */
extern GraphIndex *read_rows(const EdgeColumns *columns, const Shape *shape, bool is_live,
							 bool is_build, ScanCounts *counts);

/* Notes that a view's code is about to run as its owner in this connection. */
extern void note_owners_code(const Verdict *verdict);

#endif
