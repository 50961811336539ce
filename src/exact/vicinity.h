/*
 * vicinity.h
 *		The part of a view that a search has met, under small local numbers.
 *
 * Nodes are numbered as they are met, the query nodes first, so a search keeps its state in arrays.
 * Every set of nodes that is passed around begins with the query nodes too, and so does the graph
 * that it induces.
 */
#ifndef SMCS_VICINITY_H
#define SMCS_VICINITY_H

#include "exact/budget.h"
#include "graph/int_list.h"
#include "graph/node_map.h"
#include "graph/pile.h"
#include "steiner/steiner.h"

#define NO_LIST_LIMIT PG_INT32_MAX

/* What a search for paths in the view costs for each entry of a list, in steps. */
#define PATH_WORK 8

typedef struct VicinityNode
{
	int32 *list; /* NULL until read */
	int32 count;
	int32 room;
	int32 node;      /* its number in the view */
	int32 listed_to; /* once read: neighbours numbered above this are listed only when read */
} VicinityNode;

typedef struct Vicinity
{
	GraphView *view;
	int32 query_count;
	int32 list_limit;
	NodeMap local_of;
	VicinityNode *nodes;
	int32 count;
	int32 room;
	IntList read;     /* the nodes that have been */
	int32 last_hub;   /* the highest number in the view of a node whose list passed the limit */
	bool *maybe_read; /* a filter for the nodes that were read, or NULL until a hub needs it */
	int32 cut_short;  /* how many of their lists passed the limit */
	int32 *positions; /* by node: scratch space for vicinity_subgraph, all NO_NODE between calls */
	int32 position_count;
	Pile lists;
	Budget *budget; /* which searches here charge */
} Vicinity;

/* How many of a hub's neighbours are worth considering for an answer of connectivity k. */
static inline int32
list_limit_for(int32 k)
{
	return (int32) Min(256 + 16 * (int64) k, NO_LIST_LIMIT);
}

extern Vicinity *vicinity_create(GraphView *view, NodeList query, int32 list_limit, Budget *budget);
extern void vicinity_free(Vicinity *vicinity);

/* The local number of a node of the view. */
extern int32 vicinity_local(Vicinity *vicinity, int32 node);

/* Sets `locals` to the local numbers of nodes of the view. */
extern void vicinity_locals(Vicinity *vicinity, NodeList nodes, IntList *locals);

/* The reverse. */
extern void vicinity_view_nodes(const Vicinity *vicinity, NodeList locals, IntList *nodes);

extern void vicinity_read(Vicinity *vicinity, int32 local);

/* Lists all neighbours from now on.  Returns false if that changes no list read so far. */
extern bool vicinity_lift_limit(Vicinity *vicinity);

/* The subgraph that the nodes induce; node i of it is nodes[i].  Lists are not sorted. */
extern Graph vicinity_subgraph(Vicinity *vicinity, NodeList nodes);

/*
 * The same from the view, without reading or numbering anything.  For a large set of which little
 * will be looked at again, that saves a search in a power-law graph a fifth of its time.
 */
extern Graph vicinity_passing_subgraph(Vicinity *vicinity, NodeList nodes);

/* Sets `set` to the nodes of a Steiner tree of the query nodes; false if none is found. */
extern bool vicinity_steiner_nodes(Vicinity *vicinity, TreeSearch *search, IntList *set);

/* Appends those of the nodes that are not in the set. */
extern void append_new(IntList *set, NodeList nodes);

/* Whether a node that has been read has neighbours past the limit. */
static inline bool
is_cut_short(const VicinityNode *node)
{
	return node->listed_to != PG_INT32_MAX;
}

/* Stays good while other lists are read, though it may then lack a node that has just been. */
static inline NodeList
vicinity_neighbors(Vicinity *vicinity, int32 local)
{
	if (unlikely(vicinity->nodes[local].list == NULL))
		vicinity_read(vicinity, local);
	vicinity->budget->spent += vicinity->nodes[local].count;
	return (NodeList){vicinity->nodes[local].list, vicinity->nodes[local].count};
}

#endif
