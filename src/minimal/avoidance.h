/*
 * avoidance.h
 *		The connectivity that the query nodes keep without some avoided nodes.
 */
#ifndef SMCS_AVOIDANCE_H
#define SMCS_AVOIDANCE_H

#include "exact/budget.h"
#include "index/graph_index.h"

/* Up to `high`, which `component` has.  It is exact, so it may spend more than the budget has. */
extern int32 connectivity_without(GraphIndex *index, int32 component, int32 high, NodeList query,
								  NodeList avoid, Budget *budget);

#endif
