/*
 * paged_array.h
 *		Growable arrays cut into pages that are fetched on demand and changed in memory.
 *
 * A PageSet holds several arrays.  A clean page is a copy of a stored one and may be dropped at
 * any fetch.  A page that was written to is dirty and stays: the dirty pages are the overlay that
 * holds pending changes, and storing them folds the changes in.  No page of a set that was just
 * built is stored, so all count as dirty; but those that its own files hold may be dropped too.
 */
#ifndef SMCS_PAGED_ARRAY_H
#define SMCS_PAGED_ARRAY_H

#include "graph/spool.h"
#include "index/page_buffers.h"

typedef struct PageSource
{
	/* Fills `page` with a stored page, zeroes past its stored length, or fails. */
	void (*fetch)(void *context, int32 array, int32 page_number, char *page);
	void *context;
	int64 version; /* names this state of the stored pages, or is 0 */
} PageSource;

/* Takes a page's first `length` bytes: fewer than PAGE_BYTES only for an array's last page. */
typedef void (*PageVisitor)(void *context, int32 array, int32 page_number, const char *page,
							int32 length);

#define MAX_ARRAY_BYTES (INT64CONST(1) << 38)
#define PAGES_PER_GROUP 256

/* The page table has two levels, so entries never move, and opening a large array costs little. */
typedef struct PageGroup
{
	char *pages[PAGES_PER_GROUP]; /* NULL for one that is not in memory */
	bool dirty[PAGES_PER_GROUP];
} PageGroup;

typedef struct PagedArray
{
	int64 length; /* in bytes */
	PageGroup **groups;
	int64 group_count;
	Spool *file; /* if not NULL, where its clean pages come from */
} PagedArray;

typedef struct PageSet
{
	Arena arena;
	PageSource source;
	PageBuffers buffers; /* hold every page but those of an adopted block */
	int64 fetch_count;
	int32 array_count;
	PagedArray arrays[FLEXIBLE_ARRAY_MEMBER];
} PageSet;

/* Empty arrays and no limit on clean pages.  The set keeps its memory in the current arena. */
extern PageSet *pages_create(int32 array_count, PageSource source);

/* Says that the source holds `length` bytes of an array that was empty. */
extern void pages_declare(PageSet *set, int32 array, int64 length);

/*
 * Goes over to another source, and empties the arrays, whose lengths are to be declared again. Only
 * the clean pages that pass the test stay.  No spool may have been adopted.
 */
typedef bool (*PageTest)(void *context, int32 array, int32 page_number);
extern void pages_change_source(PageSet *set, PageSource source, PageTest is_same, void *context);

/* Makes a spool the contents of an array that was empty, without copying it, and takes it over. */
extern void pages_adopt(PageSet *set, int32 array, Spool *spool);

/* Adds zero bytes to an array and returns the offset of the first. */
extern int64 pages_extend(PageSet *set, int32 array, int64 bytes);

/* These fail with FAILURE_DAMAGED unless the bytes are inside the array. */
extern void pages_copy_out(PageSet *set, int32 array, int64 offset, void *target, int64 bytes);
extern void pages_write(PageSet *set, int32 array, int64 offset, const void *source, int64 bytes);

/* Likewise.  The page that holds a byte, good until the next fetch. */
extern const char *pages_holding(PageSet *set, int32 array, int64 offset);

/* Some bytes in place, if they are on one page that is in memory, or NULL.  Good until a fetch. */
static pg_attribute_always_inline const char *
pages_peek(const PageSet *set, int32 array, int64 offset, int64 bytes)
{
	const PagedArray *paged = &set->arrays[array];
	uint64 number = (uint64) offset / PAGE_BYTES;
	int64 within = (int64) ((uint64) offset % PAGE_BYTES);

	if (likely(offset >= 0 && offset < paged->length && offset + bytes <= paged->length &&
			   within + bytes <= PAGE_BYTES))
	{
		const PageGroup *group = paged->groups[number / PAGES_PER_GROUP];

		if (likely(group != NULL && group->pages[number % PAGES_PER_GROUP] != NULL))
			return group->pages[number % PAGES_PER_GROUP] + within;
	}
	return NULL;
}

/* pages_copy_out for a few bytes: mostly with no call. */
static pg_attribute_always_inline void
pages_read(PageSet *set, int32 array, int64 offset, void *target, int64 bytes)
{
	const char *source = pages_peek(set, array, offset, bytes);

	if (likely(source != NULL))
		memcpy(target, source, bytes);
	else
		pages_copy_out(set, array, offset, target, bytes);
}

/* Visits the dirty pages in order of array and number. */
extern void pages_visit_dirty(PageSet *set, PageVisitor visit, void *context);
extern int64 pages_count_dirty(const PageSet *set);

#endif
