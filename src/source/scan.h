/*
 * scan.h
 *		Reading edges through SPI.
 *
 * A scan can run users' code, and so other smcs calls: hold no open graph across one.
 */
#ifndef SMCS_SCAN_H
#define SMCS_SCAN_H

#include "columns/columns.h"
#include "index/graph_index.h"

typedef struct ScanCounts
{
	int64 rows;
	int64 skipped; /* self-loops and rows with a NULL end */
	uint64
		settings; /* with the owner's rights, the settings_fingerprint that they were read under */
} ScanCounts;

/* Runs in the memory context of the scan's caller.  The keys are good until it returns. */
typedef void (*RowVisitor)(void *context, const NodeKey *source, const NodeKey *target);

/* Called once the columns are known and the caller may read them, before any costly work. */
typedef void (*ColumnCheck)(void *context, const EdgeColumns *columns);

typedef enum ScanMode
{
	/* What a plain SELECT of the current role gives; see stale_snapshot.h. */
	SCAN_AS_CALLER,

	/* The same, but always under the active snapshot, as are the others on a heap. */
	SCAN_AS_READER,

	/*
	 * With the owner's rights, as REFRESH MATERIALIZED VIEW does.  For a live index, a view is read
	 * with the settings under which its writers compute its rows.
	 */
	SCAN_AS_OWNER,
	SCAN_LIVE_VIEW
} ScanMode;

/* Visits each row that isn't skipped, as the caller. */
extern ScanCounts scan_edges(const EdgeColumns *columns, RowVisitor visit, void *context);

/* Indexes the table in the current memory context, and in temporary files that go with that. */
extern GraphIndex *scan_into_index(const EdgeColumns *columns, ScanMode mode, ScanCounts *counts);

/* The index of no rows. */
extern GraphIndex *scan_nothing(const EdgeColumns *columns);

/* Indexes a caller's own query, which runs read-only.  Sets `columns`. */
extern GraphIndex *scan_query(const char *sql, EdgeColumns *columns, ColumnCheck check,
							  void *context);

#endif
