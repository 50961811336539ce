/*
 * shortest_cycle.h
 *		A shortest cycle through a node, which is a smallest 2-edge-connected group around it.
 */
#ifndef SMCS_SHORTEST_CYCLE_H
#define SMCS_SHORTEST_CYCLE_H

#include "graph/int_list.h"
#include "graph/view.h"

/* Sets `cycle` to its nodes, that node first.  False if every cycle has more than `longest`. */
extern bool shortest_cycle(GraphView *view, int32 node, int32 longest, IntList *cycle);

#endif
