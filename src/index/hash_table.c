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

/* Makes the table of entries 0 to count - 1, which have these hashes. */
void
slots_build(GraphIndex *index, IndexArray array, const uint32 *hashes, int64 count)
{
	int64 slot_count = count + count / 3 + 8;
	HashSlot *slots;

	check_slot_count(slot_count);
	slots = NEW_ZEROED(HashSlot, slot_count);
	for (int64 entry = 0; entry < count; entry++)
	{
		check_interrupts_at(entry);
		if (entry + PREFETCH_DISTANCE < count)
			prefetch(&slots[first_slot(hashes[entry + PREFETCH_DISTANCE], slot_count)]);
		put_slot(slots, slot_count, (HashSlot){hashes[entry], (uint32) entry + 1});
	}
	pages_adopt(index->pages, array, slots, slot_count * (int64) sizeof(HashSlot));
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
