/*
 * hierarchy_change.h
 *		Maintaining the hierarchy once the neighbour lists have gained or lost an edge.
 */
#ifndef SMCS_HIERARCHY_CHANGE_H
#define SMCS_HIERARCHY_CHANGE_H

#include "index/format.h"

/* insertion.c and deletion.c.  With the budget spent they stop, their work half done. */
extern void maintain_insertion(GraphIndex *index, Edge edge, int64 *budget);
extern void maintain_deletion(GraphIndex *index, Edge edge, int64 *budget);

#endif
