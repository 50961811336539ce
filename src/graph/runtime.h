/*
 * runtime.h
 *		All that the algorithm folders know of their host: memory, files, interrupts and failure.
 *
 * In the server these are memory contexts, CHECK_FOR_INTERRUPTS and ereport (server/runtime.c).
 * With FRONTEND defined they are malloc and longjmp (test/unit/runtime.c), so that the same code
 * runs under sanitizers.  Include this header first.
 *
 * Any function here may leave by a long jump.  Memory goes with its arena, so nothing needs
 * freeing on the way out; free large or repeated allocations early to keep the peak low.
 */
#ifndef SMCS_RUNTIME_H
#define SMCS_RUNTIME_H

#ifdef FRONTEND
#include "postgres_fe.h"
extern void smcs_check_interrupts(void);
#define CHECK_FOR_INTERRUPTS() smcs_check_interrupts() /* for sort_template.h */
#else
#include "postgres.h"
#include "miscadmin.h"
#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif
#define smcs_check_interrupts() CHECK_FOR_INTERRUPTS()
#endif

/* For loops whose steps are too short to check in each. */
static inline void
check_interrupts_at(int64 step)
{
	if (unlikely((step & 0xFFFF) == 0))
		smcs_check_interrupts();
}

typedef struct MemoryContextData *Arena;

typedef enum Failure
{
	FAILURE_LIMIT,   /* the input passes a stated limit */
	FAILURE_DAMAGED, /* stored data contradicts itself */
	FAILURE_INTERNAL /* a broken invariant */
} Failure;

/* The arena that allocations go to, and a way to change it that returns the one before. */
extern Arena smcs_arena(void);
extern Arena smcs_arena_switch(Arena arena);

/* These take any size, count against smcs.max_memory, and never return NULL. */
extern void *smcs_alloc(size_t count, size_t size);
extern void *smcs_alloc_zero(size_t count, size_t size);

/* A block stays in its arena when resized.  Both functions take NULL. */
extern void *smcs_resize(void *block, size_t count, size_t size);
extern void smcs_free(void *block);

/* What to tell a user whose build has run out of memory, in bytes.  All zero for nothing. */
typedef struct MemoryAdvice
{
	int64 likely;
	int64 enough;
	bool is_partial; /* for the rows read so far */
} MemoryAdvice;

/* Holds memory that it can do without. */
typedef struct MemoryHolder
{
	/* Frees some, and allocates none.  False if it has none left. */
	bool (*release)(struct MemoryHolder *holder);
	MemoryAdvice advice;
} MemoryHolder;

/* Until it is removed or the current arena goes, allocations there turn to the holder in need. */
extern void smcs_holder_add(MemoryHolder *holder);
extern void smcs_holder_remove(MemoryHolder *holder);

/* The bytes that an arena can still take before that.  The limit itself is a little further on. */
extern int64 smcs_memory_left(Arena arena);

/* A temporary file.  Unless closed before, it lasts as long as its arena. */
typedef struct TempFile TempFile;

extern TempFile *smcs_file_create(Arena arena);
extern void smcs_file_write(TempFile *file, int64 offset, const void *source, int32 bytes);
extern void smcs_file_read(TempFile *file, int64 offset, void *target, int32 bytes);
extern void smcs_file_close(TempFile *file);

extern void smcs_fail(Failure failure, const char *format, ...) pg_attribute_printf(2, 3)
	__attribute__((noreturn));

#define HUGE_PAGE_BYTES ((int64) 2 << 20)

/* Bytes that the host can back with huge pages from the first on.  `block` is what to free. */
static inline void *
alloc_on_huge_pages(int64 bytes, void **block)
{
	*block = smcs_alloc(bytes + HUGE_PAGE_BYTES, 1);
	return (char *) *block + -(uintptr_t) *block % HUGE_PAGE_BYTES;
}

#define NEW_ARRAY(type, count) ((type *) smcs_alloc((count), sizeof(type)))
#define NEW_ZEROED(type, count) ((type *) smcs_alloc_zero((count), sizeof(type)))

#define RESERVE_GROWING(array, room, needed, share)                                                \
	do                                                                                             \
	{                                                                                              \
		if (unlikely((needed) > (room)))                                                           \
		{                                                                                          \
			(room) = Max((needed), Min((int64) (room) + (room) / (share) + 16,                     \
									   sizeof(room) < 8 ? PG_INT32_MAX : PG_INT64_MAX));           \
			(array) = smcs_resize((array), (room), sizeof(*(array)));                              \
		}                                                                                          \
	} while (0)

/* Makes room for `needed` elements in `array`, whose present room is the variable `room`. */
#define RESERVE(array, room, needed) RESERVE_GROWING(array, room, needed, 2)

/*
 * The same for an array that may take much of the limit.  Small steps cost it its huge pages, so it
 * takes them only when memory is getting short.
 */
#define RESERVE_TIGHTLY(array, room, needed)                                                       \
	RESERVE_GROWING(array, room, needed, growth_share((int64) sizeof(*(array)) * (room)))

static inline int
growth_share(int64 bytes)
{
	return bytes < smcs_memory_left(smcs_arena()) / 8 ? 1 : 8;
}

#endif
