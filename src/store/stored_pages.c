/*
 * stored_pages.c
 *		An index's pages as rows of smcs_internal.pages.
 *
 * A page's checksum covers the build and the page's place, so a page of another index or position
 * is as wrong as a damaged one.  The directory lists all pages' checksums, array after array, in
 * pages of its own, and the head lists the checksums of those; a small index's directory is in its
 * head.  So a head names one version of each page, and an earlier or a later one is wrong too.
 * Format 1 has no directory.
 *
 * A connection keeps a page across one refresh if the page's checksum stays.  That is exact, since
 * a refresh that happens to give a changed page its old checksum names no origin.  Fetching
 * all pages again would make a connection's work between two refreshes 1.1 to 1.7 times as much.
 */
#include "store/stored_pages.h"

#include "graph/int_list.h"
#include "server/progress.h"
#include "store/internal_tables.h"
#include "store/page_places.h"

#include "fmgr.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

/* The directory is stored as one more array. */
#define DIRECTORY_ARRAY 255

enum
{
	COLUMN_TABLE,
	COLUMN_PAGE,
	COLUMN_CHECKSUM,
	COLUMN_DATA,
	COLUMN_COUNT
};

/* The pages that one head names. */
typedef struct PageVersions
{
	Oid table;
	int64 build_id;
	bool has_directory;
	int32 page_counts[MAX_STORED_ARRAYS];
	int64 directory_pages;
	int32 *in_head;
	int32 **directory; /* each page is fetched when first needed */
	PagePlaces *places;
} PageVersions;

typedef struct PageWriter
{
	IndexHead *head;
	Snapshot replaced; /* sees the rows to replace; NULL if there are none */
	TableWriter rows;
	bytea *buffer;
	int64 written;
	bool has_collision; /* a page has changed, and its checksum has not */
	IntList checksums[MAX_STORED_ARRAYS];
} PageWriter;

static void fetch_page(void *context, int32 array, int32 page_number, char *page);

static void __attribute__((noreturn)) report_page(Oid table, int64 key, const char *problem)
{
	report_damage(table,
				  psprintf("page %u of array %d %s", (uint32) key, (int32) (key >> 32), problem));
}

static PageVersions *
versions_of(const IndexHead *head)
{
	PageVersions *versions = NEW_ARRAY(PageVersions, 1);
	int64 count = head_checksum_count(&head->facts);

	*versions = (PageVersions){.table = head->table,
							   .build_id = head->build_id,
							   .has_directory = head->format > 1,
							   .directory_pages = head_directory_pages(&head->facts),
							   .in_head = NEW_ARRAY(int32, count),
							   .directory = NEW_ZEROED(int32 *, count),
							   .places = page_places_create(head)};
	memcpy(versions->page_counts, head->facts.page_counts, sizeof(versions->page_counts));
	for (int64 i = 0; i < count; i++)
		versions->in_head[i] = head->directory[i];
	return versions;
}

/* The checksum that the head gives a page. */
static int32
named_checksum(PageVersions *versions, int64 key)
{
	uint32 array = (uint32) (key >> 32);
	int64 place = (uint32) key;
	int32 **listing;

	if (array == DIRECTORY_ARRAY && place < versions->directory_pages)
		return versions->in_head[place];
	if (array >= MAX_STORED_ARRAYS || place >= (uint32) versions->page_counts[array])
		report_page(versions->table, key, "is of another version");
	for (uint32 before = 0; before < array; before++)
		place += (uint32) versions->page_counts[before];
	if (versions->directory_pages == 0)
		return versions->in_head[place];

	listing = &versions->directory[place / CHECKSUMS_PER_PAGE];
	if (*listing == NULL)
	{
		char page[PAGE_BYTES];

		fetch_page(versions, DIRECTORY_ARRAY, (int32) (place / CHECKSUMS_PER_PAGE), page);
		*listing = memcpy(MemoryContextAlloc(GetMemoryChunkContext(versions), PAGE_BYTES), page,
						  PAGE_BYTES);
	}
	return (*listing)[place % CHECKSUMS_PER_PAGE];
}

/* Copies the scan's current page, padded with zeroes, and then checks the copy. */
static void
read_page(TableScan *scan, PageVersions *versions, char *page)
{
	int64 key = DatumGetInt64(scan->values[COLUMN_PAGE]);
	int32 checksum = DatumGetInt32(scan->values[COLUMN_CHECKSUM]);
	bytea *data = DatumGetByteaPP(scan->values[COLUMN_DATA]);
	size_t length = VARSIZE_ANY_EXHDR(data);

	if (length > PAGE_BYTES)
		report_page(versions->table, key, "is too long");
	memcpy(page, VARDATA_ANY(data), length);
	memset(page + length, 0, PAGE_BYTES - length);
	if (checksum_of(versions->build_id, key, page, length) != checksum)
		report_page(versions->table, key, "has a wrong checksum");
	if (versions->has_directory && named_checksum(versions, key) != checksum)
		report_page(versions->table, key, "is of another version");
}

static bool
read_page_at(ItemPointer place, PageVersions *versions, int64 key, char *page)
{
	TableScan scan;
	bool is_there = tables_fetch(&scan, TABLE_PAGES, place, GetActiveSnapshot()) &&
					DatumGetObjectId(scan.values[COLUMN_TABLE]) == versions->table &&
					DatumGetInt64(scan.values[COLUMN_PAGE]) == key;

	if (is_there)
		read_page(&scan, versions, page);
	tables_end(&scan);
	return is_there;
}

/* The index calls this in its own long-lived context, which the scan must not litter. */
static void
fetch_page(void *context, int32 array, int32 page_number, char *page)
{
	PageVersions *versions = context;
	int64 key = page_key(array, page_number);
	MemoryContext scratch =
		AllocSetContextCreate(CurTransactionContext, "smcs page", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	ItemPointer place = page_place(versions->places, array, page_number);
	TableScan scan;

	if (place == NULL || !read_page_at(place, versions, key, page))
	{
		tables_scan_range(&scan, TABLE_PAGES, versions->table, key, key, GetActiveSnapshot());
		if (!tables_next(&scan))
			report_page(versions->table, key, "is missing");
		read_page(&scan, versions, page);
		if (place != NULL)
			*place = scan.tuple->t_self;
		tables_end(&scan);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

PageSource
stored_pages_source(const IndexHead *head)
{
	return (PageSource){fetch_page, versions_of(head), head->version};
}

GraphIndex *
stored_pages_open(const IndexHead *head)
{
	return graph_index_open(head->header, head->header_length, stored_pages_source(head));
}

static void
versions_free(PageVersions *versions)
{
	for (int64 i = 0; i < versions->directory_pages; i++)
		smcs_free(versions->directory[i]);
	page_places_free(versions->places);
	smcs_free(versions->directory);
	smcs_free(versions->in_head);
	smcs_free(versions);
}

/* The old directory's pages are at hand for all pages that were fetched. */
static bool
has_same_checksum(void *context, int32 array, int32 page_number)
{
	PageVersions **both = context;

	return named_checksum(both[0], page_key(array, page_number)) ==
		   named_checksum(both[1], page_key(array, page_number));
}

bool
stored_pages_reopen(GraphIndex *index, const IndexHead *head)
{
	PageVersions *both[2] = {graph_index_source(index), versions_of(head)};
	bool reopened = graph_index_reopen(index, head->header, head->header_length,
									   (PageSource){fetch_page, both[1], head->version},
									   has_same_checksum, both);

	versions_free(both[!reopened]);
	return reopened;
}

static bool
collides(const TableScan *old, int32 checksum, const void *page, int32 length)
{
	bytea *data;

	if (DatumGetInt32(old->values[COLUMN_CHECKSUM]) != checksum)
		return false;
	data = DatumGetByteaPP(old->values[COLUMN_DATA]);
	return (int32) VARSIZE_ANY_EXHDR(data) != length ||
		   memcmp(VARDATA_ANY(data), page, length) != 0;
}

static void
store_page(PageWriter *writer, int64 key, int32 checksum, const void *page, int32 length)
{
	Oid table = writer->head->table;
	Datum values[COLUMN_COUNT];

	CHECK_FOR_INTERRUPTS();
	if (writer->replaced != NULL)
	{
		TableScan scan;

		tables_scan_range(&scan, TABLE_PAGES, table, key, key, writer->replaced);
		if (tables_next(&scan))
		{
			writer->has_collision |= collides(&scan, checksum, page, length);
			tables_delete_current(&scan);
		}
		tables_end(&scan);
	}

	SET_VARSIZE(writer->buffer, VARHDRSZ + length);
	memcpy(VARDATA(writer->buffer), page, length);
	values[COLUMN_TABLE] = ObjectIdGetDatum(table);
	values[COLUMN_PAGE] = Int64GetDatum(key);
	values[COLUMN_CHECKSUM] = Int32GetDatum(checksum);
	values[COLUMN_DATA] = PointerGetDatum(writer->buffer);
	tables_write(&writer->rows, values);
}

/* An array's new pages are all dirty, and come in order. */
static void
write_page(void *context, int32 array, int32 page_number, const char *page, int32 length)
{
	PageWriter *writer = context;
	int64 key = page_key(array, page_number);
	int32 checksum = checksum_of(writer->head->build_id, key, page, length);

	if (array >= MAX_STORED_ARRAYS || page_number > writer->checksums[array].count)
		report_page(writer->head->table, key, "has no place in the directory");
	if (page_number == writer->checksums[array].count)
		int_list_add(&writer->checksums[array], checksum);
	writer->checksums[array].items[page_number] = checksum;
	store_page(writer, key, checksum, page, length);
	progress_done(writer->head->table, ++writer->written);
}

/* Stores those of its pages that differ from the old ones. */
static void
write_directory(PageWriter *writer, const PageVersions *old)
{
	IndexHead *head = writer->head;
	IntList all = {0};
	IntList checksums = {0};

	for (int array = 0; array < MAX_STORED_ARRAYS; array++)
	{
		head->facts.page_counts[array] = writer->checksums[array].count;
		for (int32 page = 0; page < writer->checksums[array].count; page++)
			int_list_add(&all, writer->checksums[array].items[page]);
	}
	for (int32 page = 0; page < head_directory_pages(&head->facts); page++)
	{
		int64 first = (int64) page * CHECKSUMS_PER_PAGE;
		int32 length = (int32) (Min(all.count - first, CHECKSUMS_PER_PAGE) * sizeof(int32));
		int64 key = page_key(DIRECTORY_ARRAY, page);
		int32 checksum = checksum_of(head->build_id, key, all.items + first, length);

		if (page >= old->directory_pages || checksum != old->in_head[page])
			store_page(writer, key, checksum, all.items + first, length);
		int_list_add(&checksums, checksum);
	}
	head->directory = checksums.count > 0 ? checksums.items : all.items;
}

static void
write_dirty(IndexHead *head, GraphIndex *index, Snapshot replaced)
{
	PageVersions *old = versions_of(head);
	PageWriter writer = {.head = head,
						 .replaced = replaced,
						 .rows = tables_begin_writing(TABLE_PAGES),
						 .buffer = palloc(VARHDRSZ + PAGE_BYTES)};

	for (int array = 0; array < MAX_STORED_ARRAYS; array++)
		for (int32 page = 0; page < old->page_counts[array]; page++)
			int_list_add(&writer.checksums[array], named_checksum(old, page_key(array, page)));
	progress_phase(head->table, PHASE_WRITING, graph_index_count_dirty(index));
	graph_index_visit_dirty(index, write_page, &writer);
	write_directory(&writer, old);
	tables_end_writing(&writer.rows);
	if (writer.has_collision)
		graph_index_forget_origin(index);
}

void
stored_pages_write_all(IndexHead *head, GraphIndex *index, Snapshot snapshot)
{
	progress_phase(head->table, PHASE_WRITING, 0);
	tables_delete(TABLE_PAGES, head->table, snapshot);
	write_dirty(head, index, NULL);
}

void
stored_pages_write_changed(IndexHead *head, GraphIndex *index, Snapshot snapshot)
{
	write_dirty(head, index, snapshot);
}

void
stored_pages_verify(const IndexHead *head, Snapshot snapshot)
{
	PageVersions *versions = versions_of(head);
	char *page = palloc(PAGE_BYTES);
	TableScan scan;

	tables_scan(&scan, TABLE_PAGES, head->table, snapshot);
	while (tables_next(&scan))
		read_page(&scan, versions, page);
	tables_end(&scan);
}
