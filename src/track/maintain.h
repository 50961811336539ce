/*
 * maintain.h
 *		Building and refreshing stored indexes, which needs the rights of the table's owner.
 */
#ifndef SMCS_MAINTAIN_H
#define SMCS_MAINTAIN_H

#include "track/rebuild.h"

/* The argument `track`. */
typedef enum TrackRequest
{
	TRACK_UNSAID,
	TRACK_NO,
	TRACK_YES
} TrackRequest;

typedef enum RefreshMode
{
	REFRESH_ALWAYS,
	REFRESH_IF_LIVE, /* only a valid live index */
	REFRESH_IF_DUE   /* and only if its backlog is large enough to slow queries */
} RefreshMode;

typedef enum RefreshAction
{
	REFRESH_NONE,
	REFRESH_INCREMENTAL,
	REFRESH_REBUILD
} RefreshAction;

typedef struct RefreshResult
{
	RefreshAction action;
	int64 changes;
} RefreshResult;

/* The column names are both NULL to keep the index's, or to find them. */
extern BuildResult maintain_build(Oid table, const char *source, const char *target,
								  TrackRequest request);
extern RefreshResult maintain_refresh(Oid table, RefreshMode mode);

/* Whether a restore may add this definition.  Fails if the table is someone else's. */
extern bool maintain_may_define(ColumnPair pair);

#endif
