/*
 * attempt.h
 *		Running a step in a subtransaction of its own.
 */
#ifndef SMCS_ATTEMPT_H
#define SMCS_ATTEMPT_H

#include "graph/runtime.h"

/*
 * Returns NULL if the step succeeds; otherwise undoes it and returns its error.  Either way what it
 * allocated is freed.  A cancel is passed on, never returned.
 */
extern ErrorData *attempt(void (*step)(void *), void *argument);

#endif
