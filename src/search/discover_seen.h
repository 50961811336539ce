/*
 * discover_seen.h
 *		The part of a graph that look-ups have shown so far.
 */
#ifndef SMCS_DISCOVER_SEEN_H
#define SMCS_DISCOVER_SEEN_H

#include "graph/graph.h"
#include "search/discover.h"

/* Nodes are numbered in the order in which they were met. */
typedef struct SeenGraph
{
	struct seen_keys_hash *numbers;
	NodeKey *keys;
	int32 node_count;
	int32 node_room;
	Edge *edges; /* one that was listed at both ends is here twice */
	int64 edge_count;
	int64 edge_room;
} SeenGraph;

/* Sorts by id and drops repeats, of which the highest degree stays. */
extern void neighbor_list_sort(NeighborList *list);
extern void neighbor_list_clear(NeighborList *list);

extern SeenGraph seen_create(void);

/* A node's number.  A new node gets the next, and its string is copied. */
extern int32 seen_number(SeenGraph *seen, NodeKey key);
extern int32 seen_find(const SeenGraph *seen, NodeKey key);
extern void seen_add_edge(SeenGraph *seen, int32 u, int32 v);

/* Fills in a Steiner tree of the first query_count nodes, which are connected. */
extern void seen_tree(const SeenGraph *seen, int32 query_count, Discovery *result);

#endif
