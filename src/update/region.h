/*
 * region.h
 *		A component, with its children contracted, as far as it has been read.
 *
 * An edge that comes or goes alters only the deepest component that holds both its ends (Chang et
 * al. 2015, lemmas 5.3 and 5.4), and only at one level.  That component is seen as a multigraph of
 * units: its children, each contracted, and its own nodes.  A Region is the part of this
 * multigraph that has been read so far.
 */
#ifndef SMCS_REGION_H
#define SMCS_REGION_H

#include "update/reshape.h"
#include "graph/loop.h"
#include "graph/node_map.h"

#define NO_UNIT (-1)
#define NO_ARC (-1)

typedef struct Unit
{
	Part part;
	int32 size;
	int64 degree;    /* edges known to units not removed: all of them, once it is expanded */
	int32 first_arc; /* likewise */
	int32 newest_arc_in;
	bool expanded;
	bool removed;

	/* For the searches to use */
	bool waiting;
	int32 level;
	int32 parent_arc;
	int64 visit;
} Unit;

/* All edges between two units, in one direction.  Arcs 2i and 2i + 1 are each other's reverse. */
typedef struct Arc
{
	int32 to;
	int32 next;
	int32 weight; /* stops at the region's k: more never matter */
	int32 flow;
} Arc;

typedef struct Region
{
	GraphIndex *index;
	int32 component;
	ComponentRecord record;
	int32 k; /* the connectivity in question */
	int64 *budget;

	Unit *units;
	int32 unit_count;
	int32 unit_room;
	Arc *arcs;
	int32 arc_count;
	int32 arc_room;
	NodeMap by_part; /* also holds deeper components, and those outside */

	/* The anchor is the largest child, which the searches avoid expanding; or NO_UNIT. */
	int32 anchor;
	NodeRange anchor_range; /* its solid range */

	int32 expanding;
	NodeRange expanding_range; /* likewise */
	IntList neighbors;
} Region;

#define FOR_EACH_ARC(arc, region, unit)                                                            \
	for (int32 arc = (region)->units[unit].first_arc; (arc) != NO_ARC;                             \
		 (arc) = (region)->arcs[arc].next)

extern Region region_create(GraphIndex *index, int32 component, int32 k, int64 *budget);
extern void region_free(Region *region);
extern int32 region_unit(Region *region, int32 node);
extern int64 region_reading_cost(const Region *region, int32 node_count);
extern int64 region_expansion_cost(Region *region, int32 unit);
extern void region_expand(Region *region, int32 unit);
extern void region_remove(Region *region, int32 unit);
extern int32 *region_label(Region *region, bool removed);

#endif
