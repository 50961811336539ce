/*
 * preflow.h
 *		Edge-disjoint paths from a growing group of nodes, kept from one sink to the next.
 *
 * As in the Hao-Orlin minimum cut, every edge that leaves the group carries one unit of flow.  A
 * node's excess is what flows into it and not out, and is never negative, so a node with an excess
 * of k has k edge-disjoint paths from the group.  Flow between the other nodes stays when the group
 * grows: a path round a long ring is found once and serves every node after.
 */
#ifndef SMCS_PREFLOW_H
#define SMCS_PREFLOW_H

#include "graph/graph.h"

typedef enum Standing
{
	STANDING_ASIDE, /* as good as deleted */
	STANDING_OPEN,  /* may carry flow */
	STANDING_GROUP
} Standing;

/* All that a step along an edge needs to know of the far end, kept small for the cache. */
typedef struct CutNode
{
	int32 attachment; /* edges from the group; 0 unless open */
	uint8 standing;

	/* The preflow's own */
	bool is_reached;
	bool is_carrier;

	/* Its caller's own */
	bool is_fresh : 1;    /* in the queue of nodes not tested since they changed */
	bool is_waiting : 1;  /* queued for a search */
	bool is_borrowed : 1; /* on a path that brought another node into the group */
	bool is_wounded : 1;  /* has lost an edge to a cut */
	int32 degree;         /* within its piece */
	int32 next_waiting;
} CutNode;

typedef enum PullResult
{
	PULL_ENOUGH, /* the sink's excess is k or more */
	PULL_CUT,    /* fewer than k edges leave the nodes reached */
	PULL_GAVE_UP /* a search used up its budget and found nothing */
} PullResult;

typedef struct Preflow Preflow;

extern Preflow *preflow_create(const Graph *graph, CutNode *nodes, int32 k);
extern void preflow_free(Preflow *flow);

/* Moves other nodes' excess to an open node.  Each search reads about `budget` list entries. */
extern PullResult preflow_pull(Preflow *flow, int32 sink, int64 budget);

/*
 * With no group and no flow, looks for a set around a node that fewer than k edges leave and whose
 * lists are well within the budget.  May miss one.  Leaves no flow.
 */
extern bool preflow_find_local_cut(Preflow *flow, int32 node, int64 budget);

/* The list entries that all searches have read. */
extern int64 preflow_work(const Preflow *flow);

/* The nodes that the last search reached. */
extern NodeList preflow_reached(const Preflow *flow);

/* The nodes that have carried flow since the last call or clearing. */
extern NodeList preflow_new_carriers(Preflow *flow);

/* Whether a node sends flow to an open one.  If so, it can't be set aside alone. */
extern bool preflow_feeds_others(const Preflow *flow, int32 node);

/* Forgets the flow on the edges of a carrier that is no longer open. */
extern void preflow_detach(Preflow *flow, int32 node);

extern void preflow_clear(Preflow *flow);

#endif
