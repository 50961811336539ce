/*
 * stored_pages.c
 *		An index's pages as rows of smcs_internal.pages.
 *
 * A page's checksum covers the build and the page's place, so a page of another index or position
 * is as wrong as a damaged one.
 */
#include "store/stored_pages.h"

#include "server/progress.h"
#include "store/internal_tables.h"

#include "fmgr.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

enum
{
	COLUMN_TABLE,
	COLUMN_PAGE,
	COLUMN_CHECKSUM,
	COLUMN_DATA,
	COLUMN_COUNT
};

typedef struct PageOwner
{
	Oid table;
	int64 build_id;
} PageOwner;

typedef struct PageWriter
{
	PageOwner owner;
	Snapshot replaced; /* sees the rows to replace; NULL if there are none */
	TableWriter rows;
	bytea *buffer;
	int64 written;
} PageWriter;

static int64
page_key(int32 array, int32 page_number)
{
	return (int64) array << 32 | (uint32) page_number;
}

static char *
page_problem(int64 key, const char *problem)
{
	return psprintf("page %u of array %d %s", (uint32) key, (int32) (key >> 32), problem);
}

/* Copies the scan's current page, padded with zeroes, and then checks the copy. */
static void
read_page(TableScan *scan, PageOwner owner, char *page)
{
	int64 key = DatumGetInt64(scan->values[COLUMN_PAGE]);
	bytea *data = DatumGetByteaPP(scan->values[COLUMN_DATA]);
	size_t length = VARSIZE_ANY_EXHDR(data);

	if (length > PAGE_BYTES)
		report_damage(owner.table, page_problem(key, "is too long"));
	memcpy(page, VARDATA_ANY(data), length);
	memset(page + length, 0, PAGE_BYTES - length);
	if (checksum_of(owner.build_id, key, page, length) !=
		DatumGetInt32(scan->values[COLUMN_CHECKSUM]))
		report_damage(owner.table, page_problem(key, "has a wrong checksum"));
}

/* The index calls this in its own long-lived context, which the scan must not litter. */
static void
fetch_page(void *context, int32 array, int32 page_number, char *page)
{
	PageOwner *owner = context;
	int64 key = page_key(array, page_number);
	MemoryContext scratch =
		AllocSetContextCreate(CurTransactionContext, "smcs page", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	TableScan scan;

	tables_scan_range(&scan, TABLE_PAGES, owner->table, key, key, GetActiveSnapshot());
	if (!tables_next(&scan))
		report_damage(owner->table, page_problem(key, "is missing"));
	read_page(&scan, *owner, page);
	tables_end(&scan);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

GraphIndex *
stored_pages_open(const IndexHead *stored)
{
	PageOwner *owner = NEW_ARRAY(PageOwner, 1);
	const char *header = VARDATA(stored->header);
	int32 length = (int32) (VARSIZE(stored->header) - VARHDRSZ);

	*owner = (PageOwner){stored->table, stored->build_id};
	return graph_index_open(header, length, (PageSource){fetch_page, owner});
}

static void
write_page(void *context, int32 array, int32 page_number, const char *page, int32 length)
{
	PageWriter *writer = context;
	int64 key = page_key(array, page_number);
	Datum values[COLUMN_COUNT];

	CHECK_FOR_INTERRUPTS();
	if (writer->replaced != NULL)
	{
		TableScan scan;

		tables_scan_range(&scan, TABLE_PAGES, writer->owner.table, key, key, writer->replaced);
		if (tables_next(&scan))
			tables_delete_current(&scan);
		tables_end(&scan);
	}

	SET_VARSIZE(writer->buffer, VARHDRSZ + length);
	memcpy(VARDATA(writer->buffer), page, length);
	values[COLUMN_TABLE] = ObjectIdGetDatum(writer->owner.table);
	values[COLUMN_PAGE] = Int64GetDatum(key);
	values[COLUMN_CHECKSUM] =
		Int32GetDatum(checksum_of(writer->owner.build_id, key, VARDATA(writer->buffer), length));
	values[COLUMN_DATA] = PointerGetDatum(writer->buffer);
	tables_write(&writer->rows, values);
	progress_done(writer->owner.table, ++writer->written);
}

static void
count_page(void *count, int32 array, int32 page_number, const char *page, int32 length)
{
	(*(int64 *) count)++;
}

static void
write_dirty(const IndexHead *stored, GraphIndex *index, Snapshot replaced)
{
	PageWriter writer = {.owner = {stored->table, stored->build_id},
						 .replaced = replaced,
						 .rows = tables_begin_writing(TABLE_PAGES),
						 .buffer = palloc(VARHDRSZ + PAGE_BYTES)};
	int64 total = 0;

	graph_index_visit_dirty(index, count_page, &total);
	progress_phase(stored->table, PHASE_WRITING, total);
	graph_index_visit_dirty(index, write_page, &writer);
	tables_end_writing(&writer.rows);
}

void
stored_pages_write_all(const IndexHead *stored, GraphIndex *index, Snapshot snapshot)
{
	progress_phase(stored->table, PHASE_WRITING, 0);
	tables_delete(TABLE_PAGES, stored->table, snapshot);
	write_dirty(stored, index, NULL);
}

void
stored_pages_write_changed(const IndexHead *stored, GraphIndex *index, Snapshot snapshot)
{
	write_dirty(stored, index, snapshot);
}

void
stored_pages_verify(const IndexHead *stored, Snapshot snapshot)
{
	char *page = palloc(PAGE_BYTES);
	TableScan scan;

	tables_scan(&scan, TABLE_PAGES, stored->table, snapshot);
	while (tables_next(&scan))
		read_page(&scan, (PageOwner){stored->table, stored->build_id}, page);
	tables_end(&scan);
}
