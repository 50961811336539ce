/*
 * options.h
 *		What a caller may ask of a community.
 */
#ifndef SMCS_COMMUNITY_OPTIONS_H
#define SMCS_COMMUNITY_OPTIONS_H

#include "graph/graph.h"

#define HALF_SMALL_SIZE 20.0

typedef struct CommunityOptions
{
	int32 min_size; /* 0 for any */
	int32 max_size; /* 0 for any */
	int32 k;        /* the least connectivity; at least 1 */
	NodeList avoid; /* distinct, ascending, and none a query node */
} CommunityOptions;

/*
 * 1 with no min_size, and towards 0 as that grows.  What tells small groups apart is chance in a
 * large one, and a caller who names a scale needs no guess at it.
 */
static inline double
small_scale(const CommunityOptions *options)
{
	return 1 / (1 + options->min_size / HALF_SMALL_SIZE);
}

static inline bool
is_too_large(const CommunityOptions *options, int32 size)
{
	return options->max_size > 0 && size > options->max_size;
}

#endif
