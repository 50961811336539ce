/*
 * key_numbers.c
 *		Numbers distinct ids as they come, and ranks them at the end.
 *
 * The hash table is probed linearly and is at most half full.  Look-ups go in batches, so that
 * their cache misses overlap, which simplehash.h has no way to do: one sweep asks for the slots,
 * the next for the ids that they name, and the last compares.  The table grows by hashing all
 * ids again, so that the old one and the new one are never held together.
 */
#include "graph/key_numbers.h"

#include "common/hashfn.h"
#include "graph/loop.h"
#include "graph/pile.h"
#include "graph/sort.h"

#define FIRST_SLOTS 1024

/* Long strings end a batch early. */
#define BATCH_BYTES 65536

#define DIGIT_BITS 8
#define DIGIT_MASK ((1 << DIGIT_BITS) - 1)

typedef struct Slot
{
	uint32 hash; /* never 0, which marks a free slot */
	int32 number;
} Slot;

/* A string is its length as an int32, and then its bytes, as in SpooledKeys. */
typedef union KeyValue
{
	int64 integer;
	const char *string;
} KeyValue;

struct KeyNumbers
{
	NodeKind kind;
	KeyValue *values; /* by number */
	int32 count;
	int32 value_room;
	Pile strings;
	Slot *slots;
	uint32 mask;
	int32 waiting_count;
	int64 waiting_values[KEY_BATCH]; /* integers, or offsets in waiting_strings */
	uint32 waiting_hashes[KEY_BATCH];
	char *waiting_strings;
	int64 waiting_bytes;
	int64 waiting_room;
};

typedef struct pg_attribute_packed() RankedKey
{
	uint64 prefix; /* orders as the id does, but strings may tie */
	int32 number;
}
RankedKey;

static inline NodeKey
string_of(KeyValue value)
{
	NodeKey key = {0, value.string + sizeof(int32), 0};

	memcpy(&key.length, value.string, sizeof(int32));
	return key;
}

static inline int64
string_size(KeyValue value)
{
	return (int64) sizeof(int32) + string_of(value).length;
}

static inline int
compare_strings(KeyValue a, KeyValue b)
{
	return node_key_compare(string_of(a), string_of(b));
}

#define ST_SORT sort_ranked
#define ST_ELEMENT_TYPE RankedKey
#define ST_COMPARE(a, b, values) compare_strings((values)[(a)->number], (values)[(b)->number])
#define ST_COMPARE_ARG_TYPE const KeyValue
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

void
check_node_count(int64 count)
{
	if (count > MAX_NODES)
		smcs_fail(FAILURE_LIMIT, "graph has more than %d nodes", MAX_NODES);
}

KeyNumbers *
key_numbers_create(NodeKind kind)
{
	KeyNumbers *numbers = NEW_ZEROED(KeyNumbers, 1);

	numbers->kind = kind;
	numbers->slots = NEW_ZEROED(Slot, FIRST_SLOTS);
	numbers->mask = FIRST_SLOTS - 1;
	return numbers;
}

void
key_numbers_free(KeyNumbers *numbers)
{
	smcs_free(numbers->slots);
	smcs_free(numbers->values);
	pile_free(&numbers->strings);
	smcs_free(numbers->waiting_strings);
	smcs_free(numbers);
}

/* The finalizer of SplitMix64. */
static inline uint32
hash_integer(uint64 value)
{
	value = (value ^ (value >> 30)) * UINT64CONST(0xBF58476D1CE4E5B9);
	value = (value ^ (value >> 27)) * UINT64CONST(0x94D049BB133111EB);
	return (uint32) (value >> 32);
}

static inline uint32
hash_value(NodeKind kind, KeyValue value)
{
	NodeKey key = kind != NODE_INTEGER ? string_of(value) : (NodeKey){0};
	uint32 hash = kind != NODE_INTEGER ? hash_bytes((const unsigned char *) key.bytes, key.length)
									   : hash_integer(value.integer);

	return Max(hash, 1);
}

static inline KeyValue
waiting_value(const KeyNumbers *numbers, int32 position)
{
	int64 value = numbers->waiting_values[position];

	if (numbers->kind == NODE_INTEGER)
		return (KeyValue){.integer = value};
	return (KeyValue){.string = numbers->waiting_strings + value};
}

bool
key_numbers_queue(KeyNumbers *numbers, const NodeKey *key)
{
	int32 position = numbers->waiting_count++;
	int64 value = key->integer;

	if (numbers->kind != NODE_INTEGER)
	{
		value = numbers->waiting_bytes;
		numbers->waiting_bytes += (int64) sizeof(int32) + key->length;
		RESERVE(numbers->waiting_strings, numbers->waiting_room, numbers->waiting_bytes);
		memcpy(numbers->waiting_strings + value, &key->length, sizeof(int32));
		memcpy(numbers->waiting_strings + value + sizeof(int32), key->bytes, key->length);
	}
	numbers->waiting_values[position] = value;
	numbers->waiting_hashes[position] = hash_value(numbers->kind, waiting_value(numbers, position));
	prefetch(&numbers->slots[numbers->waiting_hashes[position] & numbers->mask]);
	return numbers->waiting_count == KEY_BATCH || numbers->waiting_bytes >= BATCH_BYTES;
}

int32
key_numbers_count(const KeyNumbers *numbers, int64 *string_bytes)
{
	*string_bytes = numbers->strings.taken + numbers->waiting_room;
	return numbers->count;
}

static void
double_slots(KeyNumbers *numbers)
{
	uint32 mask = numbers->mask = 2 * numbers->mask + 1;
	Slot *slots;

	smcs_free(numbers->slots);
	slots = numbers->slots = NEW_ZEROED(Slot, (size_t) mask + 1);
	for (int32 first = 0; first < numbers->count; first += KEY_BATCH)
	{
		int32 count = Min(numbers->count - first, KEY_BATCH);
		uint32 hashes[KEY_BATCH];

		smcs_check_interrupts();
		for (int32 i = 0; i < count; i++)
		{
			hashes[i] = hash_value(numbers->kind, numbers->values[first + i]);
			prefetch(&slots[hashes[i] & mask]);
		}
		for (int32 i = 0; i < count; i++)
		{
			uint32 place = hashes[i] & mask;

			while (slots[place].hash != 0)
				place = (place + 1) & mask;
			slots[place] = (Slot){hashes[i], first + i};
		}
	}
}

static inline bool
same_key(NodeKind kind, KeyValue a, KeyValue b)
{
	return kind == NODE_INTEGER ? a.integer == b.integer : compare_strings(a, b) == 0;
}

/* The slot of an id, or the free one where it belongs. */
static inline Slot *
find_slot(KeyNumbers *numbers, KeyValue value, uint32 hash)
{
	for (uint32 place = hash;; place++)
	{
		Slot *slot = &numbers->slots[place & numbers->mask];

		if (slot->hash == 0 ||
			(slot->hash == hash && same_key(numbers->kind, numbers->values[slot->number], value)))
			return slot;
	}
}

/* Asks for the ids that the waiting ones will be compared with.  Overwrites `likely`. */
static void
prefetch_keys(const KeyNumbers *numbers, int32 *likely)
{
	for (int32 i = 0; i < numbers->waiting_count; i++)
	{
		uint32 hash = numbers->waiting_hashes[i];
		uint32 place = hash & numbers->mask;

		while (numbers->slots[place].hash != hash && numbers->slots[place].hash != 0)
			place = (place + 1) & numbers->mask;
		likely[i] = numbers->slots[place].number;
		prefetch(&numbers->values[likely[i]]);
	}
	for (int32 i = 0;
		 i < numbers->waiting_count && numbers->kind != NODE_INTEGER && numbers->count > 0; i++)
	{
		const char *string = numbers->values[likely[i]].string;

		prefetch(string);
		prefetch(string + string_size(waiting_value(numbers, i)) - 1);
	}
}

int32
key_numbers_flush(KeyNumbers *numbers, int32 *result)
{
	int32 waiting_count = numbers->waiting_count;

	if (waiting_count == 0)
		return 0;
	if ((uint32) numbers->count + waiting_count > numbers->mask / 2)
		double_slots(numbers);
	RESERVE_TIGHTLY(numbers->values, numbers->value_room, numbers->count + waiting_count);
	prefetch_keys(numbers, result);
	for (int32 i = 0; i < waiting_count; i++)
	{
		KeyValue value = waiting_value(numbers, i);
		Slot *slot = find_slot(numbers, value, numbers->waiting_hashes[i]);

		if (slot->hash == 0)
		{
			if (numbers->kind != NODE_INTEGER)
				value.string = memcpy(pile_take(&numbers->strings, string_size(value)),
									  value.string, string_size(value));
			numbers->values[numbers->count] = value;
			*slot = (Slot){numbers->waiting_hashes[i], numbers->count++};
		}
		result[i] = slot->number;
	}
	check_node_count(numbers->count);
	numbers->waiting_count = 0;
	numbers->waiting_bytes = 0;
	return waiting_count;
}

/* How many bytes all the strings begin with. */
static int32
shared_length(const KeyValue *values, int32 count)
{
	NodeKey first = string_of(values[0]);
	int32 shared = first.length;

	for (int32 number = 1; number < count && shared > 0; number++)
	{
		NodeKey key = string_of(values[number]);

		check_interrupts_at(number);
		shared = Min(shared, key.length);
		for (int32 i = 0; i < shared; i++)
			if (key.bytes[i] != first.bytes[i])
				shared = i;
	}
	return shared;
}

static uint64
key_prefix(NodeKind kind, KeyValue value, int32 skipped)
{
	uint64 prefix = 0;
	NodeKey key;

	if (kind == NODE_INTEGER)
		return (uint64) value.integer ^ (UINT64CONST(1) << 63);
	key = string_of(value);
	for (int32 i = skipped; i < skipped + 8; i++)
		prefix = prefix << 8 | (i < key.length ? (uint8) key.bytes[i] : 0);
	return prefix;
}

/* A radix sort, which leaves out the digits in which all agree.  Returns the new block. */
static RankedKey *
sort_by_prefix(RankedKey *order, int32 count)
{
	RankedKey *other = NEW_ARRAY(RankedKey, count);
	uint64 differing = 0;

	for (int32 i = 0; i < count; i++)
		differing |= order[i].prefix ^ order[0].prefix;
	for (int shift = 0; shift < 64; shift += DIGIT_BITS)
	{
		int32 places[DIGIT_MASK + 1] = {0};
		RankedKey *emptied = order;

		if ((differing >> shift & DIGIT_MASK) == 0)
			continue;
		for (int32 i = 0; i < count; i++)
			places[order[i].prefix >> shift & DIGIT_MASK]++;
		lengths_to_starts(places, DIGIT_MASK + 1);
		for (int32 i = 0; i < count; i++)
		{
			check_interrupts_at(i);
			other[places[order[i].prefix >> shift & DIGIT_MASK]++] = order[i];
		}
		order = other;
		other = emptied;
	}
	smcs_free(other);
	return order;
}

static void
sort_ties(RankedKey *order, int32 count, const KeyValue *values)
{
	for (int32 first = 0, end = 1; first < count; first = end++)
	{
		check_interrupts_at(first);
		while (end < count && order[end].prefix == order[first].prefix)
			end++;
		if (end - first > 1)
			sort_ranked(order + first, end - first, values);
	}
}

int32 *
key_numbers_finish(KeyNumbers *numbers, Spill *spill, SpooledKeys *keys, int32 *count)
{
	const KeyValue *old = numbers->values;
	bool strings = numbers->kind != NODE_INTEGER;
	int32 skipped = strings && numbers->count > 0 ? shared_length(old, numbers->count) : 0;
	int64 offset = 0;
	SpoolWriter *values;
	SpoolWriter *bytes;
	RankedKey *order;
	int32 *rank;

	*count = numbers->count;
	smcs_free(numbers->slots);
	numbers->slots = NULL;
	order = NEW_ARRAY(RankedKey, *count);
	for (int32 number = 0; number < *count; number++)
	{
		check_interrupts_at(number);
		order[number] = (RankedKey){key_prefix(numbers->kind, old[number], skipped), number};
	}
	order = sort_by_prefix(order, *count);
	if (strings)
		sort_ties(order, *count, old);

	rank = NEW_ARRAY(int32, *count);
	values = spool_writer_begin(spill, *count * (int64) sizeof(int64));
	bytes = spool_writer_begin(spill, numbers->strings.taken);
	for (int32 i = 0; i < *count; i++)
	{
		KeyValue value = old[order[i].number];

		check_interrupts_at(i);
		prefetch(&old[order[Min(i + PREFETCH_DISTANCE, *count - 1)].number]);
		rank[order[i].number] = i;
		spool_put(values, strings ? &offset : &value.integer, sizeof(int64));
		if (strings)
		{
			spool_put(bytes, value.string, string_size(value));
			offset += string_size(value);
		}
	}
	keys->kind = numbers->kind;
	keys->values = spool_writer_end(values);
	keys->bytes = spool_writer_end(bytes);
	smcs_free(order);
	key_numbers_free(numbers);
	return rank;
}
