/*
 * bottleneck.h
 *		Finds at once many nodes without which two others can't be k-edge-connected.
 *
 * The network's present nodes are k-edge-connected.  Both functions reset it, and append what they
 * find to `found`, perhaps more than once.
 */
#ifndef SMCS_BOTTLENECK_H
#define SMCS_BOTTLENECK_H

#include "connectivity/local_flow.h"
#include "graph/int_list.h"

/* The nodes that lie on every path from `root` to some node that is `wanted`. */
extern void find_cut_nodes(Network *network, int32 root, const bool *wanted, IntList *found);

/* Nodes, as a rule all, whose loss leaves fewer than k edge-disjoint paths between two others. */
extern void find_vital_nodes(Network *network, int32 source, int32 sink, IntList *found);

#endif
