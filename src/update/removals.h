/*
 * removals.h
 *		Removes many edges from an index, one by one or together, whichever is less work.
 */
#ifndef SMCS_REMOVALS_H
#define SMCS_REMOVALS_H

#include "update/region.h"

/* The edges exist and differ.  Stops, its work half done, once the region's budget is spent. */
extern void remove_edges(Region *region, const Edge *edges, int32 count);

#endif
