/*
 * progress.c
 *		Showing other connections how far a build or refresh has come.
 *
 * An extension can't add a kind of progress report, so this one goes out as CREATE INDEX's, with
 * the phase in the last parameter, which CREATE INDEX leaves at zero.  Its blocks done are those
 * written to temporary files, and the phases with nothing else to count show them too.
 */
#include "server/progress.h"

#include "commands/progress.h"
#include "pgstat.h"

#define PHASE_PARAMETER (PGSTAT_NUM_PROGRESS_PARAM - 1)

static bool
is_reporting(Oid table)
{
	return MyBEEntry != NULL && MyBEEntry->st_progress_command == PROGRESS_COMMAND_CREATE_INDEX &&
		   MyBEEntry->st_progress_command_target == table;
}

void
progress_start(Oid table)
{
	pgstat_progress_start_command(PROGRESS_COMMAND_CREATE_INDEX, table);
	pgstat_progress_update_param(PROGRESS_CREATEIDX_PHASE, PROGRESS_CREATEIDX_PHASE_BUILD);
	progress_phase(table, PHASE_WAITING, 0);
}

void
progress_end(void)
{
	pgstat_progress_end_command();
}

void
progress_phase(Oid table, Phase phase, int64 total)
{
	const int parameters[] = {PHASE_PARAMETER, PROGRESS_CREATEIDX_TUPLES_TOTAL,
							  PROGRESS_CREATEIDX_TUPLES_DONE};
	const int64 values[] = {phase, total, 0};

	if (is_reporting(table))
		pgstat_progress_update_multi_param(lengthof(parameters), parameters, values);
}

void
progress_done(Oid table, int64 done)
{
	if (is_reporting(table))
		pgstat_progress_update_param(PROGRESS_CREATEIDX_TUPLES_DONE, done);
}

void
progress_spilled(int64 blocks)
{
	int64 phase;

	if (MyBEEntry == NULL || !is_reporting(MyBEEntry->st_progress_command_target))
		return;
	phase = MyBEEntry->st_progress_param[PHASE_PARAMETER];
	blocks += MyBEEntry->st_progress_param[PROGRESS_SCAN_BLOCKS_DONE];
	if (phase > 0)
		pgstat_progress_update_param(PROGRESS_SCAN_BLOCKS_DONE, blocks);
	if (phase == PHASE_SORTING || phase == PHASE_DECOMPOSING)
		pgstat_progress_update_param(PROGRESS_CREATEIDX_TUPLES_DONE, blocks);
}
