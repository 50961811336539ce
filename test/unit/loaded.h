/*
 * loaded.h
 *		What a collector has gathered, in plain arrays.
 */
#ifndef SMCS_LOADED_H
#define SMCS_LOADED_H

#include "graph/collector.h"

typedef struct LoadedGraph
{
	Graph graph; /* with sorted lists */
	NodeKind kind;
	int64 *key_values;
	char *key_bytes;
	int64 key_byte_count;
	uint32 *rows; /* by edge, in the order of their lower ends and then their higher ones */
	uint32 usual_rows;
	int64 unusual_count;
} LoadedGraph;

/* Finishes the collector, and frees all else that it made. */
extern LoadedGraph load_collected(Collector *collector);

#endif
