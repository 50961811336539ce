/*
 * mixed_ids.h
 *		Signs in the catalog that equal ids in an edge table need not be one node.
 */
#ifndef SMCS_MIXED_IDS_H
#define SMCS_MIXED_IDS_H

#include "columns/columns.h"

/* Whether there is such a sign.  Cheap enough for every call. */
extern bool mixed_ids_suspected(const EdgeColumns *columns);

/* If so, a WARNING with the view to create.  It names nothing that the role can't select. */
extern void mixed_ids_warn(const EdgeColumns *columns);

#endif
