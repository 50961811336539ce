/*
 * turn.h
 *		Maintainers of one index take turns, and work under the latest snapshot.
 */
#ifndef SMCS_TURN_H
#define SMCS_TURN_H

#include "store/head.h"

#include "storage/lockdefs.h"

typedef bool (*RightTest)(Oid table);

/* Fails, saying that one must be the owner, unless the current role passes. */
extern void require_right(Oid table, RightTest may);

/*
 * Checks the right, locks the table and its family in this mode and whatever else lies beneath as
 * a query does, waits for the turn, and only then makes the latest snapshot the active one.
 * This is how a step of run_giving_way begins.
 */
extern void turn_begin(Oid table, LOCKMODE lock, RightTest may);
extern void turn_end(void);

/*
 * Waits for whoever is still logging rows for these members, which a partition does even after it
 * has been detached, and moves on to a snapshot that sees those rows.
 */
extern void turn_stop_writers(Members members);

/* After an index's members have changed, makes the old ones stop feeding it. */
extern void release_members(Members members);

#endif
