/*
 * hierarchy_change.h
 *		Maintaining the hierarchy once the neighbour lists have gained or lost an edge.
 */
#ifndef SMCS_HIERARCHY_CHANGE_H
#define SMCS_HIERARCHY_CHANGE_H

#include "update/region.h"

/* insertion.c and deletion.c.  With the budget spent they stop, their work half done. */
extern void maintain_insertion(Region *region, Edge edge);
extern void maintain_deletion(Region *region, Edge edge);

#endif
