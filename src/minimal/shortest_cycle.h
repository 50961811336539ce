/*
 * shortest_cycle.h
 *		A shortest cycle through a node, which is a smallest 2-edge-connected group around it.
 */
#ifndef SMCS_SHORTEST_CYCLE_H
#define SMCS_SHORTEST_CYCLE_H

#include "exact/vicinity.h"

/* Sets `cycle` to the view's nodes, the query node first.  False if all have over `longest`. */
extern bool shortest_cycle(Vicinity *vicinity, int32 longest, IntList *cycle);

#endif
