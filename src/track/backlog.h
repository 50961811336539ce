/*
 * backlog.h
 *		Bringing a connection's graph up to its snapshot, with heavy work done once for all.
 */
#ifndef SMCS_BACKLOG_H
#define SMCS_BACKLOG_H

#include "store/cache.h"
#include "track/health.h"

/* Reading so many rows is slow enough to be told, to take turns for, and to be refreshed for. */
#define LARGE_TABLE_ROWS 100000

/* Whether each connection may as well apply so little by itself. */
extern bool backlog_is_small(const LogDelta *delta);

/*
 * Takes a checked-out graph of a valid live index and its delta under the active snapshot.  Returns
 * it or another one, checked out and at that snapshot; NULL if the log doesn't fit the index.
 */
extern CachedGraph *backlog_pass(FunctionCallInfo fcinfo, const IndexState *state,
								 CachedGraph *graph, LogDelta delta);

/* Gives those who wait for a maintainer's claim the graph that it has made of a head's whole log.
 */
extern void backlog_hand_over(Hold *claim, const IndexHead *head, GraphIndex *index,
							  const LogDelta *log);

#endif
