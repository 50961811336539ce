/*
 * clique.h
 *		The largest clique around the query nodes, by branch and bound.
 */
#ifndef SMCS_CLIQUE_H
#define SMCS_CLIQUE_H

#include "exact/budget.h"
#include "graph/int_list.h"
#include "graph/view.h"

/*
 * Looks for a clique of `least` to `most` nodes that holds the query nodes, which are no more than
 * `most`.  Sets `clique` to the largest that it finds, the query nodes first, or leaves it empty.
 * Returns true if the search was complete, so that there is no larger one in that range.
 */
extern bool find_clique(GraphView *view, NodeList query, int32 least, int32 most, Budget *budget,
						IntList *clique);

#endif
