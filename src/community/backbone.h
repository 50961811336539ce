/*
 * backbone.h
 *		A small group of a given connectivity around the query nodes, however far it must reach.
 */
#ifndef SMCS_BACKBONE_H
#define SMCS_BACKBONE_H

#include "community/growth.h"

/* Slots in and out.  None only if there is no such group.  For k = 1 a lone node is its own. */
extern IntList find_backbone(Area *area, NodeList query, int32 k, GrowthRules rules);

#endif
