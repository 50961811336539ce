/*
 * collector.c
 *		Turns rows of two node ids into a simple graph that doesn't depend on their order.
 *
 * Nodes are numbered in the order of their ids.  Until all are known, a row's ends are kept as
 * 32-bit stand-ins.  Integers that lie close together, as those from a sequence do, stand for
 * themselves less a base, and a bitmap ranks them at the end.  Other ids go through a hash table.
 * So do all once the rows near the limit: the bitmap would take one more pass over them.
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

/* Ranking by bitmap needs the rows in memory, and so they may take 1 in this many of its bytes. */
#define ROWS_SHARE 3

#define BUFFERED_ENDS (SPOOL_BUFFER_BYTES / (int32) sizeof(int32))

struct Collector
{
	Spill *spill;
	int64 expected_rows;
	KeyNumbers *numbers;
	bool is_hashing; /* otherwise an end is its id less `base` */
	int64 base;
	int32 lowest; /* of the ends, unless hashing */
	int32 highest;
	Spool *ends; /* two for each row */
	int32 buffered;
	int32 buffer[BUFFERED_ENDS]; /* ends that follow those */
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

	collector->spill = spill_begin();
	collector->expected_rows = 0;
	collector->numbers = key_numbers_create(kind);
	collector->is_hashing = kind != NODE_INTEGER;
	collector->lowest = PG_INT32_MAX;
	collector->highest = 0;
	collector->ends = spool_create(collector->spill);
	collector->buffered = 0;
	return collector;
}

void
collector_expect(Collector *collector, int64 rows)
{
	collector->expected_rows = rows;
	spool_expect(collector->ends, (rows + rows / 16) * (int64) sizeof(Edge));
}

static int64
end_count(const Collector *collector)
{
	return spool_size(collector->ends) / (int64) sizeof(int32) + collector->buffered;
}

/* Says what a build needs, if the rows that are to come bring new ids as fast as these. */
static void
advise(Collector *collector, int64 rows)
{
	double scale = Max((double) collector->expected_rows / (double) Max(rows, 1), 1);
	int64 string_bytes;
	double nodes = Min(scale * key_numbers_count(collector->numbers, &string_bytes), MAX_NODES);
	double edges = Min(scale * (double) rows, nodes * nodes / 2);
	MemoryAdvice advice = build_memory_advice((int64) nodes, (int64) edges, 0, 0);

	string_bytes = (int64) (scale * (double) string_bytes) / 8 * 9;
	advice.likely += string_bytes;
	advice.enough += string_bytes;
	advice.is_partial = collector->expected_rows < rows;
	spill_advise(collector->spill, advice);
}

static void
flush_buffer(Collector *collector)
{
	spool_append(collector->ends, collector->buffer, collector->buffered * (int64) sizeof(int32));
	collector->buffered = 0;
}

static void
flush_keys(Collector *collector)
{
	smcs_check_interrupts();
	if (collector->buffered + KEY_BATCH > BUFFERED_ENDS)
		flush_buffer(collector);
	collector->buffered +=
		key_numbers_flush(collector->numbers, collector->buffer + collector->buffered);
	advise(collector, end_count(collector) / 2);
}

static inline void
queue_key(Collector *collector, const NodeKey *key)
{
	if (key_numbers_queue(collector->numbers, key))
		flush_keys(collector);
}

/* Replaces the ends so far by numbers from the hash table. */
static void
start_hashing(Collector *collector)
{
	int64 count = end_count(collector);
	int32 *ends = collector->buffer;

	flush_buffer(collector);
	collector->is_hashing = true;
	for (int64 first = 0; first < count; first += BUFFERED_ENDS)
	{
		int32 step = (int32) Min(count - first, BUFFERED_ENDS);
		int64 offset = first * (int64) sizeof(int32);

		spool_read(collector->ends, offset, ends, step * (int64) sizeof(int32));
		for (int32 i = 0, done = 0; i < step; i++)
			if (key_numbers_queue(collector->numbers,
								  &(NodeKey){.integer = collector->base + ends[i]}) ||
				i == step - 1)
				done += key_numbers_flush(collector->numbers, ends + done);
		spool_write(collector->ends, offset, ends, step * (int64) sizeof(int32));
		advise(collector, (first + step) / 2);
	}
}

static bool
rows_are_many(const Collector *collector)
{
	return end_count(collector) * (int64) sizeof(int32) > spill_room(collector->spill) / ROWS_SHARE;
}

/* Adds a row if there is room, and both ids are in the window, which the first row places. */
static inline bool
add_near_integers(Collector *collector, int64 source, int64 target)
{
	uint64 u;
	uint64 v;

	if (collector->lowest > collector->highest)
		collector->base =
			Min(Max(source, PG_INT64_MIN + WINDOW / 2), PG_INT64_MAX - WINDOW / 2 + 1) - WINDOW / 2;
	u = (uint64) source - (uint64) collector->base;
	v = (uint64) target - (uint64) collector->base;
	if ((u | v) >= WINDOW)
		return false;
	if (collector->buffered == BUFFERED_ENDS)
	{
		if (rows_are_many(collector))
			return false;
		flush_buffer(collector);
	}
	collector->buffer[collector->buffered++] = (int32) u;
	collector->buffer[collector->buffered++] = (int32) v;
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

/* pg_popcount32 is a call through a pointer. */
static inline int32
count_bits(uint32 word)
{
	word -= word >> 1 & 0x55555555;
	word = (word & 0x33333333) + (word >> 2 & 0x33333333);
	return (int32) (((word + (word >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24);
}

/* Replaces the ends by node numbers, fills `keys` and counts the nodes. */
static int32
rank_by_bitmap(Collector *collector, SpooledKeys *keys)
{
	int64 total = end_count(collector);
	int32 *ends = spool_take(collector->ends);
	int32 lowest = collector->lowest;
	int32 word_count = (collector->highest - lowest) / 32 + 1;
	RankWord *words = NEW_ZEROED(RankWord, word_count);
	int64 count = 0;
	SpoolWriter *values;

	for (int64 i = 0; i < total; i++)
	{
		uint32 place = ends[i] - lowest;

		check_interrupts_at(i);
		words[place / 32].present |= 1U << place % 32;
	}
	for (int32 word = 0; word < word_count; word++)
	{
		words[word].before = (int32) count;
		count += count_bits(words[word].present);
		check_node_count(count);
	}
	values = spool_writer_begin(collector->spill, count * (int64) sizeof(int64));
	for (int32 word = 0; word < word_count; word++)
	{
		int64 first = collector->base + lowest + (int64) word * 32;

		check_interrupts_at(word);
		for (uint32 left = words[word].present; left != 0; left &= left - 1)
			spool_put(values, &(int64){first + pg_rightmost_one_pos32(left)}, sizeof(int64));
	}
	for (int64 i = 0; i < total; i++)
	{
		uint32 place = ends[i] - lowest;
		RankWord word = words[place / 32];

		check_interrupts_at(i);
		ends[i] = word.before + count_bits(word.present & ((1U << place % 32) - 1));
	}
	smcs_free(words);
	key_numbers_free(collector->numbers);
	collector->ends = spool_of_block(collector->spill, ends, total * (int64) sizeof(int32));
	*keys = (SpooledKeys){NODE_INTEGER, spool_writer_end(values), spool_create(collector->spill)};
	return (int32) count;
}

KeyedGraph
collector_finish(Collector *collector)
{
	int64 span = (int64) collector->highest - collector->lowest;
	int64 row_count;
	int32 *rank = NULL;
	KeyedGraph result;
	int32 node_count;

	flush_keys(collector);
	flush_buffer(collector);
	spool_trim(collector->ends);
	row_count = collector->expected_rows = end_count(collector) / 2;
	if (!collector->is_hashing &&
		(span < 0 || span > 2 * row_count * MAX_BITS_PER_END || rows_are_many(collector)))
		start_hashing(collector);
	advise(collector, row_count);
	if (collector->is_hashing)
		rank = key_numbers_finish(collector->numbers, collector->spill, &result.keys, &node_count);
	else
		node_count = rank_by_bitmap(collector, &result.keys);
	spill_advise(collector->spill, build_memory_advice(node_count, row_count, 0, 0));
	simplify_rows(&result, collector->spill, node_count, collector->ends, rank);
	smcs_free(collector);
	return result;
}
