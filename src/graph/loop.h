/*
 * loop.h
 *		Aids for long loops over large arrays.
 */
#ifndef SMCS_LOOP_H
#define SMCS_LOOP_H

#include "graph/runtime.h"

/* How many steps ahead a loop asks for memory that it will touch at random. */
#define PREFETCH_DISTANCE 24

#define prefetch(address) __builtin_prefetch(address)

/* For loops whose steps are too short to check in each. */
static inline void
check_interrupts_at(int64 step)
{
	if (unlikely((step & 0xFFFF) == 0))
		smcs_check_interrupts();
}

#endif
