/*
 * local_flow.h
 *		Tests by local flows whether some nodes of a graph are k-edge-connected to one another.
 */
#ifndef SMCS_LOCAL_FLOW_H
#define SMCS_LOCAL_FLOW_H

#include "graph/graph.h"

typedef enum Linkage
{
	LINKED,
	CUT_FOUND,
	UNDECIDED /* the work limit came first */
} Linkage;

/* A breadth-first search's queue. */
typedef struct Frontier
{
	int32 *nodes;
	int32 count;
	int32 next;
	int64 work;
} Frontier;

#define SINK PG_INT64_MAX

/* An arc is one end of an edge: a position in graph.neighbors. */
typedef struct ArcFlow
{
	int64 arc;
	int8 flow;
} ArcFlow;

typedef struct Network
{
	Graph graph; /* shares its offsets with the graph given */
	int32 k;
	const bool *present; /* by node; the caller may change it before a reset */
	int32 *twin;         /* by arc: where in its head's list the opposite arc is */
	int8 *flow;          /* by arc: -1, 0 or 1; an arc with 1 is full */
	int8 *kept;          /* by arc: the circulation that a reset goes back to */
	bool circulates;     /* one has been kept */
	int64 *used;         /* arcs whose flow may differ from it */
	int64 used_count;
	int64 used_room;
	ArcFlow *changes; /* what the circulation was before each change of this trial */
	int64 change_count;
	int64 change_room;
	int64 *seen;  /* by node: the last frontier that had it, or SINK */
	int64 *via;   /* by node: the arc by which that frontier reached it, or a sink's place */
	int64 search; /* the mark of the source's frontier; the sinks' is one more */
	int32 sink_count;
	Frontier near; /* from the source */
	Frontier far;  /* from the sinks, which are its first nodes */
	NodeList side; /* after CUT_FOUND: the nodes on one side, as a rule the smaller */
	int64 work;
} Network;

/* The graph is simple. */
extern Network *network_create(const Graph *graph, const bool *present, int32 k);
extern void network_free(Network *network);

/* Takes away all flow but the circulation, and leaves one sink. */
extern void network_reset(Network *network, int32 sink);

/* After a reset, puts in the sink's place a node that has about so many nearer to it. */
extern void network_move_sink(Network *network, int64 nearer);

/*
 * Looks for a cut of fewer than k edges between a node and the sinks, until network->work passes
 * the limit.  If there is none, the node becomes a sink.  Otherwise a reset must come next.
 */
extern Linkage network_link(Network *network, int32 source, int64 work_limit);

/*
 * Looks only for a cut close around a node that is no sink: a unit that has not arrived after so
 * many steps stays where it is.  A reset must come next.
 */
extern bool network_probe(Network *network, int32 source, int64 steps);

/*
 * After nodes have been linked, sends their flow back by the shortest ways, and keeps what then
 * goes round as the circulation.  A reset must come next.
 */
extern void network_keep_circulation(Network *network);

/*
 * Leads the circulation round some nodes that are no longer present, as is due before any reset.
 * If the work limit comes first it returns false, and they must be made present again.
 */
extern bool network_divert(Network *network, NodeList gone, int64 work_limit);

/* The changes to the circulation since the last call stay, or are taken back with the removals. */
extern void network_end_trial(Network *network, bool stays);

/* Adds 1 or -1 to an arc's flow, and takes it from the opposite arc's. */
extern void network_push(Network *network, int64 arc, int8 amount);

static inline bool
network_is_sink(const Network *network, int32 node)
{
	return network->seen[node] == SINK;
}

#endif
