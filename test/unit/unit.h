/*
 * unit.h
 *		What test programs of the algorithm folders share.  They report in TAP.
 */
#ifndef SMCS_UNIT_H
#define SMCS_UNIT_H

#include "graph/runtime.h"

/* Runs one test, reports it, and frees all that it allocated. */
extern void unit_run(const char *name, void (*test)(void));

/* Prints the plan and returns the program's exit status. */
extern int unit_finish(void);

/* Runs `body` and says whether it left through smcs_fail, and with which failure. */
extern bool unit_fails(void (*body)(void *), void *argument, Failure *failure);

/* Frees all that was allocated, as the end of a query does. */
extern void unit_reset(void);

/* Bytes allocated now, and the most since the last unit_reset. */
extern size_t unit_bytes(void);
extern size_t unit_peak_bytes(void);

/*
 * Until unit_reset, builds spill to stay within so many more bytes than are allocated now, and
 * don't fail if they can't.  The peak starts anew.
 */
extern void unit_spill_beyond(int64 bytes);

/* Bytes read from and written to temporary files since unit_reset, and bytes in them now. */
extern int64 unit_file_traffic(void);
extern int64 unit_file_bytes(void);

/* Ends the running test as failed unless the condition holds.  Say which seed it was. */
#define CHECK(condition, ...)                                                                      \
	do                                                                                             \
	{                                                                                              \
		if (!(condition))                                                                          \
			smcs_fail(FAILURE_INTERNAL, __VA_ARGS__);                                              \
	} while (0)

#endif
