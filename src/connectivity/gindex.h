/*
 * gindex.h
 *		The connectivity graph, the id map and the hierarchy, in paged arrays.
 *
 * A GraphIndex allocates what it keeps in the arena that was current when it was made, and what it
 * returns in the caller's.  A long jump out of a reading function leaves it usable; one out of
 * gindex_apply does not.
 */
#ifndef SMCS_GINDEX_H
#define SMCS_GINDEX_H

#include "connectivity/decompose.h"
#include "graph/pages.h"
#include "graph/view.h"

typedef struct GraphIndex GraphIndex;

typedef struct IndexSummary
{
	NodeKind kind;
	int32 node_count; /* nodes with an edge */
	int32 node_limit; /* node numbers are below this; some may have lost all their edges */
	int32 component_limit;
	int32 max_connectivity;
	int64 edge_count;
	int64 bytes; /* in all pages, stored or not */
} IndexSummary;

typedef struct Component
{
	int32 parent;
	int32 connectivity;
	int32 size;
} Component;

/* Making, storing and opening */

/* Decomposes the graph and takes over its memory. */
extern GraphIndex *gindex_build(KeyedGraph *graph);

/* All that gindex_open needs besides the pages. */
extern char *gindex_header(GraphIndex *index, int32 *length);

/* Visits the dirty pages in order of array and number.  Arrays never shrink. */
extern void gindex_visit_dirty(GraphIndex *index, PageVisitor visit, void *context);

/* Fetches nothing yet.  Fails with FAILURE_DAMAGED on a header that makes no sense. */
extern GraphIndex *gindex_open(const char *header, int32 length, PageSource source);

/* Bounds the memory in clean pages, dropping some at once if need be. */
extern void gindex_limit_cache(GraphIndex *index, int64 bytes);
extern int64 gindex_cached_bytes(GraphIndex *index);

/* Nodes and edges */

extern IndexSummary gindex_summary(GraphIndex *index);

/* NO_NODE for an id that is in no edge. */
extern int32 gindex_find(GraphIndex *index, NodeKey key);

/* A string's bytes are good until the next gindex_key. */
extern NodeKey gindex_key(GraphIndex *index, int32 node);

/* The rows behind an edge; 0 if there is no such edge. */
extern uint32 gindex_edge_rows(GraphIndex *index, int32 u, int32 v);

/* The subgraph that a component induces, or the whole graph for NO_COMPONENT. */
extern GraphView *gindex_view(GraphIndex *index, int32 component);
extern void gindex_view_free(GraphView *view);

/* The hierarchy */

/* A number below component_limit that is not in use has size 0. */
extern Component gindex_component(GraphIndex *index, int32 component);

/* NO_COMPONENT for a node with no edge. */
extern int32 gindex_deepest(GraphIndex *index, int32 node);

/* The deepest component that holds all the nodes, at least one; NO_COMPONENT if none does. */
extern int32 gindex_common_component(GraphIndex *index, const int32 *nodes, int32 count);

/* The last of a component and its ancestors with connectivity at least k, which it has. */
extern int32 gindex_widen(GraphIndex *index, int32 component, int32 k);

/* Visits a component's nodes, in any order, in time linear in their number. */
typedef void (*NodeVisitor)(void *context, int32 node);
extern void gindex_visit_members(GraphIndex *index, int32 component, NodeVisitor visit,
								 void *context);

/* Changes */

typedef enum ApplyResult
{
	APPLY_DONE,
	APPLY_OVER_BUDGET, /* rebuilding is cheaper; the index is of no more use */
	APPLY_MISMATCH     /* more rows removed than the edge had; likewise */
} ApplyResult;

/*
 * Adds rows to the edge between two different ids, or removes some if `rows` is negative, and
 * maintains the hierarchy.  Takes the work done from *budget, in units of which a rebuild from the
 * table costs about REBUILD_WORK_PER_EDGE an edge.
 */
#define REBUILD_WORK_PER_EDGE 32
extern ApplyResult gindex_apply(GraphIndex *index, NodeKey source, NodeKey target, int64 rows,
								int64 *budget);

/* True once changes have left so much dead space or disorder that a rebuild pays. */
extern bool gindex_is_worn(GraphIndex *index);

/*
 * Reports each way in which `index` contradicts itself or differs from `fresh`, a new build of the
 * rows that it should hold: ids, edges, row counts, hierarchy.  One report for each kind of
 * problem, with a count.
 */
typedef void (*ProblemVisitor)(void *context, const char *problem);
extern void gindex_compare(GraphIndex *index, GraphIndex *fresh, ProblemVisitor report,
						   void *context);

#endif
