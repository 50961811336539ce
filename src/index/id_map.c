/*
 * id_map.c
 *		From ids to node numbers and back.
 *
 * An id keeps its number until the next build, also while it is in no edge.
 *
 * Most tables have only integer ids of 32 bits.  Those get a hash that is one to one, so a look-up
 * reads one page and not two.
 */
#include "index/format.h"

#include "common/hashfn.h"
#include "graph/loop.h"

static inline bool
is_narrow(const GraphIndex *index, int64 id)
{
	return index->header.has_narrow_ids && (uint64) id <= PG_UINT32_MAX;
}

/* Part of the stored format.  Each step can be undone.  The multipliers are MurmurHash3's. */
static inline uint32
permute(uint32 value)
{
	value = (value ^ (value >> 16)) * 0x85ebca6bU;
	return (value ^ (value >> 13)) * 0xc2b2ae35U;
}

static uint32
hash_key(const GraphIndex *index, NodeKey key)
{
	if (is_narrow(index, key.integer))
		return permute((uint32) key.integer);
	if (index->header.kind == NODE_INTEGER)
		return scramble((uint64) key.integer);
	return hash_bytes((const unsigned char *) key.bytes, key.length);
}

/* The strings lie in the order of the nodes' old numbers. */
static void
hash_strings(Draft *draft, Spool *bytes, const int32 *number, uint32 *hashes)
{
	SpoolReader *reader = spool_reader_begin(bytes);
	int32 room = 64;
	char *string = NEW_ARRAY(char, room);

	for (int32 old = 0; old < draft->index->header.node_count; old++)
	{
		int32 length;

		spool_get(reader, &length, sizeof(length));
		RESERVE(string, room, length);
		spool_get(reader, string, length);
		hashes[number[old]] = hash_key(draft->index, (NodeKey){0, string, length});
	}
	smcs_free(string);
	smcs_free(reader);
}

/* Takes over the spools.  `number` has each node's new number. */
void
keys_build(Draft *draft, SpooledKeys keys, const int32 *number)
{
	GraphIndex *index = draft->index;
	int32 count = index->header.node_count;
	int64 *values = NEW_ARRAY(int64, count);
	uint32 *hashes = NEW_ARRAY(uint32, count);
	SpoolReader *reader = spool_reader_begin(keys.values);

	index->header.has_narrow_ids = keys.kind == NODE_INTEGER;
	for (int32 old = 0; old < count; old++)
	{
		int64 value;

		spool_get(reader, &value, sizeof(value));
		prefetch(&values[number[Min(old + PREFETCH_DISTANCE, count - 1)]]);
		values[number[old]] = value;
		index->header.has_narrow_ids = is_narrow(index, value);
	}
	smcs_free(reader);
	spool_free(keys.values);
	if (keys.kind != NODE_INTEGER)
		hash_strings(draft, keys.bytes, number, hashes);
	for (int32 node = 0; node < count && keys.kind == NODE_INTEGER; node++)
	{
		check_interrupts_at(node);
		hashes[node] = hash_key(index, (NodeKey){.integer = values[node]});
	}
	draft->arrays[ARRAY_KEY_BYTES] = keys.bytes;
	draft_set_array(draft, ARRAY_KEYS, values, count * (int64) sizeof(int64));
	slots_build(draft, ARRAY_KEY_HASH,
				spool_of_block(draft->spill, hashes, count * (int64) sizeof(uint32)));
}

/* Returns where a node's string starts. */
static int64
locate_string(GraphIndex *index, int64 node, int32 *length)
{
	int64 offset = read_key_value(index, node);
	int64 limit = ARRAY_LENGTH(index, ARRAY_KEY_BYTES, char);

	expect_sound(offset >= 0 && offset < limit, "an id is outside its array");
	pages_read(index->pages, ARRAY_KEY_BYTES, offset, length, sizeof(int32));
	offset += sizeof(int32);
	expect_sound(*length >= 0 && *length <= limit - offset, "an id has an impossible length");
	return offset;
}

/* Leaves key_buffer alone, since the wanted key may be in it. */
static bool
has_key(GraphIndex *index, int64 node, const void *wanted)
{
	const NodeKey *key = wanted;
	char piece[256];
	int32 length;
	int64 offset;

	if (is_narrow(index, key->integer) && node < index->header.built_nodes)
		return true;
	if (index->header.kind == NODE_INTEGER)
		return read_key_value(index, node) == key->integer;
	offset = locate_string(index, node, &length);
	if (length != key->length)
		return false;
	for (int64 done = 0; done < length; done += sizeof(piece))
	{
		int64 step = Min(length - done, (int64) sizeof(piece));

		pages_copy_out(index->pages, ARRAY_KEY_BYTES, offset + done, piece, step);
		if (memcmp(piece, key->bytes + done, step) != 0)
			return false;
	}
	return true;
}

/* An id's number, whether or not it is in an edge now; NO_NODE if it has none. */
int32
keys_find(GraphIndex *index, NodeKey key)
{
	return (int32) slots_find(index, ARRAY_KEY_HASH, hash_key(index, key), has_key, &key);
}

/* Numbers a new id, as a node with no edge. */
int32
keys_add(GraphIndex *index, NodeKey key)
{
	PageSet *pages = index->pages;
	int32 node = node_limit_of(index);
	int64 value = key.integer;

	if (node >= MAX_NODES)
		smcs_fail(FAILURE_LIMIT, "the graph has more than %d nodes", MAX_NODES);
	if (index->header.kind != NODE_INTEGER)
	{
		value = pages_extend(pages, ARRAY_KEY_BYTES, (int64) sizeof(int32) + key.length);
		pages_write(pages, ARRAY_KEY_BYTES, value, &key.length, sizeof(int32));
		pages_write(pages, ARRAY_KEY_BYTES, value + (int64) sizeof(int32), key.bytes, key.length);
	}
	pages_extend(pages, ARRAY_KEYS, sizeof(int64));
	pages_extend(pages, ARRAY_LISTS, sizeof(uint64));
	pages_extend(pages, ARRAY_PLACES, sizeof(int32));
	if (index->has_ranks)
	{
		pages_extend(pages, ARRAY_NODE_RANKS, sizeof(int32));
		pages_extend(pages, ARRAY_EDGE_LEVELS, sizeof(uint32));
	}
	write_key_value(index, node, value);
	write_place(index, node, NO_COMPONENT);
	slots_add(index, ARRAY_KEY_HASH, hash_key(index, key), node);
	return node;
}

int32
graph_index_find(GraphIndex *index, NodeKey key)
{
	int32 node = keys_find(index, key);

	if (node != NO_NODE && index->header.node_count < node_limit_of(index) &&
		read_place(index, node) == NO_COMPONENT)
		return NO_NODE;
	return node;
}

NodeKey
graph_index_key(GraphIndex *index, int32 node)
{
	int32 length;
	int64 offset;

	if (index->header.kind == NODE_INTEGER)
		return (NodeKey){.integer = read_key_value(index, node)};
	offset = locate_string(index, node, &length);
	if (length > index->key_room)
	{
		index->key_buffer = smcs_resize(index->key_buffer, length, 1);
		index->key_room = length;
	}
	pages_read(index->pages, ARRAY_KEY_BYTES, offset, index->key_buffer, length);
	return (NodeKey){.bytes = index->key_buffer, .length = length};
}
