/*
 * community.h
 *		The group around some nodes that stands out best from its surroundings.
 */
#ifndef SMCS_COMMUNITY_COMMUNITY_H
#define SMCS_COMMUNITY_COMMUNITY_H

#include "community/options.h"
#include "index/graph_index.h"

typedef struct RankedGroup
{
	int32 size;     /* 0 if none was found */
	int32 *nodes;   /* the query nodes in order of id, then the others, the closest first */
	int32 *degrees; /* inside the group */
	int32 connectivity;

	/*
	 * If none was found: 0 if no group has connectivity k, a bound below min_size on the size of
	 * those that do, or else the size of one that is too large.
	 */
	int32 other_size;
} RankedGroup;

/*
 * The query nodes are distinct and at least one; each has an edge.  The result depends on the graph
 * and its ids alone.  Without max_size, a group is found if there is one.
 */
extern RankedGroup community_search(GraphIndex *index, NodeList query,
									const CommunityOptions *options);

#endif
