/*
 * paged_array.c
 *		Growable arrays cut into pages that are fetched on demand and changed in memory.
 *
 * No caller holds a pointer into a page across a fetch, so any clean page may be
 * dropped.  They go first in, first out, which costs a read nothing.  A page is entered in the
 * table only once it is whole, so a long jump out of a fetch or an allocation harms nothing.
 *
 * A page fault costs more than the rest of a fetch, most of all in a virtual machine.  So once a
 * set has needed many buffers, it cuts further ones from slabs that the host can back with huge
 * pages.  Without them, a new connection takes 1.2 to 1.7 times as long to apply 1,000 changes,
 * and without pages_read's inline path up to 1.3 times.
 */
#include "index/paged_array.h"

#define BUFFERS_BEFORE_SLABS 64
#define SLABS_IN_LIMIT 16
#define LARGEST_SLAB (8 * HUGE_PAGE_BYTES)

/* Every page but those of an adopted block is the data of one of these. */
typedef struct PageBuffer
{
	dlist_node link; /* while it is clean */
	char **entry;    /* its place in the page table */
	char data[PAGE_BYTES];
	bool is_in_slab;
} PageBuffer;

static int64
pages_in(int64 bytes)
{
	return (bytes + PAGE_BYTES - 1) / PAGE_BYTES;
}

static void *
allocate_zeroed(PageSet *set, size_t bytes)
{
	Arena outer = smcs_arena_switch(set->arena);
	void *block = smcs_alloc_zero(1, bytes);

	smcs_arena_switch(outer);
	return block;
}

/* As large as all buffers so far, unless that is much for the limit or for the arrays. */
static void
add_slab(PageSet *set)
{
	int64 most = Min(set->clean_limit, MAX_ARRAY_BYTES) * PAGE_BYTES / SLABS_IN_LIMIT;
	int64 missing = -set->buffer_count * PAGE_BYTES;
	int64 bytes = Min(set->buffer_count * PAGE_BYTES, LARGEST_SLAB);
	void *block; /* goes with the arena */
	Arena outer;

	for (int32 array = 0; array < set->array_count; array++)
		missing += set->arrays[array].length;
	bytes = TYPEALIGN64(HUGE_PAGE_BYTES, Min(bytes, Max(missing, 0)));
	bytes = Min(bytes, most / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES);
	if (bytes == 0 || missing < HUGE_PAGE_BYTES / 8)
		return;
	outer = smcs_arena_switch(set->arena);
	set->slab = alloc_on_huge_pages(bytes, &block);
	smcs_arena_switch(outer);
	set->slab_bytes = bytes;
}

/* Its data may be anything. */
static PageBuffer *
new_buffer(PageSet *set)
{
	PageBuffer *buffer;

	if (!dlist_is_empty(&set->idle))
		return dlist_container(PageBuffer, link, dlist_pop_head_node(&set->idle));
	if (set->slab_bytes < (int64) sizeof(PageBuffer) && set->buffer_count >= BUFFERS_BEFORE_SLABS &&
		(set->source.fetch != NULL || set->fetch_count > 0))
		add_slab(set);
	if (set->slab_bytes < (int64) sizeof(PageBuffer))
		buffer = allocate_zeroed(set, sizeof(PageBuffer));
	else
	{
		buffer = (PageBuffer *) set->slab;
		buffer->is_in_slab = true;
		set->slab += sizeof(PageBuffer);
		set->slab_bytes -= sizeof(PageBuffer);
	}
	set->buffer_count++;
	return buffer;
}

static void
release_buffer(PageSet *set, PageBuffer *buffer)
{
	if (buffer->is_in_slab)
		dlist_push_head(&set->idle, &buffer->link);
	else
	{
		smcs_free(buffer);
		set->buffer_count--;
	}
}

static PageBuffer *
buffer_of(char *page)
{
	return (PageBuffer *) (page - offsetof(PageBuffer, data));
}

PageSet *
pages_create(int32 array_count, PageSource source)
{
	PageSet *set = smcs_alloc_zero(1, sizeof(PageSet) + array_count * sizeof(PagedArray));

	set->arena = smcs_arena();
	set->source = source;
	dlist_init(&set->clean);
	dlist_init(&set->idle);
	set->clean_limit = PG_INT64_MAX;
	set->array_count = array_count;
	return set;
}

static void
set_length(PageSet *set, int32 array, int64 length)
{
	PagedArray *paged = &set->arrays[array];
	int64 needed;

	if (length > MAX_ARRAY_BYTES)
		smcs_fail(FAILURE_LIMIT, "an array of the graph index would pass 256 GB");
	needed = (pages_in(length) + PAGES_PER_GROUP - 1) / PAGES_PER_GROUP;
	if (needed > paged->group_count)
	{
		PageGroup **groups = allocate_zeroed(set, needed * sizeof(PageGroup *));

		for (int64 i = 0; i < paged->group_count; i++)
			groups[i] = paged->groups[i];
		smcs_free(paged->groups);
		paged->groups = groups;
		paged->group_count = needed;
	}
	paged->length = length;
}

static PageGroup *
group_of(PageSet *set, int32 array, int64 number)
{
	PageGroup **group = &set->arrays[array].groups[number / PAGES_PER_GROUP];

	if (*group == NULL)
		*group = allocate_zeroed(set, sizeof(PageGroup));
	return *group;
}

static PageBuffer *
evict_oldest(PageSet *set)
{
	PageBuffer *buffer = dlist_container(PageBuffer, link, dlist_pop_head_node(&set->clean));

	*buffer->entry = NULL;
	set->clean_count--;
	return buffer;
}

static void
read_from_file(Spool *file, int64 number, char *page)
{
	int64 length = Min(spool_size(file) - number * PAGE_BYTES, PAGE_BYTES);

	spool_read(file, number * PAGE_BYTES, page, length);
	memset(page + length, 0, PAGE_BYTES - length);
}

static char *
page_to_read(PageSet *set, int32 array, int64 number)
{
	char **entry = &group_of(set, array, number)->pages[number % PAGES_PER_GROUP];

	if (*entry != NULL)
		return *entry;
	smcs_check_interrupts();
	if (set->spare == NULL)
		set->spare = set->clean_count >= set->clean_limit ? evict_oldest(set) : new_buffer(set);
	if (set->arrays[array].file != NULL)
		read_from_file(set->arrays[array].file, number, set->spare->data);
	else
		set->source.fetch(set->source.context, array, (int32) number, set->spare->data);
	set->fetch_count++;
	*entry = set->spare->data;
	set->spare->entry = entry;
	dlist_push_tail(&set->clean, &set->spare->link);
	set->clean_count++;
	set->spare = NULL;
	return *entry;
}

static char *
page_to_write(PageSet *set, int32 array, int64 number)
{
	char *page = page_to_read(set, array, number);
	bool *dirty = &group_of(set, array, number)->dirty[number % PAGES_PER_GROUP];

	if (!*dirty)
	{
		dlist_delete(&buffer_of(page)->link);
		set->clean_count--;
		*dirty = true;
	}
	return page;
}

static void
enter_dirty(PageSet *set, int32 array, int64 number, char *page)
{
	PageGroup *group = group_of(set, array, number);

	group->pages[number % PAGES_PER_GROUP] = page;
	group->dirty[number % PAGES_PER_GROUP] = true;
}

void
pages_declare(PageSet *set, int32 array, int64 length)
{
	set_length(set, array, length);
}

void
pages_change_source(PageSet *set, PageSource source, PageTest is_same, void *context)
{
	for (int32 array = 0; array < set->array_count; array++)
	{
		PagedArray *paged = &set->arrays[array];

		for (int64 number = 0; number < pages_in(paged->length); number++)
		{
			PageGroup *group = paged->groups[number / PAGES_PER_GROUP];
			int64 place = number % PAGES_PER_GROUP;

			check_interrupts_at(number);
			if (group == NULL || group->pages[place] == NULL ||
				(!group->dirty[place] && is_same(context, array, (int32) number)))
				continue;
			release_buffer(set, buffer_of(page_to_write(set, array, number)));
			group->pages[place] = NULL;
			group->dirty[place] = false;
		}
		paged->length = 0;
	}
	set->source = source;
}

void
pages_adopt(PageSet *set, int32 array, Spool *spool)
{
	int64 length = spool_size(spool);
	int64 whole = length - length % PAGE_BYTES;
	void *block;

	if (spool_is_in_file(spool) && whole > 0)
	{
		set->arrays[array].file = spool;
		set_length(set, array, length);
		return;
	}
	block = spool_take(spool);
	set_length(set, array, whole);
	for (int64 offset = 0; offset < whole; offset += PAGE_BYTES)
		enter_dirty(set, array, offset / PAGE_BYTES, (char *) block + offset);

	/* The last page needs room to grow. */
	if (whole < length)
	{
		pages_extend(set, array, length - whole);
		pages_write(set, array, whole, (char *) block + whole, length - whole);
	}
	if (whole == 0)
		smcs_free(block);
}

int64
pages_extend(PageSet *set, int32 array, int64 bytes)
{
	int64 start = set->arrays[array].length;

	if (start % PAGE_BYTES != 0)
		page_to_write(set, array, start / PAGE_BYTES);
	set_length(set, array, start + bytes);
	for (int64 number = pages_in(start); number < pages_in(start + bytes); number++)
	{
		smcs_check_interrupts();
		enter_dirty(set, array, number, memset(new_buffer(set)->data, 0, PAGE_BYTES));
	}
	return start;
}

static void
check_bounds(PageSet *set, int32 array, int64 offset, int64 bytes)
{
	if (offset < 0 || bytes < 0 || offset > set->arrays[array].length - bytes)
		smcs_fail(FAILURE_DAMAGED, "a reference points outside array %d", array);
}

const char *
pages_holding(PageSet *set, int32 array, int64 offset)
{
	check_bounds(set, array, offset, 1);
	return page_to_read(set, array, offset / PAGE_BYTES);
}

void
pages_copy_out(PageSet *set, int32 array, int64 offset, void *target, int64 bytes)
{
	check_bounds(set, array, offset, bytes);
	for (int64 done = 0; done < bytes;)
	{
		int64 within = (offset + done) % PAGE_BYTES;
		int64 step = Min(bytes - done, PAGE_BYTES - within);

		memcpy((char *) target + done,
			   page_to_read(set, array, (offset + done) / PAGE_BYTES) + within, step);
		done += step;
	}
}

void
pages_write(PageSet *set, int32 array, int64 offset, const void *source, int64 bytes)
{
	check_bounds(set, array, offset, bytes);
	for (int64 done = 0; done < bytes;)
	{
		int64 within = (offset + done) % PAGE_BYTES;
		int64 step = Min(bytes - done, PAGE_BYTES - within);

		memcpy(page_to_write(set, array, (offset + done) / PAGE_BYTES) + within,
			   (const char *) source + done, step);
		done += step;
	}
}

/* A page that has been written to, or NULL. */
static const char *
written_page(const PagedArray *paged, int64 number)
{
	const PageGroup *group = paged->groups[number / PAGES_PER_GROUP];

	return group != NULL && group->dirty[number % PAGES_PER_GROUP]
			   ? group->pages[number % PAGES_PER_GROUP]
			   : NULL;
}

void
pages_visit_dirty(PageSet *set, PageVisitor visit, void *context)
{
	for (int32 array = 0; array < set->array_count; array++)
	{
		const PagedArray *paged = &set->arrays[array];

		for (int64 number = 0; number < pages_in(paged->length); number++)
		{
			const char *page = written_page(paged, number);
			int64 copy[PAGE_BYTES / sizeof(int64)];

			if (page == NULL && paged->file == NULL)
				continue;
			smcs_check_interrupts();
			if (page == NULL)
				read_from_file(paged->file, number, (char *) copy);
			visit(context, array, (int32) number, page != NULL ? page : (char *) copy,
				  (int32) Min(PAGE_BYTES, paged->length - number * PAGE_BYTES));
		}
	}
}

int64
pages_count_dirty(const PageSet *set)
{
	int64 count = 0;

	for (const PagedArray *paged = set->arrays; paged < set->arrays + set->array_count; paged++)
		for (int64 number = 0; number < pages_in(paged->length); number++)
			count += paged->file != NULL || written_page(paged, number) != NULL;
	return count;
}

void
pages_limit_cache(PageSet *set, int64 bytes)
{
	set->clean_limit = Max(bytes / PAGE_BYTES, 1);
	while (set->clean_count > set->clean_limit)
		release_buffer(set, evict_oldest(set));
}
