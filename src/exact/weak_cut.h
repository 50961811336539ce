/*
 * weak_cut.h
 *		Finds small cuts in a graph whose nodes are present only in part.
 *
 * A node has a share between 0 and 1.  An edge can carry the smaller share of its ends, and a node
 * k times its own.  So a cut may take nodes as well as edges.
 */
#ifndef SMCS_WEAK_CUT_H
#define SMCS_WEAK_CUT_H

#include "exact/budget.h"
#include "graph/int_list.h"

typedef struct ShareNetwork ShareNetwork;

extern ShareNetwork *share_network_create(const Graph *graph, const double *shares, int32 k,
										  Budget *budget);
extern void share_network_free(ShareNetwork *network);

/*
 * Looks for a cut below `demand` between a node and the sinks, which are marked by node.  If there
 * is one, sets `side` to the nodes before the nearest, `severed` to those in it, and returns true.
 */
extern bool find_weak_cut(ShareNetwork *network, int32 source, const bool *is_sink, double demand,
						  IntList *side, IntList *severed);

#endif
