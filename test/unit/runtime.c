/*
 * runtime.c
 *		The host of the algorithm folders outside a server: one arena, a list of malloc'd blocks.
 */
#include "unit.h"

#include <setjmp.h>

typedef struct Block
{
	struct Block *previous;
	struct Block *next;
	size_t bytes;
	size_t padding;
} Block;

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

void *
smcs_resize(void *data, size_t count, size_t size)
{
	Block *block = realloc(data ? unlink_block(data) : NULL, sizeof(Block) + count * size);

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

	while (block != &blocks)
	{
		Block *next = block->next;

		free(block);
		block = next;
	}
	blocks.next = blocks.previous = &blocks;
	live_bytes = peak_bytes = 0;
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
