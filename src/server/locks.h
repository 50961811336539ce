/*
 * locks.h
 *		Taking locks so that maintenance gives way to the application.
 */
#ifndef SMCS_LOCKS_H
#define SMCS_LOCKS_H

#include "graph/runtime.h"

#include "storage/lockdefs.h"

/*
 * Runs a step of maintenance on the table, in a subtransaction and in the caller's memory.  If a
 * lock that it asks for below is taken, the step is undone and run again once that lock is had.
 */
extern void run_giving_way(Oid table, void (*step)(void *), void *argument);

/* The running step has its locks, and what follows is too dear to undo or may run users' code. */
extern void stop_giving_way(void);

/* LockRelationOid, unless a step is giving way. */
extern void lock_relation(Oid relation, LOCKMODE mode);

/* The same for the lock by which the maintainers of a table's index take turns. */
extern void lock_turn(Oid table);

#endif
