/*
 * collector.h
 *		Turns rows of two node ids into a simple graph that doesn't depend on their order.
 */
#ifndef SMCS_COLLECTOR_H
#define SMCS_COLLECTOR_H

#include "graph/graph.h"
#include "graph/node_key.h"

/*
 * Ids by node number.  For integers, values[node] is the id.  For strings it is the offset in
 * `bytes` of an unaligned int32 length, which the string follows.
 */
typedef struct KeyTable
{
	NodeKind kind;
	int64 *values;
	char *bytes;
	int64 byte_count;
} KeyTable;

typedef struct EdgeRows
{
	int32 u; /* below v */
	int32 v;
	uint32 rows;
} EdgeRows;

/* A simple graph, its ids, and how many rows stand behind each edge. */
typedef struct KeyedGraph
{
	Graph graph;
	KeyTable keys;
	uint32 usual_rows; /* for each edge not in `unusual`; at least 1 */
	EdgeRows *unusual;
	int64 unusual_count;
} KeyedGraph;

typedef struct Collector Collector;

extern Collector *collector_create(NodeKind kind);

/* Adds a row whose two ends differ.  Strings are copied. */
extern void collector_add(Collector *collector, const NodeKey *source, const NodeKey *target);

/* Frees the collector.  The same rows in any order and direction give the same result. */
extern KeyedGraph collector_finish(Collector *collector);

#endif
