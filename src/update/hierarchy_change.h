/*
 * hierarchy_change.h
 *		Maintaining the hierarchy once the neighbour lists have gained or lost edges.
 */
#ifndef SMCS_HIERARCHY_CHANGE_H
#define SMCS_HIERARCHY_CHANGE_H

#include "update/region.h"

/* The deepest component around two nodes that both have one. */
static inline int32
component_of_edge(GraphIndex *index, Edge edge)
{
	return graph_index_common_component(index, (int32[]){edge.u, edge.v}, 2);
}

/* Moves the edges that have this deepest component to the front, and returns their number. */
extern int32 gather_edges_of(GraphIndex *index, int32 component, Edge *edges, int32 count);

/* Once the region's budget is spent these two stop, their work half done. */
extern void maintain_insertion(Region *region, Edge edge);

/*
 * The edges have one deepest component, and may be reordered.  Returns false, having changed
 * nothing, if finding what falls away from that component would take more work than the allowance,
 * which may be PG_INT64_MAX.
 */
extern bool maintain_deletion(Region *region, Edge *lost, int32 count, int64 allowance);

#endif
