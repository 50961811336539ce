/*
 * hash_table.c
 *		Hash tables in paged arrays, by linear probing.
 *
 * A slot holds a hash and the number of an entry in some other array, against which the caller
 * checks a match.  Entries are numbered from 0 and never removed.  A table is built three quarters
 * full and doubles at seven eighths, so a look-up nearly always stays on one page.
 */
#include "index/format.h"

#include "graph/loop.h"

/* With little room, a table is still built in no more windows than this. */
#define MOST_WINDOWS 1024

#define HASHES_AT_ONCE 2048

/* Some consecutive slots of a table that is being built. */
typedef struct Window
{
	HashSlot *slots;
	int64 first;
	int64 count;
	HashSlot *overflow; /* entries that ran past its end, in their order */
	int64 overflow_count;
	int64 overflow_room;
} Window;

/* Part of the stored format.  The multipliers are MurmurHash3's. */
uint32
scramble(uint64 value)
{
	value = (value ^ (value >> 33)) * UINT64CONST(0xff51afd7ed558ccd);
	value = (value ^ (value >> 33)) * UINT64CONST(0xc4ceb9fe1a85ec53);
	return (uint32) (value >> 32);
}

static int64
first_slot(uint32 hash, int64 slot_count)
{
	return (int64) (((uint64) hash * (uint64) slot_count) >> 32);
}

static int64
next_slot(int64 position, int64 slot_count)
{
	return position + 1 < slot_count ? position + 1 : 0;
}

static void
check_slot_count(int64 slot_count)
{
	if (slot_count > PG_UINT32_MAX)
		smcs_fail(FAILURE_LIMIT, "too many edges are repeated in the table");
}

static HashSlot
read_slot(GraphIndex *index, IndexArray array, int64 position)
{
	HashSlot slot;

	pages_read(index->pages, array, position * (int64) sizeof(slot), &slot, sizeof(slot));
	return slot;
}

static void
put_slot(HashSlot *slots, int64 slot_count, HashSlot slot)
{
	int64 position = first_slot(slot.hash, slot_count);

	while (slots[position].entry != 0)
	{
		position = next_slot(position, slot_count);
		check_interrupts_at(position);
	}
	slots[position] = slot;
}

static inline void
put_in_window(Window *window, int64 position, HashSlot slot)
{
	while (position < window->count && window->slots[position].entry != 0)
		check_interrupts_at(++position);
	if (position < window->count)
		window->slots[position] = slot;
	else
	{
		RESERVE(window->overflow, window->overflow_room, window->overflow_count + 1);
		window->overflow[window->overflow_count++] = slot;
	}
}

/* Entries go in by their order, those of the window before too, just as into one large window. */
static void
fill_window(Window *window, const Window *before, Spool *hashes, int64 slot_count)
{
	int64 count = spool_size(hashes) / (int64) sizeof(uint32);
	int64 carried = 0;

	for (int64 start = 0; start < count; start += HASHES_AT_ONCE)
	{
		uint32 batch[HASHES_AT_ONCE];
		int32 step = (int32) Min(count - start, HASHES_AT_ONCE);

		spool_read(hashes, start * (int64) sizeof(uint32), batch, step * (int64) sizeof(uint32));
		for (int32 i = 0; i < step; i++)
		{
			uint32 ahead = batch[Min(i + PREFETCH_DISTANCE, step - 1)];
			uint64 later = first_slot(ahead, slot_count) - window->first;
			uint64 position = first_slot(batch[i], slot_count) - window->first;
			HashSlot slot = {batch[i], (uint32) (start + i + 1)};

			prefetch(&window->slots[later < (uint64) window->count ? later : 0]);
			if (position < (uint64) window->count)
				put_in_window(window, (int64) position, slot);
			else if (carried < before->overflow_count &&
					 before->overflow[carried].entry == slot.entry)
				put_in_window(window, 0, before->overflow[carried++]);
		}
	}
}

/* Entries that ran past the table's end take its first empty slots. */
static void
wrap_around(Spool *table, const Window *last)
{
	for (int64 offset = 0, i = 0; i < last->overflow_count; offset += sizeof(HashSlot))
	{
		HashSlot slot;

		spool_read(table, offset, &slot, sizeof(slot));
		if (slot.entry == 0)
			spool_write(table, offset, &last->overflow[i++], sizeof(slot));
	}
}

/* Makes the table of entries from 0 on, which have these hashes, and frees the hashes. */
void
slots_build(Draft *draft, IndexArray array, Spool *hashes)
{
	int64 count = spool_size(hashes) / (int64) sizeof(uint32);
	int64 slot_count = count + count / 3 + 8;
	int64 most =
		Max(spill_room(draft->spill) / (int64) sizeof(HashSlot), slot_count / MOST_WINDOWS + 1);
	Spool *table = draft->arrays[array] = spool_create(draft->spill);
	Window before = {0};

	check_slot_count(slot_count);
	while (before.first + before.count < slot_count)
	{
		Window window = {.first = before.first + before.count};

		window.count = Min(slot_count - window.first, most);
		window.slots = NEW_ZEROED(HashSlot, window.count);
		fill_window(&window, &before, hashes, slot_count);
		spool_append_block(table, window.slots, window.count * (int64) sizeof(HashSlot));
		smcs_free(before.overflow);
		before = window;
	}
	wrap_around(table, &before);
	smcs_free(before.overflow);
	spool_free(hashes);
}

/* The position of the matching slot, or of the empty one that ends the search. */
static int64
probe(GraphIndex *index, IndexArray array, uint32 hash, EntryMatcher matches, const void *wanted)
{
	int64 slot_count = ARRAY_LENGTH(index, array, HashSlot);
	int64 position = first_slot(hash, slot_count);

	for (int64 step = 1; step <= slot_count; step++)
	{
		HashSlot slot = read_slot(index, array, position);

		if (slot.entry == 0 ||
			(slot.hash == hash && matches != NULL && matches(index, slot.entry - 1, wanted)))
			return position;
		check_interrupts_at(step);
		position = next_slot(position, slot_count);
	}
	smcs_fail(FAILURE_DAMAGED, "a hash table has no empty slot");
}

/* The entry that has this hash and matches, or -1. */
int64
slots_find(GraphIndex *index, IndexArray array, uint32 hash, EntryMatcher matches,
		   const void *wanted)
{
	return (int64) read_slot(index, array, probe(index, array, hash, matches, wanted)).entry - 1;
}

static void
double_table(GraphIndex *index, IndexArray array)
{
	int64 old_count = ARRAY_LENGTH(index, array, HashSlot);
	int64 old_bytes = old_count * (int64) sizeof(HashSlot);
	HashSlot *slots;

	check_slot_count(2 * old_count);
	slots = NEW_ZEROED(HashSlot, 2 * old_count);
	for (int64 position = 0; position < old_count; position++)
	{
		HashSlot slot = read_slot(index, array, position);

		check_interrupts_at(position);
		if (slot.entry != 0)
			put_slot(slots, 2 * old_count, slot);
	}
	pages_extend(index->pages, array, old_bytes);
	pages_write(index->pages, array, 0, slots, 2 * old_bytes);
	smcs_free(slots);
}

/* Adds the next entry. */
void
slots_add(GraphIndex *index, IndexArray array, uint32 hash, int64 entry)
{
	HashSlot slot = {hash, (uint32) entry + 1};

	if ((entry + 1) * 8 > ARRAY_LENGTH(index, array, HashSlot) * 7)
		double_table(index, array);
	pages_write(index->pages, array, probe(index, array, hash, NULL, NULL) * (int64) sizeof(slot),
				&slot, sizeof(slot));
}
