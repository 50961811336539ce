/*
 * cascade.h
 *		Removes nodes, with all that then have fewer than k edges, and can take that back.
 */
#ifndef SMCS_CASCADE_H
#define SMCS_CASCADE_H

#include "minimal/search.h"

typedef struct Cluster
{
	int64 outward; /* edges from its present nodes to other present nodes */
	int32 needed;  /* how many of its nodes are */
	int32 first;   /* of its nodes */
} Cluster;

typedef struct Cascade
{
	const Graph *graph;
	int32 k;
	bool *present;
	bool *needed;   /* known to be in every answer among the present nodes */
	int32 *degree;  /* present neighbours */
	int32 *removed; /* in order */
	int32 removed_count;
	int32 *proven; /* the needed nodes, in order */
	int32 proven_count;
	int32 *tightened; /* scratch space */
	int64 work;
	bool is_clustered; /* clusters are watched, and few edges run between them */

	/* All NULL unless clusters are watched. */
	Cluster *clusters;
	int32 *cluster_of;
	int32 *next_in_cluster;
	bool *counted;   /* by node: its edges are in the clusters' totals */
	bool *is_border; /* by node: it has had an edge to another cluster */
} Cascade;

/* A state to go back to. */
typedef struct CascadeMark
{
	int32 removed_count;
	int32 proven_count;
} CascadeMark;

/*
 * Starts with the first `needed` nodes needed, at least one, and removes what has too few edges.
 * Returns false if that shows that there is no answer.  Free the cascade in either case.
 */
extern bool cascade_start(Cascade *cascade, const Search *search, const Graph *graph, int32 needed);
extern void cascade_free(Cascade *cascade);

/* Notes that a present node is needed, and all that follows from degrees. */
extern void cascade_need(Cascade *cascade, int32 node);

/*
 * An answer lies on one side of a cut of fewer than k edges.  Given either side, removes the one
 * that has no needed node.  If neither will do, does nothing: false.
 */
extern bool cascade_shed(Cascade *cascade, NodeList side);

/* Removes a node and returns true, or finds it needed, if it is open. */
extern bool cascade_settle(Cascade *cascade, int32 node);

extern void cascade_undo(Cascade *cascade, CascadeMark mark);

/* Sets `present` to the names, which go by node, of the present nodes. */
extern void cascade_list_present(const Cascade *cascade, NodeList names, IntList *present);

static inline CascadeMark
cascade_mark(const Cascade *cascade)
{
	return (CascadeMark){cascade->removed_count, cascade->proven_count};
}

static inline int32
cascade_size(const Cascade *cascade)
{
	return cascade->graph->node_count - cascade->removed_count;
}

static inline bool
cascade_is_open(const Cascade *cascade, int32 node)
{
	return cascade->present[node] && !cascade->needed[node];
}

/* Whether at most `ratio` times the nodes of any answer among them are present. */
static inline bool
cascade_is_within(const Cascade *cascade, double ratio)
{
	return cascade_size(cascade) <= ratio * cascade->proven_count;
}

#endif
