/*
 * scan.h
 *		Reading an edge table through SPI, as the current role and under the active snapshot.
 *
 * A scan can run users' code, and so other smcs calls: hold no open graph across one.
 */
#ifndef SMCS_SCAN_H
#define SMCS_SCAN_H

#include "index/graph_index.h"
#include "source/columns.h"

typedef struct ScanCounts
{
	int64 rows;
	int64 skipped; /* self-loops and rows with a NULL end */
} ScanCounts;

/* Runs in the memory context of the scan's caller.  The keys are good until it returns. */
typedef void (*RowVisitor)(void *context, const NodeKey *source, const NodeKey *target);

/* Visits each row that isn't skipped. */
extern ScanCounts scan_edges(const EdgeColumns *columns, RowVisitor visit, void *context);

/* Indexes the table in the current memory context. */
extern GraphIndex *scan_into_index(const EdgeColumns *columns, ScanCounts *counts);

/* The same with the owner's rights, as REFRESH MATERIALIZED VIEW runs a view's code. */
extern GraphIndex *scan_as_owner(const EdgeColumns *columns, ScanCounts *counts);

#endif
