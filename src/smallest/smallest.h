/*
 * smallest.h
 *		The best-connected group of at most some size, then the smallest, with proved bounds.
 */
#ifndef SMCS_SMALLEST_H
#define SMCS_SMALLEST_H

#include "minimal/minimal.h"

typedef struct SmallestOptions
{
	int32 max_size; /* 0 for any */
	int32 k;        /* the connectivity sought; 0 for the highest */
	NodeList avoid; /* distinct, ascending, and none a query node */
	int32 effort;   /* 0 to MAX_EFFORT */
	int32 seed;
} SmallestOptions;

typedef struct Smallest
{
	/* With no answer, its connectivity is one that the query nodes can't pass at any size. */
	Community community;

	/* No group of the connectivity sought, which is 1 with neither k nor an answer, is smaller. */
	int32 size_bound;

	/* No group within max_size has a higher connectivity. */
	int32 connectivity_bound;

	/* With no answer, the size of the smallest group that was found but is too large; or 0. */
	int32 oversize;

	int64 steps; /* of the budget */
} Smallest;

/* The query nodes are distinct, ascending, and at least one; each has an edge. */
extern Smallest smallest_search(GraphIndex *index, NodeList query, const SmallestOptions *options);

#endif
