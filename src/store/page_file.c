/*
 * page_file.c
 *		A graph in a temporary file.
 *
 * The file has a Preface, the pages in order of key, their keys, the position's entries and the
 * index's header.  It never outlives the server's run, so it has neither version nor checksums.
 */
#include "store/page_file.h"

#include "server/temp_file.h"
#include "store/stored_pages.h"

#include "utils/guc.h"
#include "utils/wait_event.h"

#define MOST_BYTES_AT_ONCE ((int64) 32 * PAGE_BYTES)

typedef struct Preface
{
	int64 page_count;
	LogPosition position; /* without its pointer */
	int32 header_length;
} Preface;

struct PageFile
{
	File file;
	int64 page_count;
	int64 *keys;
	PageSource stored;
};

typedef struct FileWriter
{
	File file;
	int64 length;
	bool is_full;
	char *buffer;
	int64 buffered;

	const PageFile *base;
	int64 base_done;
	int64 *keys;
	int64 count;
	int64 room;
} FileWriter;

static int64
page_offset(int64 place)
{
	return (int64) sizeof(Preface) + place * PAGE_BYTES;
}

static void
flush(FileWriter *writer)
{
	writer->is_full = writer->is_full ||
					  (temp_file_limit >= 0 &&
					   writer->length + writer->buffered > (int64) temp_file_limit * 1024) ||
					  FileWrite(writer->file, writer->buffer, (int) writer->buffered,
								writer->length, WAIT_EVENT_BUFFILE_WRITE) != writer->buffered;
	writer->length += writer->buffered;
	writer->buffered = 0;
}

static void
append(FileWriter *writer, const void *data, int64 bytes)
{
	for (int64 done = 0; done < bytes && !writer->is_full;)
	{
		int64 step = Min(bytes - done, MOST_BYTES_AT_ONCE - writer->buffered);

		CHECK_FOR_INTERRUPTS();
		memcpy(writer->buffer + writer->buffered, (const char *) data + done, step);
		writer->buffered += step;
		done += step;
		if (writer->buffered == MOST_BYTES_AT_ONCE)
			flush(writer);
	}
}

static void
append_page(FileWriter *writer, int64 key, const char *page, int32 length)
{
	static const char zeroes[PAGE_BYTES];

	RESERVE(writer->keys, writer->room, writer->count + 1);
	writer->keys[writer->count++] = key;
	append(writer, page, length);
	append(writer, zeroes, PAGE_BYTES - length);
}

/* Copies the base's pages that come before a key, and passes over the one that has it. */
static void
carry_over(FileWriter *writer, int64 key)
{
	const PageFile *base = writer->base;
	char page[PAGE_BYTES];

	for (; base != NULL && writer->base_done < base->page_count &&
		   base->keys[writer->base_done] <= key && !writer->is_full;
		 writer->base_done++)
	{
		if (base->keys[writer->base_done] == key)
			continue;
		(void) read_fully(base->file, page_offset(writer->base_done), page, PAGE_BYTES);
		append_page(writer, base->keys[writer->base_done], page, PAGE_BYTES);
	}
}

static void
write_page(void *context, int32 array, int32 page_number, const char *page, int32 length)
{
	carry_over(context, page_key(array, page_number));
	append_page(context, page_key(array, page_number), page, length);
}

bool
page_file_write(File file, GraphIndex *index, const PageFile *base, const LogPosition *position)
{
	FileWriter writer = {file, page_offset(0), .buffer = NEW_ARRAY(char, MOST_BYTES_AT_ONCE),
						 .base = base};
	Preface preface = {.position = *position};
	char *header = graph_index_header(index, &preface.header_length);

	graph_index_visit_dirty(index, write_page, &writer);
	carry_over(&writer, PG_INT64_MAX);
	append(&writer, writer.keys, writer.count * (int64) sizeof(int64));
	append(&writer, position->entries.ids, position->entries.count * (int64) sizeof(EntryId));
	append(&writer, header, preface.header_length);
	flush(&writer);

	preface.page_count = writer.count;
	writer.length = 0;
	append(&writer, &preface, sizeof(preface));
	flush(&writer);
	if (writer.is_full)
		(void) FileTruncate(file, 0, WAIT_EVENT_BUFFILE_WRITE);
	smcs_free(writer.keys);
	smcs_free(writer.buffer);
	return !writer.is_full;
}

static int
compare_keys(const void *first, const void *second)
{
	int64 a = *(const int64 *) first;
	int64 b = *(const int64 *) second;

	return (a > b) - (a < b);
}

static void
fetch_page(void *context, int32 array, int32 page_number, char *page)
{
	const PageFile *pages = context;
	int64 key = page_key(array, page_number);
	const int64 *found = bsearch(&key, pages->keys, pages->page_count, sizeof(key), compare_keys);

	if (found != NULL)
		(void) read_fully(pages->file, page_offset(found - pages->keys), page, PAGE_BYTES);
	else
		pages->stored.fetch(pages->stored.context, array, page_number, page);
}

GraphIndex *
page_file_open(File file, const IndexHead *head, PageFile **opened, LogPosition *position)
{
	PageFile *pages = NEW_ARRAY(PageFile, 1);
	EntryList *entries = &position->entries;
	Preface preface;
	char *header;
	int64 offset;

	(void) read_fully(file, 0, &preface, sizeof(preface));
	*pages = (PageFile){file, preface.page_count, NEW_ARRAY(int64, preface.page_count),
						stored_pages_source(head)};
	*position = preface.position;
	entries->ids = NEW_ARRAY(EntryId, entries->count);
	entries->room = entries->count;
	header = NEW_ARRAY(char, preface.header_length);

	offset = page_offset(pages->page_count);
	offset = read_fully(file, offset, pages->keys, pages->page_count * (int64) sizeof(int64));
	offset = read_fully(file, offset, entries->ids, entries->count * (int64) sizeof(EntryId));
	(void) read_fully(file, offset, header, preface.header_length);
	*opened = pages;
	return graph_index_open(header, preface.header_length, (PageSource){fetch_page, pages});
}

int64
page_file_bytes(const PageFile *pages)
{
	return pages->page_count * PAGE_BYTES;
}
