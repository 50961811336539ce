/*
 * stored_pages.h
 *		An index's pages as rows of smcs_internal.pages.
 */
#ifndef SMCS_STORED_PAGES_H
#define SMCS_STORED_PAGES_H

#include "store/head.h"

/*
 * Opens a readable index in the current memory context.  It fetches pages under whichever snapshot
 * is active then, so use it only under snapshots that see this version of `head`.
 */
extern GraphIndex *stored_pages_open(const IndexHead *head);
extern PageSource stored_pages_source(const IndexHead *head);

/*
 * Moves an index that was opened in the current memory context on to the version that a refresh
 * made of it.  It forgets its own changes, and keeps the pages that both left alone.  False for any
 * other version, or for an index with another source.
 */
extern bool stored_pages_reopen(GraphIndex *index, const IndexHead *head);

/*
 * Stores the dirty pages: all of a new build, or in place of those that the snapshot sees.  Enters
 * them in the head, which is to be written next.
 */
extern void stored_pages_write_all(IndexHead *head, GraphIndex *index, Snapshot snapshot);
extern void stored_pages_write_changed(IndexHead *head, GraphIndex *index, Snapshot snapshot);

/* Fails on the first stored page that is damaged or is not the version that the head names. */
extern void stored_pages_verify(const IndexHead *head, Snapshot snapshot);

#endif
