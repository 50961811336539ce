/*
 * progress.h
 *		Showing other connections how far a build or refresh has come.
 */
#ifndef SMCS_PROGRESS_H
#define SMCS_PROGRESS_H

#include "graph/runtime.h"

/* The view smcs_progress has their names, in this order. */
typedef enum Phase
{
	PHASE_WAITING = 1,
	PHASE_SCANNING,
	PHASE_SORTING,
	PHASE_DECOMPOSING,
	PHASE_APPLYING,
	PHASE_WRITING
} Phase;

/* An error ends the report too. */
extern void progress_start(Oid table);
extern void progress_end(void);

/* These do nothing unless a report on that table is running.  `total` is 0 if unknown. */
extern void progress_phase(Oid table, Phase phase, int64 total);
extern void progress_done(Oid table, int64 done);

/* Adds blocks written to temporary files to the report that is running, if any. */
extern void progress_spilled(int64 blocks);

#endif
