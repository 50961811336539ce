/*
 * shortest_cycle.h
 *		A shortest cycle through a node, which is a smallest 2-edge-connected group around it.
 */
#ifndef SMCS_SHORTEST_CYCLE_H
#define SMCS_SHORTEST_CYCLE_H

#include "exact/vicinity.h"

/*
 * Sets `cycle` to its nodes, in the view's numbers and from the one query node on.  False if every
 * cycle has more than `longest`.
 */
extern bool shortest_cycle(Vicinity *vicinity, int32 longest, IntList *cycle);

#endif
