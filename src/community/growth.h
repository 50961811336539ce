/*
 * growth.h
 *		A set that grows from the query nodes, by the outsider that belongs most.
 */
#ifndef SMCS_GROWTH_H
#define SMCS_GROWTH_H

#include "community/area.h"

#define OUTSIDE PG_INT32_MAX

/* What a growth knows of a slot. */
typedef struct Prospect
{
	double pull;    /* its priority for each link */
	int32 links;    /* its edges to members */
	int32 position; /* among the members, or OUTSIDE */
	int32 place;    /* in the heap, once it has a link */
	bool is_required;
} Prospect;

typedef struct Joined
{
	int32 slot;
	ArcRange list;    /* of a hub, only the neighbours that were met before it joined */
	int64 edge_count; /* among the members up to this one */
	int64 volume;     /* the sum of their degrees */
} Joined;

typedef struct GrowthRules
{
	int32 hub_degree;    /* a hub has more neighbours than this */
	double degree_power; /* a priority is divided by this power of the degree */
} GrowthRules;

typedef struct Growth
{
	Area *area;
	GrowthRules rules;
	int32 query_count;

	/* In order of joining, the query nodes first.  A prefix is some number of the first. */
	Joined *members;
	int32 count;
	int32 room;

	/* Between positions, in order of the later one */
	Edge *edges;
	int64 edge_count;
	int64 edge_room;

	Prospect *prospects;
	int32 prospect_count;
	int32 prospect_room;
	IntList heap;
	int32 opened; /* members before this one have had their whole lists read */
} Growth;

/* Both lists are of slots.  The required ones are connected, and join before any other. */
extern Growth growth_begin(Area *area, NodeList query, NodeList required, GrowthRules rules);
extern void growth_end(Growth *growth);

/* Takes in the best outsiders until there are `size` members, or no member has another neighbour.
 */
extern void growth_extend(Growth *growth, int32 size);

/* Takes in this outsider. */
extern void growth_add(Growth *growth, int32 slot);

/* A member's whole list, even if it is a hub.  Good until the next member joins. */
extern NodeList growth_open(Growth *growth, int32 position);

/* The subgraph that a prefix induces, with positions for nodes. */
extern Graph growth_prefix(const Growth *growth, int32 size);

#endif
