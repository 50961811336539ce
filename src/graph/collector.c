/*
 * collector.c
 *		Turns rows of two node ids into a simple graph that doesn't depend on their order.
 *
 * Nodes are numbered in the order of their ids.  Until all are known, a row's ends are kept as
 * 32-bit stand-ins.  Integers that lie close together, as those from a sequence do, stand for
 * themselves less a base, and a bitmap ranks them at the end.  Other ids go through a hash table.
 */
#include "graph/collector.h"

#include "graph/key_numbers.h"
#include "graph/loop.h"
#include "graph/simplify.h"
#include "port/pg_bitutils.h"

/* Integers stand for themselves while they are within half of this from the first. */
#define WINDOW (INT64CONST(1) << 31)

/* A bitmap is used if it has no more bits than this for each end of a row. */
#define MAX_BITS_PER_END 16

struct Collector
{
	KeyNumbers *numbers;
	bool is_hashing; /* otherwise an end is its id less `base` */
	int64 base;
	int32 lowest; /* of the ends, unless hashing */
	int32 highest;
	int32 *ends; /* two for each row */
	int64 end_count;
	int64 end_room;
};

/* 32 consecutive ids */
typedef struct RankWord
{
	uint32 present;
	int32 before; /* ids present in earlier words */
} RankWord;

Collector *
collector_create(NodeKind kind)
{
	Collector *collector = NEW_ARRAY(Collector, 1);

	*collector = (Collector){.numbers = key_numbers_create(kind),
							 .is_hashing = kind != NODE_INTEGER,
							 .lowest = PG_INT32_MAX,
							 .ends = NEW_ARRAY(int32, 0)};
	return collector;
}

static void
flush_keys(Collector *collector)
{
	smcs_check_interrupts();
	RESERVE(collector->ends, collector->end_room, collector->end_count + KEY_BATCH);
	collector->end_count +=
		key_numbers_flush(collector->numbers, collector->ends + collector->end_count);
}

static inline void
queue_key(Collector *collector, const NodeKey *key)
{
	if (key_numbers_queue(collector->numbers, key) == KEY_BATCH)
		flush_keys(collector);
}

/* Replaces the ends so far by numbers from the hash table.  Writing stays behind reading. */
static void
start_hashing(Collector *collector)
{
	int64 count = collector->end_count;

	collector->is_hashing = true;
	collector->end_count = 0;
	for (int64 i = 0; i < count; i++)
		queue_key(collector, &(NodeKey){.integer = collector->base + collector->ends[i]});
}

/* Adds a row if both ids are in the window, which the first row places. */
static inline bool
add_near_integers(Collector *collector, int64 source, int64 target)
{
	uint64 u;
	uint64 v;

	if (collector->end_count == 0)
		collector->base =
			Min(Max(source, PG_INT64_MIN + WINDOW / 2), PG_INT64_MAX - WINDOW / 2 + 1) - WINDOW / 2;
	u = (uint64) source - (uint64) collector->base;
	v = (uint64) target - (uint64) collector->base;
	if ((u | v) >= WINDOW)
		return false;
	RESERVE(collector->ends, collector->end_room, collector->end_count + 2);
	collector->ends[collector->end_count++] = (int32) u;
	collector->ends[collector->end_count++] = (int32) v;
	collector->lowest = Min(collector->lowest, (int32) Min(u, v));
	collector->highest = Max(collector->highest, (int32) Max(u, v));
	return true;
}

void
collector_add(Collector *collector, const NodeKey *source, const NodeKey *target)
{
	if (!collector->is_hashing)
	{
		if (add_near_integers(collector, source->integer, target->integer))
			return;
		start_hashing(collector);
	}
	queue_key(collector, source);
	queue_key(collector, target);
}

/* This and the next replace the ends by node numbers, fill `keys` and count the nodes. */
static int32
rank_by_bitmap(Collector *collector, KeyTable *keys)
{
	int32 *ends = collector->ends;
	int32 lowest = collector->lowest;
	int32 word_count = (collector->highest - lowest) / 32 + 1;
	RankWord *words = NEW_ZEROED(RankWord, word_count);
	int64 count = 0;

	for (int64 i = 0; i < collector->end_count; i++)
	{
		uint32 place = ends[i] - lowest;

		check_interrupts_at(i);
		words[place / 32].present |= 1U << place % 32;
	}
	for (int32 word = 0; word < word_count; word++)
	{
		words[word].before = (int32) count;
		count += pg_popcount32(words[word].present);
		check_node_count(count);
	}
	*keys = (KeyTable){NODE_INTEGER, NEW_ARRAY(int64, count), NULL, 0};
	for (int32 word = 0, node = 0; word < word_count; word++)
	{
		int64 first = collector->base + lowest + (int64) word * 32;

		check_interrupts_at(word);
		for (uint32 left = words[word].present; left != 0; left &= left - 1)
			keys->values[node++] = first + pg_rightmost_one_pos32(left);
	}
	for (int64 i = 0; i < collector->end_count; i++)
	{
		uint32 place = ends[i] - lowest;
		RankWord word = words[place / 32];

		check_interrupts_at(i);
		ends[i] = word.before + pg_popcount32(word.present & ((1U << place % 32) - 1));
	}
	smcs_free(words);
	key_numbers_free(collector->numbers);
	return (int32) count;
}

static int32
rank_by_sorting(Collector *collector, KeyTable *keys)
{
	int32 *rank;
	int32 count;

	flush_keys(collector);
	rank = key_numbers_finish(collector->numbers, keys, &count);
	for (int64 i = 0; i < collector->end_count; i++)
	{
		check_interrupts_at(i);
		collector->ends[i] = rank[collector->ends[i]];
	}
	smcs_free(rank);
	return count;
}

/* Nodes come in the order of their ids, and lists are sorted. */
KeyedGraph
collector_finish(Collector *collector)
{
	int64 span = (int64) collector->highest - collector->lowest;
	KeyedGraph result;
	int32 node_count;

	if (!collector->is_hashing && (span < 0 || span > MAX_BITS_PER_END * collector->end_count))
		start_hashing(collector);
	node_count = collector->is_hashing ? rank_by_sorting(collector, &result.keys)
									   : rank_by_bitmap(collector, &result.keys);
	simplify_rows(&result, node_count,
				  smcs_resize(collector->ends, collector->end_count, sizeof(int32)),
				  collector->end_count / 2);
	smcs_free(collector);
	return result;
}
