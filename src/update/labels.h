/*
 * labels.h
 *		The exact test: k-edge-connected sets among the units of a region that have been read.
 */
#ifndef SMCS_LABELS_H
#define SMCS_LABELS_H

#include "update/region.h"

/*
 * Labels the k-edge-connected sets among some units, as kecc_label does, by the edges of those that
 * are expanded.  Returns NULL if the budget doesn't cover it.
 */
typedef bool (*UnitTest)(const Unit *unit);
extern int32 *region_label(Region *region, UnitTest takes_part, int32 k);

/* The labels for k + 1, if they join two units; otherwise NULL. */
extern int32 *region_label_joining(Region *region, UnitTest takes_part, const int32 *ends);

#endif
