/*
 * apply.h
 *		Applying a change of the table's rows to a GraphIndex.  A long jump leaves it of no use.
 */
#ifndef SMCS_APPLY_H
#define SMCS_APPLY_H

#include "index/graph_index.h"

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
extern ApplyResult graph_index_apply(GraphIndex *index, NodeKey source, NodeKey target, int64 rows,
									 int64 *budget);

#endif
