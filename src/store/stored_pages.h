/*
 * stored_pages.h
 *		An index's pages as rows of smcs_internal.pages.
 */
#ifndef SMCS_STORED_PAGES_H
#define SMCS_STORED_PAGES_H

#include "store/head.h"

/*
 * Opens a readable index in the current memory context.  It fetches pages under whichever snapshot
 * is active then, so use it only under snapshots that see this version of `stored`.
 */
extern GraphIndex *stored_pages_open(const IndexHead *stored);

/* Stores the dirty pages: all of a new build, or in place of those that the snapshot sees. */
extern void stored_pages_write_all(const IndexHead *stored, GraphIndex *index, Snapshot snapshot);
extern void stored_pages_write_changed(const IndexHead *stored, GraphIndex *index,
									   Snapshot snapshot);

/* Fails on the first stored page whose checksum is wrong. */
extern void stored_pages_verify(const IndexHead *stored, Snapshot snapshot);

#endif
