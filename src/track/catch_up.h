/*
 * catch_up.h
 *		Applying rows of the change log to an index in memory.
 */
#ifndef SMCS_CATCH_UP_H
#define SMCS_CATCH_UP_H

#include "store/change_log.h"
#include "update/apply.h"

/* Unless the result is APPLY_DONE, the index is of no more use and the table must be read. */
extern ApplyResult catch_up(GraphIndex *index, Oid table, const LogDelta *delta, Snapshot snapshot);

#endif
