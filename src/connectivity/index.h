/*
 * index.h
 *		The connectivity graph, the id map and the hierarchy, in paged arrays.
 *
 * An Index allocates what it keeps in the arena that was current when it was made, and what it
 * returns in the caller's.  A long jump out of a reading function leaves it usable; one out of
 * index_apply does not.
 */
#ifndef SMCS_INDEX_H
#define SMCS_INDEX_H

#include "connectivity/decompose.h"
#include "graph/pages.h"
#include "graph/view.h"

typedef struct Index Index;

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
extern Index *index_build(KeyedGraph *graph);

/* All that index_open needs besides the pages. */
extern char *index_header(Index *index, int32 *length);

/* Visits the dirty pages in order of array and number.  Arrays never shrink. */
extern void index_visit_dirty(Index *index, PageVisitor visit, void *context);

/* Fetches nothing yet.  Fails with FAILURE_DAMAGED on a header that makes no sense. */
extern Index *index_open(const char *header, int32 length, PageSource source);

/* Bounds the memory in clean pages, dropping some at once if need be. */
extern void index_limit_cache(Index *index, int64 bytes);
extern int64 index_cached_bytes(Index *index);

/* Nodes and edges */

extern IndexSummary index_summary(Index *index);

/* NO_NODE for an id that is in no edge. */
extern int32 index_find(Index *index, NodeKey key);

/* A string's bytes are good until the next index_key. */
extern NodeKey index_key(Index *index, int32 node);

/* The rows behind an edge; 0 if there is no such edge. */
extern uint32 index_edge_rows(Index *index, int32 u, int32 v);

/* The subgraph that a component induces, or the whole graph for NO_COMPONENT. */
extern GraphView *index_view(Index *index, int32 component);
extern void index_view_free(GraphView *view);

/* The hierarchy */

/* A number below component_limit that is not in use has size 0. */
extern Component index_component(Index *index, int32 component);

/* NO_COMPONENT for a node with no edge. */
extern int32 index_deepest(Index *index, int32 node);

/* The deepest component that holds all the nodes, at least one; NO_COMPONENT if none does. */
extern int32 index_common_component(Index *index, const int32 *nodes, int32 count);

/* The last of a component and its ancestors with connectivity at least k, which it has. */
extern int32 index_widen(Index *index, int32 component, int32 k);

/* Visits a component's nodes, in any order, in time linear in their number. */
typedef void (*NodeVisitor)(void *context, int32 node);
extern void index_visit_members(Index *index, int32 component, NodeVisitor visit, void *context);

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
extern ApplyResult index_apply(Index *index, NodeKey source, NodeKey target, int64 rows,
							   int64 *budget);

/* True once changes have left so much dead space or disorder that a rebuild pays. */
extern bool index_is_worn(Index *index);

/*
 * Reports each way in which `index` contradicts itself or differs from `fresh`, a new build of the
 * rows that it should hold: ids, edges, row counts, hierarchy.  One report for each kind of
 * problem, with a count.
 */
typedef void (*ProblemVisitor)(void *context, const char *problem);
extern void index_compare(Index *index, Index *fresh, ProblemVisitor report, void *context);

#endif
