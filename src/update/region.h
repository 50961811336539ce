/*
 * region.h
 *		A component, with its children contracted, as far as it has been read.
 *
 * An edge that comes or goes alters only the deepest component that holds both its ends (Chang et
 * al. 2015, lemmas 5.3 and 5.4), and only at one level.  That component is seen as a multigraph of
 * units: its children, each contracted, and its own nodes.  A Region is the part of this
 * multigraph that has been read so far.  To expand a unit is to read its edges.
 */
#ifndef SMCS_REGION_H
#define SMCS_REGION_H

#include "graph/loop.h"
#include "update/storage.h"
#include "update/unit_map.h"

#define NO_UNIT (-1)
#define NO_ARC (-1)

/* All but `part` start as zeroes. */
typedef struct Unit
{
	Part part;
	int32 first_arc; /* its arcs: none at first, and all once it is expanded */
	int32 arc_end;
	bool is_expanded;
	bool is_rank_read : 1;

	bool is_removed : 1;  /* small_cuts.c: it has fallen away from the component */
	bool is_terminal : 1; /* small_cuts.c */
	bool is_queued : 1;   /* unranked.c: the search has reached it */
	bool is_examined : 1; /* unranked.c: and has counted its edges */
	uint8 stage;          /* replay.c */

	/* Deletions.  The pairs are for the two trees of paths.c. */
	int32 degree; /* once it is expanded: its edges to units that are not removed */
	int32 branch[2];
	int32 parent_arc[2];
	int32 last_flow;
	int32 flow_count;

	/* The peeling order */
	int32 rank;           /* as stored, once it has been read */
	int32 edges_left;     /* once it is raised or examined: its edges to units not yet peeled */
	int32 doubtful_edges; /* edges that its rank didn't count on: new, or to raised units */
} Unit;

/* An edge as an expanded unit sees it. */
typedef struct Arc
{
	int32 from;
	int32 to;
	Edge edge; /* its nodes in these two units */
} Arc;

typedef struct Region
{
	GraphIndex *index;
	int64 budget; /* the work that is left; once it is negative, nothing more is read */
	int64 memory;
	int64 fetches_charged;

	int32 component;
	ComponentRecord record;
	int32 k; /* its connectivity */

	Unit *units;
	int32 unit_count;
	Storage unit_storage;
	Arc *arcs;
	int32 arc_count;
	Storage arc_storage;
	UnitMap map; /* also holds deeper components, and those outside */

	/* The anchor is the largest child, which the searches avoid expanding; or NO_UNIT. */
	int32 anchor;
	NodeRange anchor_range; /* its solid range */

	/* Expansions pass over own nodes of a lower rank: most neighbours of a large child. */
	int32 least_rank;
	int32 highest_passed; /* of those ranks */

	int32 expanding;           /* the unit that is being read */
	NodeRange expanding_range; /* its solid range */
	IntList neighbors;

	IntList removed; /* the units that have fallen away, in that order */

	/* Edges that a reshaping has brought between the units of a component; see order.h. */
	Edge *new_edges;
	int32 new_edge_count;
	int32 new_edge_room;
} Region;

#define FOR_EACH_ARC(arc, region, unit)                                                            \
	for (int32 arc = (region)->units[unit].first_arc, arc##_end = (region)->units[unit].arc_end;   \
		 (arc) < arc##_end; (arc)++)

/* True for one arc of each edge that an expanded unit has. */
static inline bool
stands_for_edge(const Region *region, const Arc *arc)
{
	return arc->from < arc->to || !region->units[arc->to].is_expanded;
}

extern Region region_create(GraphIndex *index, int64 budget, int64 memory);
extern void region_free(Region *region);

/* Forgets all units, and starts on a component. */
extern void region_open(Region *region, int32 component);

/* Takes some work from the budget, and that of the pages fetched since the last call. */
extern void region_charge(Region *region, int64 work);

/* edges_set_rows, charged to the budget. */
extern void region_set_rows(Region *region, Edge edge, uint32 before, uint32 after);

/* The unit of one of the component's nodes. */
extern int32 region_unit(Region *region, int32 node);

/* Roughly the work of region_expand. */
extern int64 region_expansion_cost(Region *region, int32 unit);

/*
 * These may move the arrays of units and arcs.  The second reads only the first few times k edges
 * of a hub, which stays unexpanded.  Expanding that later gives it new arcs, and the old stay
 * valid.
 */
extern void region_expand(Region *region, int32 unit);
extern void region_skim_node(Region *region, int32 unit);

/* For a loop that expands a queue of units, of which `count` are still to come. */
extern void region_prefetch(const Region *region, const int32 *queue, int32 count);

static inline int32
region_rank(Region *region, int32 unit)
{
	Unit *found = &region->units[unit];

	if (!found->is_rank_read)
		found->rank = part_rank(region->index, found->part);
	found->is_rank_read = true;
	return found->rank;
}

/* For a unit whose rank has been read. */
static inline void
region_set_rank(Region *region, int32 unit, int32 rank)
{
	set_part_rank(region->index, region->units[unit].part, rank);
	region->units[unit].rank = rank;
}

/*
 * Expands a unit, reads its neighbours' ranks, and counts its edges to those of this rank or
 * higher.  It may leave out the others, so the rank must not fall from one call to the next.
 */
extern int32 region_count_edges_from(Region *region, int32 unit, int32 rank);

#endif
