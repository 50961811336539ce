/*
 * page_buffers.h
 *		The memory of a PageSet's pages, and the order in which clean ones are dropped.
 */
#ifndef SMCS_PAGE_BUFFERS_H
#define SMCS_PAGE_BUFFERS_H

#include "graph/runtime.h"

#include "lib/ilist.h"

/* With its row's header and key, a page fills one 8 kB heap block. */
#define PAGE_BYTES 8000

typedef struct PageBuffers
{
	Arena arena;
	int64 count;      /* in use or idle */
	dlist_head clean; /* oldest first */
	int64 clean_count;
	dlist_head idle; /* buffers of slabs that hold no page */
	int64 idle_count;
	char *spare; /* what the next fetch fills; a failed one leaves it here */
	struct Slab *latest_slab;

	/* In pages */
	int64 clean_limit;
	int64 kept;    /* at the last rest */
	int64 fetched; /* since then */
} PageBuffers;

/* With no limit, in the current arena. */
extern void buffers_start(PageBuffers *buffers);

/*
 * `entry` is the page's place in a page table.  These set it, and clear or change it when the page
 * is dropped or moved.  `expected` is how many bytes of pages may be needed in all.
 */

/* A page to fill, which then becomes a clean one. */
extern char *buffers_spare(PageBuffers *buffers, int64 expected);
extern void buffers_enter_spare(PageBuffers *buffers, char **entry);

/* A dirty page of zeroes. */
extern void buffers_enter_new(PageBuffers *buffers, char **entry, int64 expected);

extern void buffers_mark_dirty(PageBuffers *buffers, char *page);
extern void buffers_drop(PageBuffers *buffers, char *page);

/* Bounds the clean pages, of which one is always allowed, and gives back memory that is over. */
extern void buffers_limit(PageBuffers *buffers, int64 bytes);

/*
 * Gives back what is over `bytes` of clean pages, and allocates nothing.  Until the next rest they
 * pass that only if all were fetched since this one.
 */
extern void buffers_rest(PageBuffers *buffers, int64 bytes);

#endif
