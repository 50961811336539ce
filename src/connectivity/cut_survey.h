/*
 * cut_survey.h
 *		Finds where a graph that is nearly k-edge-connected falls short.
 */
#ifndef SMCS_CUT_SURVEY_H
#define SMCS_CUT_SURVEY_H

#include "graph/graph.h"

/*
 * Sets behind[node] for the nodes on the smaller sides of some cuts of fewer than k edges.  Returns
 * how many, which is 0 exactly if the graph is k-edge-connected, but stops when that passes
 * `limit`. The limit is below half of the nodes, and every degree is at least k.
 */
extern int32 survey_cuts(const Graph *graph, int32 k, int32 limit, bool *behind);

#endif
