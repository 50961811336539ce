/*
 * graph_index.h
 *		The connectivity graph, the id map and the hierarchy, in paged arrays.
 *
 * A GraphIndex allocates what it keeps in the arena that was current when it was made, and what it
 * returns in the caller's.  A long jump out of a reading function leaves it usable; one out of
 * updater_apply does not.
 */
#ifndef SMCS_GRAPH_INDEX_H
#define SMCS_GRAPH_INDEX_H

#include "connectivity/decompose.h"
#include "index/paged_array.h"
#include "graph/collector.h"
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

/*
 * Decomposes the graph, takes over its spools and ends their Spill.  Pages that would take too much
 * memory stay in temporary files, which go with the arena.
 */
extern GraphIndex *graph_index_build(KeyedGraph *graph);

/* All that graph_index_open needs besides the pages. */
extern char *graph_index_header(GraphIndex *index, int32 *length);

/* Visits the dirty pages (after a build, all) in order of array and number.  Arrays never shrink.
 */
extern void graph_index_visit_dirty(GraphIndex *index, PageVisitor visit, void *context);

/* How many pages that visits, without reading any. */
extern int64 graph_index_count_dirty(GraphIndex *index);

/* Fetches nothing yet.  Fails with FAILURE_DAMAGED on a header that makes no sense. */
extern GraphIndex *graph_index_open(const char *header, int32 length, PageSource source);

/*
 * A header names the version of the pages that its index was opened on, its origin.  If that is the
 * version of `index`, this makes `index` the same as if opened anew, but for the clean pages that
 * pass the test, which it keeps.  Otherwise it returns false.  A long jump leaves the index of no
 * use.
 */
extern bool graph_index_reopen(GraphIndex *index, const char *header, int32 length,
							   PageSource source, PageTest is_same, void *context);

/* Makes the next header name no origin. */
extern void graph_index_forget_origin(GraphIndex *index);

/* The source's context; NULL for an index that was built and not opened. */
extern void *graph_index_source(GraphIndex *index);

/* Bounds the memory in clean pages, dropping some at once if need be. */
extern void graph_index_limit_cache(GraphIndex *index, int64 bytes);
extern int64 graph_index_cached_bytes(GraphIndex *index);

/* Ends a stretch of work, and keeps only so many bytes of clean pages.  Cannot fail. */
extern void graph_index_rest(GraphIndex *index, int64 bytes);

/* Nodes and edges */

extern IndexSummary graph_index_summary(GraphIndex *index);

/* NO_NODE for an id that is in no edge. */
extern int32 graph_index_find(GraphIndex *index, NodeKey key);

/* A string's bytes are good until the next graph_index_key. */
extern NodeKey graph_index_key(GraphIndex *index, int32 node);

/* The rows behind an edge; 0 if there is no such edge. */
extern uint32 graph_index_edge_rows(GraphIndex *index, int32 u, int32 v);

/* The subgraph that a component induces, or the whole graph for NO_COMPONENT. */
extern GraphView *graph_index_view(GraphIndex *index, int32 component);
extern void graph_index_view_free(GraphView *view);

/* The hierarchy */

/* A number below component_limit that is not in use has size 0. */
extern Component graph_index_component(GraphIndex *index, int32 component);

/* NO_COMPONENT for a node with no edge. */
extern int32 graph_index_deepest(GraphIndex *index, int32 node);

/* The deepest component that holds all the nodes, at least one; NO_COMPONENT if none does. */
extern int32 graph_index_common_component(GraphIndex *index, const int32 *nodes, int32 count);

/* The last of a component and its ancestors with connectivity at least k, which it has. */
extern int32 graph_index_widen(GraphIndex *index, int32 component, int32 k);

/* Visits a component's nodes, in any order, in time linear in their number. */
typedef void (*NodeVisitor)(void *context, int32 node);
extern void graph_index_visit_members(GraphIndex *index, int32 component, NodeVisitor visit,
									  void *context);

/* Checks */

/*
 * True once changes have left so much dead space or disorder that a rebuild pays, and for an index
 * in format 1, which is slow to change.
 */
extern bool graph_index_is_bloated(GraphIndex *index);

/*
 * Reports each way in which `index` contradicts itself or differs from `fresh`, a new build of the
 * rows that it should hold: ids, edges, row counts, hierarchy, ranks.  One report for each kind of
 * problem, with a count.
 */
typedef void (*ProblemVisitor)(void *context, const char *problem);
extern void graph_index_compare(GraphIndex *index, GraphIndex *fresh, ProblemVisitor report,
								void *context);

#endif
