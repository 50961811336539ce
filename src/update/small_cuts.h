/*
 * small_cuts.h
 *		Finds what falls away from a k-edge-connected component that has lost an edge.
 */
#ifndef SMCS_SMALL_CUTS_H
#define SMCS_SMALL_CUTS_H

#include "update/region.h"

extern int32 remove_small_cuts(Region *region, Edge lost);

#endif
