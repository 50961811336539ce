/*
 * page_buffers.c
 *		The memory of a PageSet's pages, and the order in which clean ones are dropped.
 *
 * Clean pages go first in, first out, which costs a read nothing.
 *
 * A page fault costs more than the rest of a fetch, most of all in a virtual machine.  So once a
 * set has needed many buffers, it cuts further ones from slabs that the host can back with huge
 * pages.  Without them, a new connection takes 1.2 to 1.7 times as long to apply 1,000 changes.
 * To give back a slab, its dirty pages move to the buffers of older clean ones.
 */
#include "index/page_buffers.h"

#define BUFFERS_BEFORE_SLABS 64
#define SLABS_IN_LIMIT 16
#define LARGEST_SLAB (4 * HUGE_PAGE_BYTES)

typedef struct PageBuffer
{
	dlist_node link; /* while it is clean or idle */
	char **entry;    /* NULL while it is idle or the spare */
	char data[PAGE_BYTES];
	bool is_dirty;
	bool is_in_slab;
} PageBuffer;

typedef struct Slab
{
	struct Slab *previous;
	void *block;
	PageBuffer *buffers;
	int64 used;
	int64 room;
} Slab;

static PageBuffer *
buffer_of(char *page)
{
	return (PageBuffer *) (page - offsetof(PageBuffer, data));
}

void
buffers_start(PageBuffers *buffers)
{
	*buffers = (PageBuffers){smcs_arena(), .clean_limit = PG_INT32_MAX};
	dlist_init(&buffers->clean);
	dlist_init(&buffers->idle);
}

/* What is not used of a slab is not resident.  It is smaller for a low limit or a small index. */
static void
add_slab(PageBuffers *buffers, int64 expected)
{
	int64 most = buffers->clean_limit * PAGE_BYTES / SLABS_IN_LIMIT;
	int64 missing = expected - buffers->count * PAGE_BYTES;
	int64 bytes = TYPEALIGN64(HUGE_PAGE_BYTES, Min(Max(missing, 0), LARGEST_SLAB));
	Slab slab = {buffers->latest_slab};

	bytes = Min(bytes, most / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES);
	if (bytes == 0 || missing < HUGE_PAGE_BYTES / 8)
		return;
	slab.buffers = alloc_on_huge_pages(bytes, &slab.block);
	slab.room = bytes / (int64) sizeof(PageBuffer);
	buffers->latest_slab = memcpy(NEW_ARRAY(Slab, 1), &slab, sizeof(slab));
}

static bool
has_room(const Slab *slab)
{
	return slab != NULL && slab->used < slab->room;
}

static PageBuffer *
take_idle(PageBuffers *buffers)
{
	buffers->idle_count--;
	return dlist_container(PageBuffer, link, dlist_pop_head_node(&buffers->idle));
}

/* Its data may be anything. */
static PageBuffer *
new_buffer(PageBuffers *buffers, int64 expected)
{
	PageBuffer *buffer;
	Arena outer;
	bool is_in_slab;

	if (buffers->idle_count > 0)
		return take_idle(buffers);
	outer = smcs_arena_switch(buffers->arena);
	if (!has_room(buffers->latest_slab) && buffers->count >= BUFFERS_BEFORE_SLABS)
		add_slab(buffers, expected);
	is_in_slab = has_room(buffers->latest_slab);
	buffer = is_in_slab ? &buffers->latest_slab->buffers[buffers->latest_slab->used++]
						: NEW_ARRAY(PageBuffer, 1);
	smcs_arena_switch(outer);
	buffer->entry = NULL;
	buffer->is_dirty = false;
	buffer->is_in_slab = is_in_slab;
	buffers->count++;
	return buffer;
}

/* Takes a buffer's page away.  The buffer is then in no list. */
static PageBuffer *
vacate(PageBuffers *buffers, PageBuffer *buffer)
{
	if (!buffer->is_dirty)
	{
		dlist_delete(&buffer->link);
		buffers->clean_count--;
	}
	*buffer->entry = NULL;
	buffer->entry = NULL;
	buffer->is_dirty = false;
	return buffer;
}

static PageBuffer *
evict_oldest(PageBuffers *buffers)
{
	return vacate(buffers, dlist_head_element(PageBuffer, link, &buffers->clean));
}

static void
release(PageBuffers *buffers, PageBuffer *buffer)
{
	if (buffer->is_in_slab)
	{
		dlist_push_head(&buffers->idle, &buffer->link);
		buffers->idle_count++;
	}
	else
	{
		smcs_free(buffer);
		buffers->count--;
	}
}

char *
buffers_spare(PageBuffers *buffers, int64 expected)
{
	bool has_enough = buffers->idle_count == 0 && buffers->clean_count >= buffers->kept &&
					  buffers->clean_count > buffers->fetched;

	if (buffers->spare == NULL)
		buffers->spare = (has_enough || buffers->clean_count >= buffers->clean_limit
							  ? evict_oldest(buffers)
							  : new_buffer(buffers, expected))
							 ->data;
	return buffers->spare;
}

static void
enter(PageBuffer *buffer, char **entry, bool is_dirty)
{
	buffer->entry = entry;
	buffer->is_dirty = is_dirty;
	*entry = buffer->data;
}

void
buffers_enter_spare(PageBuffers *buffers, char **entry)
{
	enter(buffer_of(buffers->spare), entry, false);
	dlist_push_tail(&buffers->clean, &buffer_of(buffers->spare)->link);
	buffers->clean_count++;
	buffers->fetched++;
	buffers->spare = NULL;
}

void
buffers_enter_new(PageBuffers *buffers, char **entry, int64 expected)
{
	enter(new_buffer(buffers, expected), entry, true);
	memset(*entry, 0, PAGE_BYTES);
}

void
buffers_mark_dirty(PageBuffers *buffers, char *page)
{
	char **entry = buffer_of(page)->entry;

	enter(vacate(buffers, buffer_of(page)), entry, true);
}

void
buffers_drop(PageBuffers *buffers, char *page)
{
	release(buffers, vacate(buffers, buffer_of(page)));
}

/* The other buffers have room for all dirty pages. */
static void
free_latest_slab(PageBuffers *buffers)
{
	Slab *slab = buffers->latest_slab;

	for (PageBuffer *buffer = slab->buffers; buffer < slab->buffers + slab->used; buffer++)
	{
		if (buffer->entry == NULL)
		{
			dlist_delete(&buffer->link);
			buffers->idle_count--;
		}
		else if (!buffer->is_dirty)
			(void) vacate(buffers, buffer);
	}
	for (PageBuffer *buffer = slab->buffers; buffer < slab->buffers + slab->used; buffer++)
	{
		if (buffer->is_dirty)
		{
			enter(buffers->idle_count > 0 ? take_idle(buffers) : evict_oldest(buffers),
				  buffer->entry, true);
			memcpy(*buffer->entry, buffer->data, PAGE_BYTES);
		}
	}
	buffers->count -= slab->used;
	buffers->latest_slab = slab->previous;
	smcs_free(slab->block);
	smcs_free(slab);
}

static void
shrink(PageBuffers *buffers, int64 pages)
{
	if (buffers->spare != NULL)
		release(buffers, buffer_of(buffers->spare));
	buffers->spare = NULL;
	while (buffers->latest_slab != NULL &&
		   buffers->clean_count + buffers->idle_count >= Max(pages + 1, buffers->latest_slab->used))
		free_latest_slab(buffers);
	while (buffers->clean_count > pages)
		release(buffers, evict_oldest(buffers));
}

void
buffers_limit(PageBuffers *buffers, int64 bytes)
{
	int64 limit = Min(Max(bytes / PAGE_BYTES, 1), PG_INT32_MAX);

	if (limit < buffers->clean_limit)
		shrink(buffers, limit);
	buffers->clean_limit = limit;
}

void
buffers_rest(PageBuffers *buffers, int64 bytes)
{
	buffers->kept = bytes / PAGE_BYTES;
	buffers->fetched = 0;
	shrink(buffers, buffers->kept);
}
