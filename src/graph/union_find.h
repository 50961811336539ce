/*
 * union_find.h
 *		Disjoint sets of nodes, as an array of parents in which a root is its own.
 */
#ifndef SMCS_UNION_FIND_H
#define SMCS_UNION_FIND_H

#include "graph/runtime.h"

static inline void
sets_reset(int32 *parent, int32 count)
{
	for (int32 node = 0; node < count; node++)
		parent[node] = node;
}

/* The root of a node's set.  Halves the path: O(log n) amortized, however sets are linked. */
static inline int32
sets_find(int32 *parent, int32 node)
{
	int32 above = parent[node];

	while (parent[above] != above)
	{
		parent[node] = parent[above];
		node = parent[above];
		above = parent[node];
	}
	return above;
}

/* Joins two nodes' sets under the lower root, and says whether they were apart. */
static inline bool
sets_join(int32 *parent, int32 u, int32 v)
{
	u = sets_find(parent, u);
	v = sets_find(parent, v);
	parent[Max(u, v)] = Min(u, v);
	return u != v;
}

#endif
