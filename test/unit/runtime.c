/*
 * runtime.c
 *		The host of the algorithm folders outside a server: one arena, a list of malloc'd blocks.
 *
 * A temporary file is malloc'd too, and doesn't count as memory.
 */
#include "unit.h"

#include <setjmp.h>

#include "lib/ilist.h"

typedef struct Block
{
	struct Block *previous;
	struct Block *next;
	size_t bytes;
	size_t padding;
} Block;

struct TempFile
{
	dlist_node link;
	char *bytes;
	int64 size;
	int64 room;
};

static dlist_head files = DLIST_STATIC_INIT(files);
static int64 file_traffic;
static MemoryHolder *holder;
static int64 spill_limit = PG_INT64_MAX / 2;
static Block blocks = {&blocks, &blocks, 0, 0};
static size_t live_bytes;
static size_t peak_bytes;
static jmp_buf *handler;
static Failure last_failure;
static char message[1024];
static int tests_run;
static int tests_failed;

Arena
smcs_arena(void)
{
	return NULL;
}

Arena
smcs_arena_switch(Arena arena)
{
	return arena;
}

void
smcs_check_interrupts(void)
{
}

static Block *
unlink_block(void *data)
{
	Block *block = (Block *) data - 1;

	block->previous->next = block->next;
	block->next->previous = block->previous;
	live_bytes -= block->bytes;
	return block;
}

/* Builds run one at a time here. */
void
smcs_holder_add(MemoryHolder *added)
{
	holder = added;
}

void
smcs_holder_remove(MemoryHolder *removed)
{
	if (holder == removed)
		holder = NULL;
}

int64
smcs_memory_left(Arena arena)
{
	return spill_limit - (int64) live_bytes;
}

void *
smcs_resize(void *data, size_t count, size_t size)
{
	int64 growth = (int64) (count * size) - (data ? (int64) ((Block *) data - 1)->bytes : 0);
	Block *block;

	while (growth > smcs_memory_left(NULL) && holder != NULL && holder->release(holder))
		continue;
	block = realloc(data ? unlink_block(data) : NULL, sizeof(Block) + count * size);
	if (block == NULL)
		abort();
	*block = (Block){&blocks, blocks.next, count * size, 0};
	blocks.next->previous = block;
	blocks.next = block;
	live_bytes += block->bytes;
	peak_bytes = Max(peak_bytes, live_bytes);
	return block + 1;
}

void *
smcs_alloc(size_t count, size_t size)
{
	return smcs_resize(NULL, count, size);
}

void *
smcs_alloc_zero(size_t count, size_t size)
{
	return memset(smcs_alloc(count, size), 0, count * size);
}

void
smcs_free(void *data)
{
	if (data != NULL)
		free(unlink_block(data));
}

TempFile *
smcs_file_create(Arena arena)
{
	TempFile *file = calloc(1, sizeof(TempFile));

	if (file == NULL)
		abort();
	dlist_push_head(&files, &file->link);
	return file;
}

void
smcs_file_write(TempFile *file, int64 offset, const void *source, int32 bytes)
{
	CHECK(offset >= 0 && offset <= file->size, "a write leaves a hole in a file");
	file->size = Max(file->size, offset + bytes);
	if (file->size > file->room)
	{
		char *grown = realloc(file->bytes, file->room = 2 * file->size);

		if (grown == NULL)
			abort();
		file->bytes = grown;
	}
	memcpy(file->bytes + offset, source, bytes);
	file_traffic += bytes;
}

void
smcs_file_read(TempFile *file, int64 offset, void *target, int32 bytes)
{
	CHECK(offset >= 0 && offset + bytes <= file->size, "a read passes the end of a file");
	memcpy(target, file->bytes + offset, bytes);
	file_traffic += bytes;
}

void
smcs_file_close(TempFile *file)
{
	dlist_delete(&file->link);
	free(file->bytes);
	free(file);
}

void
smcs_fail(Failure failure, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	last_failure = failure;
	if (handler != NULL)
		longjmp(*handler, 1);
	fprintf(stderr, "%s\n", message);
	exit(1);
}

bool
unit_fails(void (*body)(void *), void *argument, Failure *failure)
{
	jmp_buf *outer = handler;
	jmp_buf here;

	handler = &here;
	if (setjmp(here) != 0)
	{
		handler = outer;
		*failure = last_failure;
		return true;
	}
	body(argument);
	handler = outer;
	return false;
}

void
unit_reset(void)
{
	Block *block = blocks.next;
	dlist_mutable_iter iterator;

	while (block != &blocks)
	{
		Block *next = block->next;

		free(block);
		block = next;
	}
	blocks.next = blocks.previous = &blocks;
	live_bytes = peak_bytes = 0;
	dlist_foreach_modify (iterator, &files)
		smcs_file_close(dlist_container(TempFile, link, iterator.cur));
	file_traffic = 0;
	holder = NULL;
	spill_limit = PG_INT64_MAX / 2;
}

void
unit_spill_beyond(int64 bytes)
{
	spill_limit = (int64) live_bytes + bytes;
	peak_bytes = live_bytes;
}

int64
unit_file_traffic(void)
{
	return file_traffic;
}

int64
unit_file_bytes(void)
{
	int64 bytes = 0;
	dlist_iter iterator;

	dlist_foreach (iterator, &files)
		bytes += dlist_container(TempFile, link, iterator.cur)->size;
	return bytes;
}

size_t
unit_bytes(void)
{
	return live_bytes;
}

size_t
unit_peak_bytes(void)
{
	return peak_bytes;
}

static void
call_test(void *test)
{
	(*(void (**)(void)) test)();
}

void
unit_run(const char *name, void (*test)(void))
{
	Failure failure;

	tests_run++;
	if (unit_fails(call_test, &test, &failure))
	{
		tests_failed++;
		printf("not ok %d - %s\n# %s\n", tests_run, name, message);
	}
	else
		printf("ok %d - %s\n", tests_run, name);
	fflush(stdout);
	unit_reset();
}

int
unit_finish(void)
{
	printf("1..%d\n", tests_run);
	return tests_failed > 0;
}
