/*
 * rebuild.h
 *		Storing a new index from a relation's rows, with the triggers that it needs.
 */
#ifndef SMCS_REBUILD_H
#define SMCS_REBUILD_H

#include "track/health.h"

typedef struct BuildResult
{
	EdgeColumns columns;
	GraphIndex *index; /* in the caller's memory */
	IndexSummary summary;
	int64 skipped_rows;
} BuildResult;

/*
 * Within a maintainer's turn.  `old` is NULL if the table has no index, and `is_build` false for a
 * refresh.  Sets `state` to the new index's.
 */
extern BuildResult rebuild(const Definition *definition, Shape shape, const IndexState *old,
						   bool is_build, IndexState *state);

/* Stores a new head and starts its log.  The pages are written. */
extern void finish_version(IndexHead *head, GraphIndex *index, int32 max_memory);

#endif
