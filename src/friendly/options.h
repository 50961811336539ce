/*
 * options.h
 *		What a search for a friendly community is asked for.
 */
#ifndef SMCS_FRIENDLY_OPTIONS_H
#define SMCS_FRIENDLY_OPTIONS_H

#include "graph/runtime.h"

typedef enum FriendlyAlgorithm
{
	FRIENDLY_STEINER_SWAP,
	FRIENDLY_GREEDY,
	FRIENDLY_BASELINE
} FriendlyAlgorithm;

typedef struct FriendlyOptions
{
	FriendlyAlgorithm algorithm;
	double min_density;
	int32 max_size;
	int32 max_iterations;
	int32 seed;
} FriendlyOptions;

#endif
