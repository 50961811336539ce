/*
 * triggers.h
 *		The two triggers on each member of a tracked table.
 *
 * They are the same for every index, so indexes that share a member share its triggers.
 */
#ifndef SMCS_TRIGGERS_H
#define SMCS_TRIGGERS_H

#include "store/head.h"

#define ROW_TRIGGER "smcs_track_rows"
#define STATEMENT_TRIGGER "smcs_track_statements"

/*
 * A number that changes whenever either trigger is altered, even back to what it was; 0 unless
 * both are in place and always fire.
 */
extern uint64 triggers_stamp(Oid relation);

/* Puts right the triggers of members whose writers the caller has locked out. */
extern void triggers_install(Members members);

/* Whether the relation has either, working or not. */
extern bool triggers_exist(Oid relation);

/*
 * Takes the lock that removing them needs, on each of the relations that has them for no other
 * index than this table's.
 */
extern void triggers_lock_for_removal(List *relations, Oid table);

/* Removes them from each relation that no index tracks and that can be locked at once. */
extern void triggers_remove_unused(List *relations);

/* Removes them whoever needs them.  The caller holds the relation's AccessExclusiveLock. */
extern void triggers_remove(Oid relation);

/* The tables that have them, whoever owns them. */
extern List *triggers_list_tables(void);

/* True if the extension's objects were made after that transaction, as pg_upgrade makes them. */
extern bool trigger_function_is_newer_than(TransactionId id);

#endif
