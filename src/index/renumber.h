/*
 * renumber.h
 *		Puts nodes and components in hierarchy order.
 */
#ifndef SMCS_RENUMBER_H
#define SMCS_RENUMBER_H

#include "connectivity/decompose.h"

/*
 * Renumbers the hierarchy of a graph with no isolated node, and returns each node's new number.
 * Components are numbered in preorder, larger siblings first.  Each is a range of nodes: its
 * children's ranges in that order, and then the nodes whose deepest component it is.
 */
extern int32 *renumber_hierarchy(Hierarchy *hierarchy, int32 node_count);

#endif
