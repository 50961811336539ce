/*
 * reshape.h
 *		The steps by which the stored hierarchy changes.
 */
#ifndef SMCS_RESHAPE_H
#define SMCS_RESHAPE_H

#include "index/format.h"
#include "update/work.h"

/* A node's number, or the complement of a component's. */
typedef int32 Part;

#define COMPONENT_PART(component) (~(component))
#define PART_COMPONENT(part) (~(part))
#define IS_NODE(part) ((part) >= 0)

extern int32 tree_create(GraphIndex *index, int32 connectivity);
extern void tree_set_connectivity(GraphIndex *index, int32 component, int32 connectivity);
extern void tree_attach(GraphIndex *index, Part part, int32 component);
extern void tree_grow(GraphIndex *index, int32 component, Part part);
extern void tree_shrink(GraphIndex *index, int32 component, Part part);
extern int32 tree_choose_heir(GraphIndex *index, int32 one, int32 other);
extern void tree_dissolve(GraphIndex *index, int32 component, int32 heir, int64 *budget);
extern int32 part_size(GraphIndex *index, Part part);
extern NodeRange part_solid(GraphIndex *index, Part part);

/* An index without ranks has all its units unranked, and ignores a new rank. */
static inline int32
part_rank(GraphIndex *index, Part part)
{
	if (!index->has_ranks)
		return UNRANKED;
	return IS_NODE(part) ? read_node_rank(index, part)
						 : read_component_rank(index, PART_COMPONENT(part));
}

extern void set_part_rank(GraphIndex *index, Part part, int32 rank);

#endif
