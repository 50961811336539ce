/*
 * page_places.h
 *		Where in smcs_internal.pages an index's pages were last seen.
 */
#ifndef SMCS_PAGE_PLACES_H
#define SMCS_PAGE_PLACES_H

#include "store/head.h"

#include "storage/itemptr.h"

typedef struct PagePlaces PagePlaces;

/* Grows in the current memory context. */
extern PagePlaces *page_places_create(const IndexHead *head);
extern void page_places_free(PagePlaces *places);

/*
 * The likely place of a page's row, to be tried and corrected.  It may be invalid.  NULL for a page
 * that the head doesn't count.
 */
extern ItemPointer page_place(PagePlaces *places, int32 array, int32 page_number);

#endif
