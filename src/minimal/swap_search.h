/*
 * swap_search.h
 *		Looks for a smaller set with all degrees at least k, by swapping nodes in and out.
 */
#ifndef SMCS_SWAP_SEARCH_H
#define SMCS_SWAP_SEARCH_H

#include "minimal/member_set.h"

/*
 * Starts from the members and goes on for about `work` steps.  The query nodes stay.  Sets `found`
 * to the smallest set seen with no short member and fewer than `size` nodes, if any.  It need not
 * be k-edge-connected.
 */
extern bool swap_down(MemberSet *member_set, int32 size, int64 work, IntList *found);

#endif
