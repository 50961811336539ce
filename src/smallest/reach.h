/*
 * reach.h
 *		Rules out query nodes that are too far apart, without finding the paths between them.
 */
#ifndef SMCS_REACH_H
#define SMCS_REACH_H

#include "graph/view.h"

/*
 * True only if some query node is more than `distance` edges from the first.  False also if that is
 * so but they are quickly joined, or if it isn't quickly seen.
 */
extern bool is_beyond_reach(GraphView *view, NodeList query, int32 distance);

#endif
