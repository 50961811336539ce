/*
 * pages.h
 *		Growable arrays cut into pages that are fetched on demand and changed in memory.
 *
 * A PageSet holds several arrays.  A clean page is a copy of a stored one and may be dropped at
 * any fetch.  A page that was written to is dirty and stays: the dirty pages are the overlay that
 * holds pending changes, and storing them folds the changes in.  A set that was built in memory
 * has only dirty pages.
 */
#ifndef SMCS_PAGES_H
#define SMCS_PAGES_H

#include "graph/runtime.h"

/* With its row's header and key, a page fills one 8 kB heap block. */
#define PAGE_BYTES 8000

typedef struct PageSource
{
	/* Fills `page` with a stored page, zeroes past its stored length, or fails. */
	void (*fetch)(void *context, int32 array, int32 page_number, char *page);
	void *context;
} PageSource;

/* Takes a page's first `length` bytes: fewer than PAGE_BYTES only for an array's last page. */
typedef void (*PageVisitor)(void *context, int32 array, int32 page_number, const char *page,
							int32 length);

#endif
