/*
 * shape.h
 *		What the catalogs say about an edge table now, as far as an index depends on it.
 */
#ifndef SMCS_SHAPE_H
#define SMCS_SHAPE_H

#include "store/head.h"

typedef struct Shape
{
	Members members;
	bool trackable; /* every member is a table of this server */
	bool has_unlogged;
	bool is_view;

	/* A view whose rows may depend on who asks, or on a setting. */
	bool varies;

	/* The foreign servers that are reached with the caller's own user mapping. */
	List *servers;

	/* An index is valid while the one of these that it was built with stays the same. */
	uint64 snapshot_fingerprint;
	uint64 tracked_fingerprint; /* 0 unless every member's triggers work */
} Shape;

/* The caller has locked the table, and its columns exist.  The result is the caller's own. */
extern Shape shape_of(ColumnPair pair);

/* Whether the current role reads the same rows from the table as its index was built from. */
extern bool shape_is_same_for_caller(const Shape *shape);

#endif
