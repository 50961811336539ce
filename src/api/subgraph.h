/*
 * subgraph.h
 *		The subgraph that a function's argument `nodes` induces.
 */
#ifndef SMCS_SUBGRAPH_H
#define SMCS_SUBGRAPH_H

#include "api/call_graph.h"

typedef struct Subgraph
{
	NodeList nodes;   /* those with an edge somewhere in the table; node i of `graph` is nodes[i] */
	KeyList isolated; /* the other ids */
	Graph graph;
} Subgraph;

/* Opens the table of argument 0 for the ids of argument 1.  False if either is NULL. */
extern bool call_open_nodes(Call *call, NodeList *nodes, KeyList *isolated);
extern bool call_open_subgraph(Call *call, Subgraph *subgraph);

/* The edges, sorted, between positions in `order`, which lists the nodes. */
extern Edge *edges_in_order(const Graph *graph, const int32 *order, int64 *edge_count);

#endif
