/*
 * shrink_by_flow.h
 *		Shrinks a k-edge-connected set to a minimal one where degrees alone can't tell how.
 */
#ifndef SMCS_SHRINK_BY_FLOW_H
#define SMCS_SHRINK_BY_FLOW_H

#include "minimal/search.h"

/* The first `favored` nodes are the last to go.  False if the budget is spent first. */
extern bool shrink_by_flow(Search *search, IntList *set, int32 favored);

#endif
