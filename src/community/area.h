/*
 * area.h
 *		The part of a graph that one search has met, with the avoided nodes taken out.
 *
 * Node numbers and the order of lists change as an index is updated, and slots follow them.  No
 * choice in this folder may depend on either: sums are of integers, and ties go to the lower id.
 */
#ifndef SMCS_AREA_H
#define SMCS_AREA_H

#include "graph/int_list.h"
#include "graph/node_map.h"
#include "index/graph_index.h"

#define NOT_READ (-1)

/* A stretch of the area's `arcs`. */
typedef struct ArcRange
{
	int32 start;
	int32 count;
} ArcRange;

typedef struct AreaNode
{
	int32 node;
	int32 degree;  /* or NOT_READ */
	ArcRange list; /* its count may be NOT_READ */
	int32 key;     /* a position in `keys`, or NOT_READ */
	int64 mass;    /* all that PageRank has brought here */
} AreaNode;

typedef struct Area
{
	GraphIndex *index;
	GraphView *view;
	NodeList avoid;
	int64 volume; /* the sum of the degrees in the whole graph */

	/* A node's slot is its position here, in the order in which they were met. */
	AreaNode *nodes;
	int32 count;
	int32 room;
	NodeMap slots;

	IntList arcs;       /* the lists that have been read, as slots */
	NodeMap lost_edges; /* by node: how many of its neighbours are avoided, less one */
	NodeKey *keys;
	int32 key_count;
	int32 key_room;
} Area;

/* Lists keep within the component, but degrees are those in the whole graph. */
extern Area area_open(GraphIndex *index, int32 component, NodeList avoid);

/* The slot of a node that is not avoided.  Adding one moves `nodes`. */
extern int32 area_meet(Area *area, int32 node);

/* The degree of any node that is not avoided. */
extern int32 area_node_degree(Area *area, int32 node);

static inline int32
area_degree(Area *area, int32 slot)
{
	AreaNode *met = &area->nodes[slot];

	if (met->degree == NOT_READ)
		met->degree = area_node_degree(area, met->node);
	return met->degree;
}

/* A slot's neighbours: all of them, which are met thereby, or those that were met before. */
extern ArcRange area_read(Area *area, int32 slot);
extern ArcRange area_read_met(Area *area, int32 slot);

/* Good until the next list is read. */
static inline NodeList
area_arcs(const Area *area, ArcRange range)
{
	return (NodeList){area->arcs.items + range.start, range.count};
}

/* Orders two slots by their ids. */
extern int area_compare(Area *area, int32 one, int32 other);

/* Sorts node numbers by their ids, integers by value and strings bytewise. */
extern void sort_by_id(GraphIndex *index, int32 *nodes, int32 count);

#endif
