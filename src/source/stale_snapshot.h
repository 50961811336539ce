/*
 * stale_snapshot.h
 *		Snapshots that were taken before a relation's lock, and find its rows gone.
 */
#ifndef SMCS_STALE_SNAPSHOT_H
#define SMCS_STALE_SNAPSHOT_H

#include "views/dependencies.h"

#include "executor/spi.h"

/*
 * Whether a SELECT under the active snapshot would read other tables or files than the catalogs had
 * when it was taken, so that no earlier record of the rows says what it finds.
 */
extern bool snapshot_is_stale_for(const Dependencies *dependencies);

/*
 * Locks all that a prepared query reads.  At READ COMMITTED, if any of that was replaced since the
 * active snapshot, which the caller has pushed, puts a new one in its place, or fails where it is
 * too late for that.
 */
extern void renew_stale_snapshot(SPIPlanPtr plan);

/*
 * Plans the query.  If TimescaleDB has moved rows so that this plan would miss some under the
 * active snapshot, puts a new one in its place and returns true: the caller must prepare again.  A
 * query does that only at READ COMMITTED, and a build at any level.
 */
extern bool renew_snapshot_after_planning(SPIPlanPtr plan, bool is_build);

#endif
