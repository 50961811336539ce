/*
 * ears.h
 *		Closes a tree's bridges with shortest paths, on the way to a 2-edge-connected group.
 */
#ifndef SMCS_EARS_H
#define SMCS_EARS_H

#include "exact/vicinity.h"

/* Adds nodes to a connected set, as a rule until no bridge is left between query nodes. */
extern void add_ears(Vicinity *vicinity, IntList *set);

#endif
