/*
 * discover.h
 *		Joining nodes in a graph that can only be read one neighbour list at a time.
 */
#ifndef SMCS_DISCOVER_H
#define SMCS_DISCOVER_H

#include "graph/neighbor_source.h"

typedef enum DiscoverStrategy
{
	DISCOVER_BALANCED,
	DISCOVER_UNBALANCED,
	DISCOVER_BFS,
	DISCOVER_RANDOM
} DiscoverStrategy;

typedef enum DiscoverRank
{
	RANK_BY_DEGREE,
	RANK_BY_PRE_DEGREE,
	RANK_BY_ID,
	RANK_BY_RANDOM
} DiscoverRank;

typedef struct DiscoverOptions
{
	DiscoverStrategy strategy;
	DiscoverRank rank_by; /* for the balanced and the unbalanced strategy */
	int32 max_lookups;
	int32 seed;
} DiscoverOptions;

typedef enum DiscoverOutcome
{
	DISCOVER_JOINED,
	DISCOVER_UNREACHABLE,
	DISCOVER_BUDGET_SPENT
} DiscoverOutcome;

typedef struct Discovery
{
	DiscoverOutcome outcome;
	int32 lookups;
	NodeKey cut_off;  /* if unreachable: a query node all of whose component was seen */
	bool is_isolated; /* that node has no edge */
	int32 size;       /* of the tree; 0 unless joined */
	NodeKey *nodes;
	int32 *parents; /* positions in `nodes`; -1 for the root, which is the least query node */
	bool *is_query;
} Discovery;

/*
 * Local-view minimum subgraph detection (Li and Das, Online Social Networks and Media 16, 2020).
 *
 * Looks up the query nodes, at least one, and then other nodes, each at most once, until the edges
 * seen join them all.  The answer is a Steiner tree of those edges.  It does not depend on the
 * order of the query nodes or of the lists.  O(s log^2 s) time for s list entries seen.
 */
extern Discovery discover_tree(NeighborSource *source, const NodeKey *query, int32 query_count,
							   const DiscoverOptions *options);

#endif
