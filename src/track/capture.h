/*
 * capture.h
 *		Turning what the tracking triggers see into rows of the change log.
 */
#ifndef SMCS_CAPTURE_H
#define SMCS_CAPTURE_H

#include "store/change_log.h"
#include "store/head.h"

#include "commands/trigger.h"

extern void capture_register_callbacks(void);

/* The work of the two triggers. */
extern void capture_row(TriggerData *trigger);
extern void capture_end_of_statement(void);

/* Logs, for each index that tracks the relation, that its rows changed without being listed. */
extern void capture_unlisted(Oid relation, EntryKind kind);

/*
 * Whether this transaction may have written rows of a member that are not in the log yet, as it has
 * when a user's trigger on the table runs.
 */
extern bool capture_is_behind(Oid table, Members members);

#endif
