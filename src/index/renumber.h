/*
 * renumber.h
 *		Puts nodes and components in hierarchy order.
 */
#ifndef SMCS_RENUMBER_H
#define SMCS_RENUMBER_H

#include "connectivity/decompose.h"
#include "graph/keyed_graph.h"

/*
 * Renumbers a graph with no isolated node, and its hierarchy, in hierarchy order, and sorts the
 * lists.  Components are numbered in preorder, larger siblings first.  Each is a range of nodes:
 * its children's ranges in that order, and then the nodes whose deepest component it is.
 */
extern void renumber_by_hierarchy(KeyedGraph *graph, Hierarchy *hierarchy);

#endif
