/*
 * page_places.c
 *		Where in smcs_internal.pages an index's pages were last seen.
 *
 * A search of the table's key costs as much as all the rest of a fetch.  So one search notes the
 * places of a run of pages, without looking at their rows.  A place is only a guess.
 */
#include "store/page_places.h"

#include "store/internal_tables.h"

#include "utils/memutils.h"

#define RUN_PAGES 128

struct PagePlaces
{
	Oid table;
	int64 first_run[MAX_STORED_ARRAYS + 1];
	ItemPointerData **runs; /* NULL until searched for */
};

PagePlaces *
page_places_create(const IndexHead *head)
{
	PagePlaces *places = NEW_ZEROED(PagePlaces, 1);

	places->table = head->table;
	for (int array = 0; array < MAX_STORED_ARRAYS; array++)
		places->first_run[array + 1] =
			places->first_run[array] +
			((int64) (uint32) head->facts.page_counts[array] + RUN_PAGES - 1) / RUN_PAGES;
	places->runs = NEW_ZEROED(ItemPointerData *, places->first_run[MAX_STORED_ARRAYS]);
	return places;
}

void
page_places_free(PagePlaces *places)
{
	for (int64 run = 0; run < places->first_run[MAX_STORED_ARRAYS]; run++)
		smcs_free(places->runs[run]);
	smcs_free(places->runs);
	smcs_free(places);
}

ItemPointer
page_place(PagePlaces *places, int32 array, int32 page_number)
{
	ItemPointerData **run;

	if (array >= MAX_STORED_ARRAYS ||
		places->first_run[array] + page_number / RUN_PAGES >= places->first_run[array + 1])
		return NULL;
	run = &places->runs[places->first_run[array] + page_number / RUN_PAGES];
	if (*run == NULL)
	{
		*run = MemoryContextAllocZero(GetMemoryChunkContext(places),
									  RUN_PAGES * sizeof(ItemPointerData));
		tables_find_places(TABLE_PAGES, places->table,
						   page_key(array, page_number - page_number % RUN_PAGES), RUN_PAGES, *run);
	}
	return *run + page_number % RUN_PAGES;
}
