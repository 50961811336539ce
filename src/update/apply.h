/*
 * apply.h
 *		Applying changes of the table's rows to a GraphIndex.  A long jump leaves it of no use.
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

/* Applies a batch of changes. */
typedef struct Updater Updater;

/*
 * All changes together may do `budget` units of work, and the searches of each may take `memory`
 * bytes.  A unit is about the time to look up one neighbour.
 */
extern Updater *updater_create(GraphIndex *index, int64 budget, int64 memory);
extern void updater_free(Updater *updater);

/*
 * Adds rows to the edge between two different ids, or removes some if `rows` is negative.  An
 * edge comes at most once in a batch.  The index is right again once updater_finish has ended that.
 */
extern ApplyResult updater_apply(Updater *updater, NodeKey source, NodeKey target, int64 rows);
extern ApplyResult updater_finish(Updater *updater);

extern int64 updater_work_done(const Updater *updater);

/* A low estimate of the work of building this index again from its table. */
extern int64 rebuild_work(GraphIndex *index);

#endif
