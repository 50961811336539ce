/*
 * minimal.h
 *		Minimal Steiner maximum-connected subgraphs (Hu et al. 2016).
 */
#ifndef SMCS_MINIMAL_H
#define SMCS_MINIMAL_H

#include "exact/vicinity.h"
#include "index/graph_index.h"
#include "minimal/options.h"

typedef struct Community
{
	int32 size;     /* 0 if there is no answer */
	int32 *nodes;   /* ascending */
	int32 *degrees; /* inside the answer */

	/*
	 * The edge connectivity of the subgraph that the nodes induce.  With no answer, the most that
	 * the query nodes can have without the avoided ones: 0, or less than the k asked for.
	 */
	int32 connectivity;
} Community;

/* The query nodes are distinct, ascending, and at least one; each has an edge. */
extern Community minimal_search(GraphIndex *index, NodeList query, const MinimalOptions *options);

/* The answer, which this reorders, is at least k-edge-connected, and at most `highest`. */
extern Community make_community(Vicinity *vicinity, IntList *answer, int32 k, int32 highest);

#endif
