/*
 * bridges.h
 *		The 2-edge-connected components.
 */
#ifndef SMCS_BRIDGES_H
#define SMCS_BRIDGES_H

#include "graph/graph.h"

/* kecc_label for k = 2, in O(m log n) time at worst. */
extern void label_between_bridges(const Graph *graph, int32 *label);

#endif
