/*
 * shape.h
 *		What the catalogs say about an edge table now, as far as an index depends on it.
 */
#ifndef SMCS_SHAPE_H
#define SMCS_SHAPE_H

#include "store/head.h"
#include "views/dependencies.h"

typedef struct Shape
{
	Dependencies dependencies;
	bool is_view;

	/* Why triggers can't follow it, or NULL */
	const char *obstacle;
	bool is_doubted;    /* the only one is that its values may not be the same for all */
	const char *remedy; /* for that, if there is a particular one */

	/* If they can, what a live index has */
	Members members;
	bool has_unlogged;
	uint64 branches; /* a view's Branches.fingerprint */

	/* An index is valid while the one of these that it was built with stays the same. */
	uint64 tracked_fingerprint; /* 0 unless every member's triggers work */
	uint64 snapshot_fingerprint;
	uint64 format_1_snapshot_fingerprint;
} Shape;

/*
 * The caller has locked the table, and its columns exist.  Locks all that lies beneath.  The result
 * is the caller's own.
 */
extern Shape shape_of(ColumnPair pair);

#endif
