/*
 * health.h
 *		Whether a table's stored index can be trusted under the active snapshot.
 */
#ifndef SMCS_HEALTH_H
#define SMCS_HEALTH_H

#include "store/definition.h"
#include "track/shape.h"

/* Why an index is invalid when its change log has an ENTRY_BROKEN. */
#define PROBLEM_BROKEN_LOG "the table was rewritten, or a row has an id that cannot be indexed"

typedef struct IndexState
{
	Definition definition;
	Shape shape;
	bool has_head;  /* else only the definition is there, as after a restore */
	bool is_stored; /* it has a head that can be read */
	IndexHead stored;
	const char *problem; /* NULL if the index is valid, as far as can be told without its log */
} IndexState;

/* False if the table, which the caller has locked, has no index. */
extern bool index_state_read(Oid table, IndexState *state);

/* The same, but an error if it has none. */
extern IndexState index_state_require(Oid table);

/* Whether the table is temporary and a commit may have emptied it behind the triggers' back. */
extern bool index_may_have_been_emptied(const IndexState *state);

/*
 * Whether a valid index and its log fall short of the rows that the active snapshot sees, for a
 * reason that passes by itself.  A query then reads the table without a warning.
 */
extern bool index_is_lagging(const IndexState *state);

/* Notes that this transaction has changed the table's index under a later snapshot than its own. */
extern void index_hide_from_transaction(Oid table);

/* Sets or clears the mark that is lost when the table's unlogged members are emptied. */
extern void unlogged_mark_write(Oid table, bool marked, Snapshot snapshot);

#endif
