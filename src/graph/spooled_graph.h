/*
 * spooled_graph.h
 *		A simple graph that need not fit in memory, read in passes over all its edges.
 */
#ifndef SMCS_SPOOLED_GRAPH_H
#define SMCS_SPOOLED_GRAPH_H

#include "graph/graph.h"
#include "graph/spool.h"

/*
 * Each edge is listed once, at its lower end, and edges ascend.  A list is the complement of its
 * node, followed by the higher neighbours.  Nodes without any have no list.
 */
typedef struct SpooledGraph
{
	Spill *spill;
	int32 node_count;
	int64 edge_count;
	Spool *lists;   /* int32 */
	Spool *degrees; /* int32 by node */

	/* NULL, or else all whole lists, which someone has loaded and had room to keep */
	Spool *whole_lists;
} SpooledGraph;

#define EDGE_BATCH (SPOOL_BUFFER_BYTES / (int32) sizeof(int32))

/* Gives the edges in order, a batch at a time, each with u below v. */
typedef struct EdgeReader
{
	Spool *lists;
	int64 offset;
	int32 node; /* of the list in hand */
	int32 count;
	Edge edges[EDGE_BATCH];
	int32 words[EDGE_BATCH];
} EdgeReader;

/* End it with smcs_free. */
extern EdgeReader *edge_reader_begin(Spool *lists);

/* Sets `edges` and `count`.  False at the end. */
extern bool edge_reader_next(EdgeReader *reader);

/* A cursor for a node whose list is not wanted, and for one that is to be in no list either. */
#define CURSOR_SKIP (-1)
#define CURSOR_GONE (-2)

/*
 * Writes nodes' whole lists, ascending, in one pass.  A node's list goes into `lists` from its
 * cursor on, which is left at the list's end.
 */
extern void spooled_graph_load(const SpooledGraph *graph, int64 *cursors, int32 *lists);

/*
 * What a build needs.  All its arrays by node fit in `likely`, with the searches among so many
 * nodes and edges.  In `enough` any graph of this size fits.
 */
extern MemoryAdvice build_memory_advice(int64 nodes, int64 edges, int64 searched_nodes,
										int64 searched_edges);

#endif
