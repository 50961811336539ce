/*
 * paths.h
 *		Looks for k edge-disjoint paths from one unit of a region to a group of others.
 */
#ifndef SMCS_PATHS_H
#define SMCS_PATHS_H

#include "update/region.h"

typedef enum PathOutcome
{
	PATHS_FOUND,  /* and the unit has joined the group */
	PATHS_CUT,    /* paths_cut_side has one side of a cut of fewer than k edges */
	PATHS_GAVE_UP /* the budget fell below its floor */
} PathOutcome;

typedef struct PathSearch PathSearch;

/* Removed units take no part.  */
extern PathSearch *paths_create(Region *region);
extern void paths_free(PathSearch *search);

/* Starts a new group.  That is needed at first, and after any outcome but PATHS_FOUND. */
extern void paths_start_group(PathSearch *search, int32 unit);

/* Gives up once the region's budget is below the floor. */
extern PathOutcome paths_connect(PathSearch *search, int32 unit, int64 budget_floor);

/* Expanded units, good until the next call. */
extern NodeList paths_cut_side(const PathSearch *search);

/* Expands a unit, and sets its degree, if that is cheap. */
extern bool paths_try_expand(PathSearch *search, int32 unit);

#endif
