/*
 * subtransaction.h
 *		Running a step in a subtransaction of its own.
 */
#ifndef SMCS_SUBTRANSACTION_H
#define SMCS_SUBTRANSACTION_H

#include "graph/runtime.h"

#include "storage/lock.h"

/*
 * Returns NULL if the step succeeds; otherwise undoes it and returns its error.  Either way what it
 * allocated is freed.  A cancel is passed on, never returned.
 */
extern ErrorData *try_in_subtransaction(void (*step)(void *), void *argument);

/* Whether this transaction has the lock in just that mode. */
extern bool lock_is_held(const LOCKTAG *tag, LOCKMODE mode);

/* Whether a later command of this transaction could still write rows under this id. */
extern bool transaction_id_is_open(TransactionId id);

#endif
