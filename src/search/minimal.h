/*
 * minimal.h
 *		Minimal Steiner maximum-connected subgraphs (Hu et al. 2016).
 */
#ifndef SMCS_MINIMAL_H
#define SMCS_MINIMAL_H

#include "connectivity/gindex.h"

#define MAX_EFFORT 10

typedef enum MinimalAlgorithm
{
	MINIMAL_AUTO,
	MINIMAL_BASIC,
	MINIMAL_ER,
	MINIMAL_ER_I,
	MINIMAL_LOCAL
} MinimalAlgorithm;

typedef struct MinimalOptions
{
	MinimalAlgorithm algorithm;
	int32 effort;     /* 0 to MAX_EFFORT, for MINIMAL_AUTO */
	int32 k;          /* settle for this connectivity; 0 for the highest */
	NodeList avoid;   /* distinct, ascending, and none a query node */
	int32 max_expand; /* 0 for no bound; never with MINIMAL_BASIC */
	double ratio;     /* above 1, or 0 for exact; never with MINIMAL_BASIC or MINIMAL_LOCAL */
	double failure_probability;
	int32 seed;
} MinimalOptions;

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

#endif
