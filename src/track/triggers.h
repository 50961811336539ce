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

/* Removes them from each relation that no index tracks and, unless told to wait, that can be locked
 * at once. */
extern void triggers_remove_unused(Members members, bool wait);

/* The tables that have them, whoever owns them. */
extern List *triggers_list_tables(void);

/* True if the extension's objects were made after that transaction, as pg_upgrade makes them. */
extern bool trigger_function_is_newer_than(TransactionId id);

#endif
