/*
 * options.h
 *		What a search for a minimal answer is asked for.
 */
#ifndef SMCS_MINIMAL_OPTIONS_H
#define SMCS_MINIMAL_OPTIONS_H

#include "graph/graph.h"

#define MAX_EFFORT 10

/* The least size of an answer where there is none. */
#define NO_ANSWER_SIZE PG_INT32_MAX

/* As a limit on the size of a set. */
#define NO_BOUND PG_INT32_MAX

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

#endif
