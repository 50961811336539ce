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
extern int setting_cache_size; /* kB */
extern int setting_max_memory; /* kB */

extern void settings_define(void);

/* The bytes that cached graphs may take: never so many that a query has no room left to work. */
extern int64 cache_limit(void);

/* Counts `bytes` that an open graph holds in `arena` against allocations in every other arena. */
extern void memory_charge(Arena arena, int64 bytes);

/* Adds what else the call keeps outside its own memory. */
extern void memory_charge_more(int64 bytes);

/* Fails unless there is room for this many more bytes that PostgreSQL's own code will allocate. */
extern void memory_require(int64 bytes);

#endif
