/*
 * branchings.h
 *		Grows k trees from a group at once, no two of which use an edge in the same direction.
 */
#ifndef SMCS_BRANCHINGS_H
#define SMCS_BRANCHINGS_H

#include "connectivity/cutter.h"

/* The trees that have reached a node, a bit for each. */
typedef uint16 Colors;

static inline Colors
all_colors(int32 k)
{
	return (Colors) ((1U << k) - 1);
}

/*
 * Returns the colors by node, or NULL if few nodes got them all.  A node that did has k
 * edge-disjoint paths from the group, through nodes that have a color.  Nothing follows for any
 * other node.
 */
extern Colors *grow_branchings(const Cutter *cutter);

#endif
