/*
 * order.h
 *		Keeps the ranks of a component's units true (index/format.h) as edges come between them.
 */
#ifndef SMCS_ORDER_H
#define SMCS_ORDER_H

#include "update/region.h"

/*
 * replay.c.  Ranks the open region's units again after it has gained an edge between `ends`, or, if
 * those are one unit, after that has been given a rank that may be too low.  Returns NULL.  But if
 * it comes across a (k + 1)-edge-connected set with two ends, it leaves all ranks as they were, and
 * returns labels that show the set.  A larger one may hold it.
 */
extern int32 *order_replay(Region *region, const int32 *ends);

/* The same for many edges between nodes, where no better connected set can have arisen. */
extern void order_replay_edges(Region *region, const Edge *edges, int32 count);

/*
 * unranked.c.  Follows a replay that returned NULL.  Returns labels that show the largest
 * (k + 1)-edge-connected set with both ends, or NULL if there is none.
 */
extern int32 *order_search_unranked(Region *region, const int32 *ends);

/*
 * reorder.c.  After a reshaping, each part that has become a unit of a component gets order_enter,
 * and each edge that has come between its units gets order_note_edge.  `inherited` is the rank
 * under which the part's other edges were counted, or UNRANKED if it has none.  order_restore then
 * opens the region on that component, unless it is NO_COMPONENT, and makes its ranks and the edges'
 * levels true.
 */
extern void order_enter(GraphIndex *index, Part part, int32 inherited);
extern void order_note_edge(Region *region, Edge edge);
extern void order_restore(Region *region, int32 component);

/*
 * In place of order_restore, if the open component has lost one in connectivity because all its
 * units but the survivor were removed singly.  Each had fewer than k edges left, so that is an
 * order.
 */
extern void order_follow_removals(Region *region, Part survivor);

#endif
