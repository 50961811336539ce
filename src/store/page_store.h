/*
 * page_store.h
 *		An index's pages as rows of smcs_internal.pages.
 */
#ifndef SMCS_PAGE_STORE_H
#define SMCS_PAGE_STORE_H

#include "store/catalog.h"

/*
 * Opens a readable index in the current memory context.  It fetches pages under whichever snapshot
 * is active then, so use it only under snapshots that see this version of `stored`.
 */
extern GraphIndex *pages_open(const StoredIndex *stored);

/* Stores the dirty pages: all of a new build, or in place of those that the snapshot sees. */
extern void pages_write_all(const StoredIndex *stored, GraphIndex *index, Snapshot snapshot);
extern void pages_write_changed(const StoredIndex *stored, GraphIndex *index, Snapshot snapshot);

/* Fails on the first stored page whose checksum is wrong. */
extern void pages_verify(const StoredIndex *stored, Snapshot snapshot);

#endif
