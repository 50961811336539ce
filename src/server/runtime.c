/*
 * runtime.c
 *		The host of the algorithm folders inside a server.
 *
 * An arena is a memory context.  What counts against smcs.max_memory is the context allocated in,
 * with its children, and the graph that the running call has open.
 *
 * A build starts to spill a little short of the limit.  That leaves room for its small allocations,
 * and for what the executor and malloc take beside it.
 *
 * Large blocks ask for huge pages.  Without them a build of 3 to 11 million edges takes about 1.15
 * times as long, and the slabs of index/paged_array.c gain nothing.
 */
#include "server/settings.h"

#include <sys/mman.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "lib/ilist.h"
#include "utils/memutils.h"

#define HUGE_PAGE_THRESHOLD ((size_t) 4 * 1024 * 1024)
#define ZEROING_STEP ((size_t) 64 * 1024 * 1024)

/* Holders are asked for memory when less than 1 in this many bytes of the limit would be left. */
#define MARGIN_SHARE 8

/* An idle connection may have this much for the next query's work, which saves it page faults. */
#define BYTES_LEFT_TO_MALLOC (4 * HUGE_PAGE_BYTES)
#define LARGE_BLOCK_BYTES (128 * 1024)

#define MEGABYTE (1024.0 * 1024.0)

/* Stays in its arena until that goes, since a callback can't be taken back. */
typedef struct Holding
{
	dlist_node link;
	Arena arena;
	MemoryHolder *holder; /* NULL once it is out of the list */
	MemoryContextCallback callback;
} Holding;

/* The latest first.  A scan can run another build. */
static dlist_head holdings = DLIST_STATIC_INIT(holdings);

/* Only compared: it may be gone. */
static Arena charged_arena;
static int64 charged_bytes;

/* Allocated in large blocks since memory_give_back */
static int64 large_bytes;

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

static void
end_holding(void *argument)
{
	Holding *holding = argument;

	if (holding->holder != NULL)
		dlist_delete(&holding->link);
	holding->holder = NULL;
}

void
smcs_holder_add(MemoryHolder *holder)
{
	Holding *holding = NEW_ARRAY(Holding, 1);

	*holding = (Holding){.arena = CurrentMemoryContext,
						 .holder = holder,
						 .callback = {.func = end_holding, .arg = holding}};
	MemoryContextRegisterResetCallback(CurrentMemoryContext, &holding->callback);
	dlist_push_head(&holdings, &holding->link);
}

void
smcs_holder_remove(MemoryHolder *holder)
{
	dlist_mutable_iter iterator;

	dlist_foreach_modify (iterator, &holdings)
		if (dlist_container(Holding, link, iterator.cur)->holder == holder)
			end_holding(dlist_container(Holding, link, iterator.cur));
}

static MemoryHolder *
holder_in(Arena arena)
{
	dlist_iter iterator;

	dlist_foreach (iterator, &holdings)
		if (dlist_container(Holding, link, iterator.cur)->arena == arena)
			return dlist_container(Holding, link, iterator.cur)->holder;
	return NULL;
}

static int64
margin(void)
{
	return (int64) setting_max_memory * 1024 / MARGIN_SHARE;
}

int64
smcs_memory_left(Arena arena)
{
	return (int64) setting_max_memory * 1024 - margin() -
		   (int64) MemoryContextMemAllocated(arena, true) -
		   (arena != charged_arena ? charged_bytes : 0);
}

/* A setting, in MB, that gives a build so many bytes.  It is well above the one that failed. */
static long long
setting_for(int64 bytes)
{
	double needed = (double) (bytes + charged_bytes) * MARGIN_SHARE / (MARGIN_SHARE - 1);

	return (long long) (Max(needed, setting_max_memory * 1024.0 * 1.25) / MEGABYTE) + 1;
}

static int
describe_need(const MemoryHolder *holder)
{
	if (holder == NULL || holder->advice.likely == 0)
		return errhint("Raise smcs.max_memory.  Queries need much less with an index that "
					   "smcs_build has made and smcs_refresh keeps current.");
	errdetail("Temporary files can hold the edges, but not the nodes, their ids, or a large part "
			  "of the graph that is evenly connected.");
	if (holder->advice.is_partial)
		return errhint("Raise smcs.max_memory.  The rows read so far need about %lldMB.",
					   setting_for(holder->advice.likely));
	return errhint("Raise smcs.max_memory.  About %lldMB should do, and %lldMB is enough for any "
				   "graph of this size.",
				   setting_for(holder->advice.likely), setting_for(holder->advice.enough));
}

/* The size of an array that is to replace `released` bytes of the arena, if the limit allows. */
static size_t
admit(Arena arena, size_t count, size_t size, size_t released)
{
	double growth = (double) count * (double) size - (double) released;

	while (unlikely(growth > (double) smcs_memory_left(arena)))
	{
		MemoryHolder *holder = holder_in(arena);

		if (holder != NULL && holder->release(holder))
			continue;
		if (growth <= (double) (smcs_memory_left(arena) + margin()))
			break;
		ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY),
				errmsg("graph needs more memory than smcs.max_memory (%d kB)", setting_max_memory),
				describe_need(holder));
	}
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

void
memory_give_back(int64 freed)
{
#ifdef __GLIBC__
	if (freed >= HUGE_PAGE_BYTES || large_bytes >= BYTES_LEFT_TO_MALLOC)
		(void) malloc_trim(0);
#endif
	large_bytes = 0;
}

/*
 * malloc keeps freed blocks of up to 32 MB, which would take a build a third past a limit of 128MB.
 * To use them again is faster, so they stay until half of the limit is in use.
 */
static void *
finish_block(Arena arena, void *block, size_t bytes)
{
	if (bytes >= (size_t) LARGE_BLOCK_BYTES)
		large_bytes += (int64) bytes;
#ifdef __GLIBC__
	if ((int64) bytes >= margin() / 8 && smcs_memory_left(arena) < 3 * margin() &&
		holder_in(arena) != NULL)
		(void) malloc_trim(0);
#endif
	return prefer_huge_pages(block, bytes);
}

void *
smcs_alloc(size_t count, size_t size)
{
	size_t bytes = admit(CurrentMemoryContext, count, size, 0);

	return finish_block(CurrentMemoryContext, MemoryContextAllocHuge(CurrentMemoryContext, bytes),
						bytes);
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
	Arena arena;
	size_t bytes;

	if (block == NULL)
		return smcs_alloc(count, size);
	arena = GetMemoryChunkContext(block);
	bytes = admit(arena, count, size, GetMemoryChunkSpace(block));
	return finish_block(arena, repalloc_huge(block, bytes), bytes);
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
