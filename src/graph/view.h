/*
 * view.h
 *		A simple undirected graph that is read one neighbour list at a time.
 *
 * Searches read through a view, so they work alike on stored pages and on arrays.  Reading a list
 * may fetch pages and copies it.  node_limit may be far above the number of nodes that a search
 * meets, so a local search keeps its state in hash tables, not in arrays of that length.
 */
#ifndef SMCS_VIEW_H
#define SMCS_VIEW_H

#include "graph/graph.h"

typedef struct GraphView GraphView;

struct GraphView
{
	int32 node_count; /* nodes in the view */
	int32 node_limit; /* their numbers are below this */

	/* A node's neighbours in the view, ascending; good until the next call on this view. */
	NodeList (*neighbors)(GraphView *view, int32 node);

	/* Likewise, but it may stop once it has more than `count`.  NULL if that would save nothing. */
	NodeList (*first_neighbors)(GraphView *view, int32 node, int32 count);

	/* The node's degree in the whole graph: an upper bound that reads no list. */
	int32 (*degree)(GraphView *view, int32 node);

	/* Writes the view's node_count nodes, in any order. */
	void (*list_nodes)(GraphView *view, int32 *nodes);
};

/* The start of a node's list: all that is below `bound`, and more than `count` if it has them. */
extern NodeList view_neighbors_to(GraphView *view, int32 node, int32 count, int32 bound);

/* A view of all of a simple graph whose lists are sorted. */
extern GraphView *graph_view(const Graph *graph);

#endif
