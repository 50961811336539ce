/*
 * query_component.h
 *		The k-edge-connected component that holds the query nodes within a set of nodes.
 */
#ifndef SMCS_QUERY_COMPONENT_H
#define SMCS_QUERY_COMPONENT_H

#include "exact/vicinity.h"

/*
 * Sets `component` to the maximal k-edge-connected subgraph, among the nodes, that holds the query
 * nodes and at least two nodes, keeping their order.  Returns false, and leaves it alone, if there
 * is none.  The nodes may be `component`'s own.  This is ComputeKECC of Hu et al.
 */
extern bool query_component(Vicinity *vicinity, NodeList nodes, int32 k, IntList *component);

/*
 * If the set has no such subgraph, keeps only its nodes outside its largest k-edge-connected one,
 * and returns true.
 */
extern bool keep_loose(Vicinity *vicinity, int32 k, IntList *set);

/* False if no such subgraph can exist in the whole view, whatever lies outside the nodes. */
extern bool query_component_is_possible(Vicinity *vicinity, NodeList nodes, int32 k);

#endif
