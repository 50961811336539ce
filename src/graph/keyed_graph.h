/*
 * keyed_graph.h
 *		A simple graph with its ids, and the rows behind each edge.
 */
#ifndef SMCS_KEYED_GRAPH_H
#define SMCS_KEYED_GRAPH_H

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

#endif
