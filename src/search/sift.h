/*
 * sift.h
 *		Shrinks a k-edge-connected set to a minimal one where degrees alone can't tell how.
 */
#ifndef SMCS_SIFT_H
#define SMCS_SIFT_H

#include "search/search.h"

/* The first `favored` nodes are the last to go. */
extern void sift(Search *search, NodeSet *set, int32 favored);

#endif
