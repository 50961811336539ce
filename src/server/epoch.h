/*
 * epoch.h
 *		Counters that tell when something remembered may have gone out of date.
 */
#ifndef SMCS_EPOCH_H
#define SMCS_EPOCH_H

#include "graph/runtime.h"

/* Rises when a relation, or any object that a view can depend on, may have changed. */
extern uint64 catalog_epoch;

/* Rises when a transaction ends or a subtransaction rolls back. */
extern uint64 transaction_epoch;

extern void epoch_start_counting(void);

/*
 * Readies the context of a cache of catalog facts.  Returns true if it has been made or emptied,
 * so that the caller must forget what it had there.
 */
typedef struct CatalogCache
{
	Arena context;
	uint64 epoch;
} CatalogCache;

extern bool catalog_cache_renew(CatalogCache *cache);

#endif
