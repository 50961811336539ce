/*
 * shared_memory.h
 *		Small structures that all connections of a server see.
 */
#ifndef SMCS_SHARED_MEMORY_H
#define SMCS_SHARED_MEMORY_H

#include "graph/runtime.h"

#include "storage/lwlock.h"

/*
 * Finds the structure of this name, or makes it: zeroed, and then passed to `start`, which may be
 * NULL.  Its first field is an LWLock, which is ready for use.  NULL if the server has no room.
 */
extern void *shared_structure(const char *name, size_t size, void (*start)(void *));

#endif
