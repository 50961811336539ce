/*
 * header.c
 *		A GraphIndex as a whole: its header, its cache and its bloat.
 */
#include "index/format.h"

/* Waste below this many items never counts as bloat. */
#define HARMLESS_WASTE 1000

typedef struct StoredHeader
{
	IndexHeader header;
	int64 lengths[ARRAY_COUNT];
	int64 origin;
} StoredHeader;

StaticAssertDecl(sizeof(StoredHeader) == 64 + ARRAY_COUNT * 8, "the header has padding");

/* A header of format 1 ends before the lengths of the ranks.  One of format 2 is read that far. */
#define LENGTH_WITHOUT_RANKS ((int32) offsetof(StoredHeader, lengths[ARRAY_NODE_RANKS]))
#define LENGTH_OF_FORMAT_2 168

GraphIndex *
graph_index_create(IndexHeader header, PageSource source)
{
	GraphIndex *index = NEW_ZEROED(GraphIndex, 1);

	index->header = header;
	index->pages = pages_create(ARRAY_COUNT, source);
	index->key_room = 64;
	index->key_buffer = NEW_ARRAY(char, index->key_room);
	return index;
}

char *
graph_index_header(GraphIndex *index, int32 *length)
{
	StoredHeader *stored = NEW_ARRAY(StoredHeader, 1);

	stored->header = index->header;
	for (int32 array = 0; array < ARRAY_COUNT; array++)
		stored->lengths[array] = index->pages->arrays[array].length;
	stored->origin = index->pages->source.version;
	*length = index->has_ranks ? (int32) sizeof(StoredHeader) : LENGTH_WITHOUT_RANKS;
	return (char *) stored;
}

void
graph_index_visit_dirty(GraphIndex *index, PageVisitor visit, void *context)
{
	pages_visit_dirty(index->pages, visit, context);
}

int64
graph_index_count_dirty(GraphIndex *index)
{
	return pages_count_dirty(index->pages);
}

static bool
between(int64 value, int64 low, int64 high)
{
	return value >= low && value <= high;
}

static bool
slots_fit(int64 bytes, int64 entries)
{
	return between(bytes / (int64) sizeof(HashSlot), entries + 1, 3 * entries + 64);
}

/* Checks all that bounds an allocation or a loop.  The links are checked when they are followed. */
static bool
makes_sense(const StoredHeader *stored)
{
	const IndexHeader *header = &stored->header;
	const int64 *lengths = stored->lengths;
	int64 nodes = lengths[ARRAY_PLACES] / (int64) sizeof(int32);
	int64 rows = lengths[ARRAY_ROWS] / (int64) sizeof(EdgeRows);

	for (int32 array = 0; array < ARRAY_COUNT; array++)
		if (!between(lengths[array], 0, MAX_ARRAY_BYTES))
			return false;
	return nodes <= MAX_NODES && lengths[ARRAY_PLACES] == nodes * (int64) sizeof(int32) &&
		   lengths[ARRAY_LISTS] == nodes * (int64) sizeof(uint64) &&
		   lengths[ARRAY_KEYS] == nodes * (int64) sizeof(int64) &&
		   slots_fit(lengths[ARRAY_KEY_HASH], nodes) && slots_fit(lengths[ARRAY_ROW_HASH], rows) &&
		   lengths[ARRAY_COMPONENTS] <= 2 * nodes * (int64) sizeof(ComponentRecord) &&
		   lengths[ARRAY_STRAYS] <= nodes * (int64) sizeof(Stray) &&
		   lengths[ARRAY_LEVELS] <= (nodes + 1) * (int64) sizeof(int32) &&
		   between(header->kind, NODE_INTEGER, NODE_UUID) && header->usual_rows >= 1 &&
		   between(header->edge_count, 0, lengths[ARRAY_ARCS] / (int64) (2 * sizeof(int32))) &&
		   between(header->unusual_count, 0, rows) && between(header->node_count, 0, nodes) &&
		   between(header->built_nodes, 0, nodes) && between(header->stray_count, 0, nodes) &&
		   between(header->max_connectivity, 0, nodes) && between(header->reshaped, 0, 1) &&
		   between(header->has_narrow_ids, 0, header->kind == NODE_INTEGER);
}

static bool
ranks_fit(const int64 *lengths)
{
	int64 components = lengths[ARRAY_COMPONENTS] / (int64) sizeof(ComponentRecord);

	return lengths[ARRAY_NODE_RANKS] == lengths[ARRAY_PLACES] &&
		   lengths[ARRAY_EDGE_LEVELS] == lengths[ARRAY_PLACES] &&
		   lengths[ARRAY_COMPONENT_RANKS] == components * (int64) sizeof(int32);
}

static StoredHeader
parse_header(const char *header, int32 length)
{
	StoredHeader stored = {0};
	bool has_ranks = length == sizeof(stored);

	expect_sound(has_ranks || length == LENGTH_WITHOUT_RANKS || length == LENGTH_OF_FORMAT_2,
				 "the header has the wrong length");
	memcpy(&stored, header, has_ranks ? length : LENGTH_WITHOUT_RANKS);
	expect_sound(makes_sense(&stored) && (!has_ranks || ranks_fit(stored.lengths)),
				 "the header contradicts itself");
	return stored;
}

static void
declare_arrays(GraphIndex *index, const StoredHeader *stored, int32 length)
{
	index->has_ranks = length == sizeof(StoredHeader);
	for (int32 array = 0; array < ARRAY_COUNT; array++)
		pages_declare(index->pages, array, stored->lengths[array]);
}

GraphIndex *
graph_index_open(const char *header, int32 length, PageSource source)
{
	StoredHeader stored = parse_header(header, length);
	GraphIndex *index = graph_index_create(stored.header, source);

	declare_arrays(index, &stored, length);
	return index;
}

bool
graph_index_reopen(GraphIndex *index, const char *header, int32 length, PageSource source,
				   PageTest is_same, void *context)
{
	StoredHeader stored = parse_header(header, length);

	if (stored.origin == 0 || stored.origin != index->pages->source.version)
		return false;
	pages_change_source(index->pages, source, is_same, context);
	index->header = stored.header;
	declare_arrays(index, &stored, length);
	return true;
}

void
graph_index_forget_origin(GraphIndex *index)
{
	index->pages->source.version = 0;
}

void *
graph_index_source(GraphIndex *index)
{
	return index->pages->source.context;
}

void
graph_index_limit_cache(GraphIndex *index, int64 bytes)
{
	buffers_limit(&index->pages->buffers, bytes);
}

void
graph_index_rest(GraphIndex *index, int64 bytes)
{
	buffers_rest(&index->pages->buffers, bytes);
}

int64
graph_index_cached_bytes(GraphIndex *index)
{
	return index->pages->buffers.clean_count * PAGE_BYTES;
}

IndexSummary
graph_index_summary(GraphIndex *index)
{
	IndexSummary summary = {.kind = (NodeKind) index->header.kind,
							.node_count = index->header.node_count,
							.node_limit = node_limit_of(index),
							.component_limit = component_limit_of(index),
							.max_connectivity = index->header.max_connectivity,
							.edge_count = index->header.edge_count};

	for (int32 array = 0; array < ARRAY_COUNT; array++)
		summary.bytes += index->pages->arrays[array].length;
	return summary;
}

/*
 * Every array is bounded by one of these four: free strays and components are used again, and
 * there are never more of them than of node numbers.
 */
bool
graph_index_is_bloated(GraphIndex *index)
{
	const IndexHeader *header = &index->header;
	int64 dead_arcs = ARRAY_LENGTH(index, ARRAY_ARCS, int32) - 2 * header->edge_count;
	int64 dead_nodes = node_limit_of(index) - header->node_count;
	int64 dead_rows = ARRAY_LENGTH(index, ARRAY_ROWS, EdgeRows) - header->unusual_count;

	return !index->has_ranks || dead_arcs > header->edge_count + (int64) 16 * HARMLESS_WASTE ||
		   dead_nodes > header->node_count / 4 + HARMLESS_WASTE ||
		   dead_rows > header->edge_count / 8 + HARMLESS_WASTE ||
		   header->stray_count > header->node_count / 4 + HARMLESS_WASTE;
}
