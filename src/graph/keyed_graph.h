/*
 * keyed_graph.h
 *		A simple graph with its ids, and the rows behind each edge.
 */
#ifndef SMCS_KEYED_GRAPH_H
#define SMCS_KEYED_GRAPH_H

#include "graph/node_key.h"
#include "graph/spooled_graph.h"

/*
 * Ids by node number.  For integers, a node's value is its id.  For strings it is the offset in
 * `bytes` of an unaligned int32 length, which the string follows; they are in the nodes' order.
 */
typedef struct SpooledKeys
{
	NodeKind kind;
	Spool *values; /* int64 */
	Spool *bytes;
} SpooledKeys;

typedef struct EdgeRows
{
	int32 u; /* below v */
	int32 v;
	uint32 rows;
} EdgeRows;

typedef struct KeyedGraph
{
	SpooledGraph graph;
	SpooledKeys keys;
	Spool *row_counts;   /* in the order of the edges, as put_row_count writes them */
	uint32 usual_rows;   /* the most common count; at least 1 */
	int64 unusual_count; /* edges with another */
} KeyedGraph;

/* A count is one byte, or else a zero byte and then four. */
static inline void
put_row_count(SpoolWriter *writer, uint32 rows)
{
	uint8 small = rows <= PG_UINT8_MAX ? rows : 0;

	spool_put(writer, &small, sizeof(small));
	if (small == 0)
		spool_put(writer, &rows, sizeof(rows));
}

static inline uint32
get_row_count(SpoolReader *reader)
{
	uint8 small;
	uint32 rows;

	spool_get(reader, &small, sizeof(small));
	if (small != 0)
		return small;
	spool_get(reader, &rows, sizeof(rows));
	return rows;
}

#endif
