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

/* Removes them from each relation that no index tracks and that can be locked without waiting. */
extern void triggers_remove_unused(Members members);

#endif
