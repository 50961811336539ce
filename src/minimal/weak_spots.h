/*
 * weak_spots.h
 *		The few places where removals by degree have left small cuts, and are checked by flows.
 */
#ifndef SMCS_WEAK_SPOTS_H
#define SMCS_WEAK_SPOTS_H

#include "connectivity/local_flow.h"
#include "minimal/cascade.h"

/* Start from the first two fields. */
typedef struct WeakSpots
{
	Search *search;
	Cascade *cascade;
	Network *network; /* NULL until there is a weak spot */
	IntList weak;     /* the nodes that were behind a small cut, and their neighbours */
	bool *is_weak;    /* by node */
	IntList touched;  /* scratch space */
} WeakSpots;

typedef enum CutCount
{
	NO_CUTS,
	FEW_CUTS,
	MANY_CUTS /* or the checks have used up their work */
} CutCount;

/* Looks for small cuts in `present`, the present nodes' subgraph.  Notes them if they are few. */
extern CutCount weak_spots_find(WeakSpots *spots, const Graph *present);

/* Removes what is cut off at any weak spot.  False if that shows that there is no answer. */
extern bool weak_spots_check(WeakSpots *spots);

/* cascade_settle, which also finds a node needed if its loss parts needed nodes at a weak spot. */
extern void weak_spots_settle(WeakSpots *spots, int32 node);

extern void weak_spots_free(WeakSpots *spots);

#endif
