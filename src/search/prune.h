/*
 * prune.h
 *		Finds a minimal answer inside a set of nodes.
 */
#ifndef SMCS_PRUNE_H
#define SMCS_PRUNE_H

#include "search/search.h"

/*
 * Replaces the set with a minimal k-edge-connected subset that holds the query nodes.  If there is
 * none, returns false and leaves the set of no use.  The first `favored` nodes are the last to go.
 */
extern bool prune(Search *search, NodeSet *set, int32 favored);

#endif
