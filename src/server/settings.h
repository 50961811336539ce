/*
 * settings.h
 *		The smcs.* settings, and the memory that counts against them.
 */
#ifndef SMCS_SETTINGS_H
#define SMCS_SETTINGS_H

#include "graph/runtime.h"

typedef enum Freshness
{
	FRESHNESS_EXACT,
	FRESHNESS_STORED
} Freshness;

extern int setting_freshness;
extern bool setting_auto_refresh;
extern int setting_cache_size; /* kB */
extern int setting_max_memory; /* kB */

/* Unless 0, it takes the place of the sizes at which backlogs are shared and soon refreshed. */
extern int setting_debug_backlog;

extern void settings_define(void);

/* Runs a step with another smcs.max_memory, in kB. */
extern void run_with_max_memory(int limit, void (*step)(void *), void *argument);

/* The bytes that cached graphs may take: never so many that a query has no room left to work. */
extern int64 cache_limit(void);

/* The bytes in clean pages that they keep between transactions. */
extern int64 idle_cache_limit(void);

/* Counts `bytes` that an open graph holds in `arena` against allocations in every other arena. */
extern void memory_charge(Arena arena, int64 bytes);

/* Adds what else the call keeps outside its own memory. */
extern void memory_charge_more(int64 bytes);

/* Has malloc return memory to the system, if these freed bytes or those of recent work are many. */
extern void memory_give_back(int64 freed);

/* Fails unless there is room for this many more bytes that PostgreSQL's own code will allocate. */
extern void memory_require(int64 bytes);

#endif
