/*
 * health.h
 *		Whether a table's stored index can be trusted under the active snapshot.
 */
#ifndef SMCS_HEALTH_H
#define SMCS_HEALTH_H

#include "store/change_log.h"
#include "track/shape.h"

typedef struct IndexState
{
	Definition definition;
	Shape shape;
	bool has_head;  /* else only the definition is there, as after a restore */
	bool is_stored; /* it has a head that can be read */
	IndexHead head;
	const char *problem; /* NULL if the index is valid, as far as can be told without its log */

	/* The index has been replaced since the snapshot, which can't use or judge the one that it
	 * sees. */
	bool is_superseded;
} IndexState;

/* False if the table, which the caller has locked, has no index. */
extern bool index_state_read(Oid table, IndexState *state);

/* The same, but an error if it has none. */
extern IndexState index_state_require(Oid table);

/* Why a broken log makes the index invalid, in as much detail as the current role may have. */
extern const char *index_log_problem(const IndexState *state, const Backlog *backlog);

/* Why no query uses the index, valid or not; NULL if they may. */
extern const char *index_why_unused(const IndexState *state);

/* Whether the current role, with its settings, reads the rows that the index is built from. */
extern bool index_is_for_caller(const IndexState *state);

/*
 * Whether writers are still being logged as the head says, given the shape that the table has now.
 */
extern bool index_is_tracking(const IndexState *state, const Shape *shape);

/* Whether the table is temporary and a commit may have emptied it behind the triggers' back. */
extern bool index_may_have_been_emptied(const IndexState *state);

/*
 * Whether a valid index and its log may fall short of the rows that the active snapshot sees, for a
 * reason that passes by itself.  A query then reads the table without a warning. LogDelta.is_behind
 * is one more such reason.
 */
extern bool index_is_lagging(const IndexState *state);

/* Sets or clears the mark that is lost when the table's unlogged members are emptied. */
extern void unlogged_mark_write(Oid table, bool marked, Snapshot snapshot);

#endif
