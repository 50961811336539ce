/*
 * keyed_edges.c
 *		A hash table from ids to numbers, beside an array of edges.
 */
#include "graph/keyed_edges.h"

#include "graph/key_numbers.h"
#include "graph/loop.h"
#include "graph/sort.h"

#include "common/hashfn.h"
#ifdef FRONTEND
#include "common/logging.h"
#endif

typedef struct KeyEntry
{
	NodeKey key;
	int32 number;
	char status;
} KeyEntry;

static inline uint32
hash_key(NodeKey key)
{
	if (key.bytes != NULL)
		return hash_bytes((const unsigned char *) key.bytes, key.length);
	return hash_bytes((const unsigned char *) &key.integer, sizeof(key.integer));
}

static void *
allocate_table(size_t bytes)
{
	return smcs_alloc_zero(bytes, 1);
}

/* With a raw allocator, simplehash.h frees by pfree. */
#define pfree smcs_free
#define SH_PREFIX key_table
#define SH_ELEMENT_TYPE KeyEntry
#define SH_KEY_TYPE NodeKey
#define SH_KEY key
#define SH_HASH_KEY(table, key) hash_key(key)
#define SH_EQUAL(table, a, b) (node_key_compare(a, b) == 0)
#define SH_RAW_ALLOCATOR allocate_table
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"
#undef pfree

NodeKey
node_key_copy(NodeKey key)
{
	if (key.bytes != NULL)
		key.bytes = memcpy(NEW_ARRAY(char, key.length + 1), key.bytes, key.length);
	return key;
}

KeyedEdges
keyed_edges_create(void)
{
	return (KeyedEdges){.numbers = key_table_create(256, NULL)};
}

int32
keyed_edges_number(KeyedEdges *list, NodeKey key)
{
	bool found;
	KeyEntry *entry = key_table_insert(list->numbers, key, &found);

	if (!found)
	{
		check_node_count((int64) list->node_count + 1);
		RESERVE(list->keys, list->node_room, list->node_count + 1);
		entry->number = list->node_count++;
		entry->key = list->keys[entry->number] = node_key_copy(key);
	}
	return entry->number;
}

int32
keyed_edges_find(const KeyedEdges *list, NodeKey key)
{
	const KeyEntry *entry = key_table_lookup(list->numbers, key);

	return entry != NULL ? entry->number : NO_NODE;
}

void
keyed_edges_add(KeyedEdges *list, int32 u, int32 v)
{
	RESERVE(list->edges, list->edge_room, list->edge_count + 1);
	list->edges[list->edge_count++] = (Edge){u, v};
}

Graph
keyed_edges_graph(const KeyedEdges *list)
{
	Graph graph = graph_from_edges(list->node_count, list->edges, list->edge_count);
	int64 end = 0;

	for (int32 u = 0; u < graph.node_count; u++)
	{
		int32 *nodes = graph.neighbors + graph.offsets[u];
		int32 count = sort_distinct_nodes(nodes, graph_neighbors(&graph, u).count);

		check_interrupts_at(u);
		memmove(graph.neighbors + end, nodes, count * sizeof(int32));
		graph.offsets[u] = end;
		end += count;
	}
	graph.offsets[graph.node_count] = end;
	return graph;
}
