/*
 * snapshot_message.h
 *		Telling whoever builds an index that it is not live.
 */
#ifndef SMCS_SNAPSHOT_MESSAGE_H
#define SMCS_SNAPSHOT_MESSAGE_H

#include "track/health.h"

/* A WARNING for one who wanted it live. */
extern void warn_cannot_be_live(const IndexState *state);

/* A NOTICE for one who didn't say. */
extern void tell_snapshot(const IndexState *state);

/* A NOTICE that no query will use it. */
extern void tell_unused(const IndexState *state);

#endif
