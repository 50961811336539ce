/*
 * shrink_by_degree.h
 *		Finds a minimal answer inside a set of nodes.
 */
#ifndef SMCS_SHRINK_BY_DEGREE_H
#define SMCS_SHRINK_BY_DEGREE_H

#include "minimal/search.h"

/*
 * Replaces the set with a minimal k-edge-connected subset that holds the query nodes.  If there is
 * none, or the budget is spent before it is found, returns false and leaves the set of no use.  The
 * first `favored` nodes are the last to go.
 */
extern bool shrink_by_degree(Search *search, IntList *set, int32 favored);

#endif
