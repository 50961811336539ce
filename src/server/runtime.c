/*
 * runtime.c
 *		The host of the algorithm folders inside a server.
 *
 * An arena is a memory context.  What counts against smcs.max_memory is the context allocated in,
 * with its children, and the graph that the running call has open.
 *
 * Large blocks ask for huge pages.  Without them a build of 3 to 11 million edges takes about 1.15
 * times as long, and the slabs of index/paged_array.c gain nothing.
 */
#include "server/settings.h"

#include <sys/mman.h>
#include <unistd.h>

#include "utils/memutils.h"

#define HUGE_PAGE_THRESHOLD ((size_t) 4 * 1024 * 1024)
#define ZEROING_STEP ((size_t) 64 * 1024 * 1024)

/* Only compared: it may be gone. */
static Arena charged_arena;
static int64 charged_bytes;

Arena
smcs_arena(void)
{
	return CurrentMemoryContext;
}

Arena
smcs_arena_switch(Arena arena)
{
	return MemoryContextSwitchTo(arena);
}

void
memory_charge(Arena arena, int64 bytes)
{
	charged_arena = arena;
	charged_bytes = bytes;
}

void
memory_charge_more(int64 bytes)
{
	charged_bytes += bytes;
}

/* The size of an array that is to replace `released` bytes of the arena, if the limit allows. */
static size_t
admit(Arena arena, size_t count, size_t size, size_t released)
{
	double held = (double) MemoryContextMemAllocated(arena, true) - (double) released;
	double needed = held + (double) count * (double) size;

	if (arena != charged_arena)
		needed += (double) charged_bytes;
	if (needed > setting_max_memory * 1024.0)
		ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY),
				errmsg("graph needs more memory than smcs.max_memory (%d kB)", setting_max_memory),
				errhint("Raise smcs.max_memory.  Queries need much less with an index that "
						"smcs_build has made and smcs_refresh keeps current."));
	return count * size;
}

void
memory_require(int64 bytes)
{
	(void) admit(CurrentMemoryContext, bytes, 1, 0);
}

static void *
prefer_huge_pages(void *block, size_t bytes)
{
#ifdef MADV_HUGEPAGE
	if (bytes >= HUGE_PAGE_THRESHOLD)
	{
		size_t lead = (uintptr_t) block % (size_t) sysconf(_SC_PAGESIZE);

		(void) madvise((char *) block - lead, bytes + lead, MADV_HUGEPAGE);
	}
#endif
	return block;
}

void *
smcs_alloc(size_t count, size_t size)
{
	size_t bytes = admit(CurrentMemoryContext, count, size, 0);

	return prefer_huge_pages(MemoryContextAllocHuge(CurrentMemoryContext, bytes), bytes);
}

void *
smcs_alloc_zero(size_t count, size_t size)
{
	char *block = smcs_alloc(count, size);
	size_t bytes = count * size;

	for (size_t done = 0; done < bytes; done += ZEROING_STEP)
	{
		CHECK_FOR_INTERRUPTS();
		memset(block + done, 0, Min(ZEROING_STEP, bytes - done));
	}
	return block;
}

void *
smcs_resize(void *block, size_t count, size_t size)
{
	size_t bytes;

	if (block == NULL)
		return smcs_alloc(count, size);
	bytes = admit(GetMemoryChunkContext(block), count, size, GetMemoryChunkSpace(block));
	return prefer_huge_pages(repalloc_huge(block, bytes), bytes);
}

void
smcs_free(void *block)
{
	if (block != NULL)
		pfree(block);
}

void
smcs_fail(Failure failure, const char *format, ...)
{
	char message[512];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);

	if (failure == FAILURE_LIMIT)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("%s", message));
	if (failure == FAILURE_DAMAGED)
		ereport(ERROR, errcode(ERRCODE_INDEX_CORRUPTED),
				errmsg("smcs index is damaged: %s", message),
				errhint("Rebuild the index with smcs_build."));
	elog(ERROR, "%s", message);
}
