/*
 * cluster.h
 *		A quick partition of a graph into dense groups.
 */
#ifndef SMCS_CLUSTER_H
#define SMCS_CLUSTER_H

#include "graph/graph.h"

/* Returns each node's cluster, a number below the node count; NULL if every node is alone. */
extern int32 *find_clusters(const Graph *graph);

#endif
