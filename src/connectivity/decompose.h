/*
 * decompose.h
 *		The hierarchy of k-edge-connected components, for all k at once.
 */
#ifndef SMCS_DECOMPOSE_H
#define SMCS_DECOMPOSE_H

#include "graph/spooled_graph.h"

#define NO_COMPONENT (-1)

/*
 * A forest with one vertex for each distinct node set, of two or more nodes, that is a maximal
 * k-edge-connected subgraph for some k.  Its connectivity is the highest such k, so connectivity
 * rises strictly from parent to child.  This is MST* (Chang et al. 2015) with equal weights merged.
 */
typedef struct Hierarchy
{
	int32 component_count;
	int32 *parent;       /* by component; NO_COMPONENT for a root */
	int32 *connectivity; /* by component */
	int32 *deepest;      /* by node; NO_COMPONENT for a node with no edge */
} Hierarchy;

/* The graph is simple; its lists need not be sorted. */
extern Hierarchy decompose(const Graph *graph);

/*
 * The same forest, perhaps numbered otherwise.  Only the edges that a level has to search must fit
 * in memory.  May set the graph's whole_lists.
 */
extern Hierarchy decompose_spooled(SpooledGraph *graph);

extern void hierarchy_free(Hierarchy *hierarchy);

#endif
