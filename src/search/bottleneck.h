/*
 * bottleneck.h
 *		Finds at once many nodes without which two others can't be k-edge-connected.
 *
 * The network's present nodes are k-edge-connected.  Both functions reset it, and append what they
 * find to `found`, perhaps more than once.
 */
#ifndef SMCS_BOTTLENECK_H
#define SMCS_BOTTLENECK_H

#include "search/flow.h"
#include "search/vicinity.h"

/* The nodes that lie on every path from `root` to some node that is `wanted`. */
extern void find_cut_nodes(Network *network, int32 root, const bool *wanted, NodeSet *found);

/* The ends of the edges in all cuts of exactly k edges between two different nodes. */
extern void find_tight_cuts(Network *network, int32 source, int32 sink, NodeSet *found);

#endif
