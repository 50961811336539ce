/*
 * keyed_edges.h
 *		A growing list of edges whose nodes can be found by id at any time.
 */
#ifndef SMCS_KEYED_EDGES_H
#define SMCS_KEYED_EDGES_H

#include "graph/graph.h"
#include "graph/node_key.h"

/* Nodes are numbered in the order in which they were met.  Edges keep direction and repeats. */
typedef struct KeyedEdges
{
	struct key_table_hash *numbers;
	NodeKey *keys;
	int32 node_count;
	int32 node_room;
	Edge *edges;
	int64 edge_count;
	int64 edge_room;
} KeyedEdges;

extern NodeKey node_key_copy(NodeKey key);

extern KeyedEdges keyed_edges_create(void);

/* A node's number.  A new node gets the next, and its string is copied. */
extern int32 keyed_edges_number(KeyedEdges *list, NodeKey key);

/* NO_NODE for an id that has no number. */
extern int32 keyed_edges_find(const KeyedEdges *list, NodeKey key);

extern void keyed_edges_add(KeyedEdges *list, int32 u, int32 v);

/* The edges, none a self-loop, as a simple graph with sorted lists. */
extern Graph keyed_edges_graph(const KeyedEdges *list);

#endif
