/*
 * small_cuts.h
 *		Finds what falls away from a k-edge-connected component that has lost edges.
 */
#ifndef SMCS_SMALL_CUTS_H
#define SMCS_SMALL_CUTS_H

#include "update/region.h"

typedef struct Remainder
{
	int32 survivor;   /* one of the units that are left; NO_UNIT once the budget is spent */
	bool lost_pieces; /* some removed units may be k-edge-connected to each other */
} Remainder;

/*
 * Removes units, and lists them in the region, until the rest are k-edge-connected.  No
 * k-edge-connected set has units of both kinds, and the removed ones are all expanded.  A trial
 * gives up, as if the budget were spent, as soon as it falls behind the pace at which the budget
 * would suffice in an expander.
 */
extern Remainder remove_small_cuts(Region *region, const Edge *lost, int32 count, bool is_trial);

#endif
