/*
 * swap.h
 *		Looks for a smaller set with all degrees at least k, by swapping nodes in and out.
 */
#ifndef SMCS_SWAP_H
#define SMCS_SWAP_H

#include "search/selection.h"

/*
 * Starts from the members and goes on for about `work` steps.  The first `pinned` members, at least
 * the query nodes, stay.  Sets `found` to the smallest set seen with no short member and fewer
 * than `size` nodes, if any.  It need not be k-edge-connected.
 */
extern bool swap_down(Selection *selection, int32 pinned, int32 size, int64 work, NodeSet *found);

#endif
