/*
 * component_queries.h
 *		The queries of Chang et al. 2015 that the hierarchy answers, and whole-graph listings.
 *
 * Query nodes are distinct, and each has an edge.  Ties are broken by ids, never by node numbers,
 * so a maintained index answers as a fresh build does.
 */
#ifndef SMCS_COMPONENT_QUERIES_H
#define SMCS_COMPONENT_QUERIES_H

#include "index/graph_index.h"

/*
 * The first of a component and its ancestors with at least min_size nodes, or NO_COMPONENT.  From
 * the SMCC this gives SMCC_L (section 4.5), in a step for each ancestor.
 */
extern int32 component_of_size(GraphIndex *index, int32 component, int32 min_size);

/*
 * The subset-SMCC (section 7): the best connected component with at least min_query_nodes of the
 * query nodes and min_size nodes in all, or NO_COMPONENT.  Of several it takes the largest, and
 * then the one that holds the smallest query id.  O(t log t) for t query nodes and components
 * above them.
 */
extern int32 subset_component(GraphIndex *index, NodeList query, int32 min_query_nodes,
							  int32 min_size);

/*
 * The SMCC-cover (section 7): at most `parts` disjoint components that cover the query with the
 * highest minimum connectivity.  They are the fewest that reach it, each the deepest for its own
 * query nodes, in order of their smallest query id.  Returns their number, or 0 if there is no
 * cover.  `components` has room for query.count.  O(t log t) as above.
 */
extern int32 cover_components(GraphIndex *index, NodeList query, int32 parts, int32 *components);

/*
 * By component, a number from 1 that depends only on the graph and its ids; 0 for one not in use.
 * The order is by connectivity and then by smallest id, so parents come before their children.
 * O(nodes + components log components).
 */
extern int32 *canonical_component_numbers(GraphIndex *index);

/* A visitor may call graph_index_key. */
typedef void (*EdgeVisitor)(void *context, int32 u, int32 v, int32 connectivity);

/* The connectivity graph: each edge once, with sc(u, v).  O(edges log nodes) at worst. */
extern void visit_connectivity_edges(GraphIndex *index, EdgeVisitor visit, void *context);

/* A maximum spanning forest of the connectivity graph, in the same time and O(nodes) memory. */
extern void visit_spanning_forest(GraphIndex *index, EdgeVisitor visit, void *context);

#endif
