/*
 * discover_seen.c
 *		Numbers the ids that look-ups return, keeps their edges, and finds a tree among these.
 */
#include "search/discover_seen.h"

#include "graph/key_numbers.h"
#include "graph/loop.h"
#include "graph/sort.h"
#include "search/steiner.h"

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
#define SH_PREFIX seen_keys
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

#define ST_SORT sort_neighbors
#define ST_ELEMENT_TYPE Neighbor
#define ST_COMPARE(a, b) node_key_compare((a)->key, (b)->key)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static NodeKey
copy_key(NodeKey key)
{
	if (key.bytes != NULL)
		key.bytes = memcpy(NEW_ARRAY(char, key.length + 1), key.bytes, key.length);
	return key;
}

void
neighbor_list_add(NeighborList *list, NodeKey key, int32 degree)
{
	if (list->count == MAX_DEGREE)
		smcs_fail(FAILURE_LIMIT, "a node has more than %d neighbors", MAX_DEGREE);
	RESERVE(list->items, list->room, list->count + 1);
	list->items[list->count++] = (Neighbor){copy_key(key), degree};
}

void
neighbor_list_sort(NeighborList *list)
{
	Neighbor *items = list->items;
	int32 last = 0;

	if (list->count < 2)
		return;
	sort_neighbors(items, list->count);
	for (int32 i = 1; i < list->count; i++)
	{
		check_interrupts_at(i);
		if (node_key_compare(items[i].key, items[last].key) != 0)
			items[++last] = items[i];
		else
		{
			items[last].degree = Max(items[last].degree, items[i].degree);
			smcs_free(unconstify(char *, items[i].key.bytes));
		}
	}
	list->count = last + 1;
}

void
neighbor_list_clear(NeighborList *list)
{
	while (list->count > 0)
		smcs_free(unconstify(char *, list->items[--list->count].key.bytes));
}

SeenGraph
seen_create(void)
{
	return (SeenGraph){.numbers = seen_keys_create(256, NULL)};
}

int32
seen_number(SeenGraph *seen, NodeKey key)
{
	bool found;
	KeyEntry *entry = seen_keys_insert(seen->numbers, key, &found);

	if (!found)
	{
		check_node_count((int64) seen->node_count + 1);
		RESERVE(seen->keys, seen->node_room, seen->node_count + 1);
		entry->number = seen->node_count++;
		entry->key = seen->keys[entry->number] = copy_key(key);
	}
	return entry->number;
}

int32
seen_find(const SeenGraph *seen, NodeKey key)
{
	const KeyEntry *entry = seen_keys_lookup(seen->numbers, key);

	return entry != NULL ? entry->number : NO_NODE;
}

void
seen_add_edge(SeenGraph *seen, int32 u, int32 v)
{
	RESERVE(seen->edges, seen->edge_room, seen->edge_count + 1);
	seen->edges[seen->edge_count++] = (Edge){u, v};
}

static Graph
simple_seen_graph(const SeenGraph *seen)
{
	Graph graph = graph_from_edges(seen->node_count, seen->edges, seen->edge_count);
	int64 end = 0;

	for (int32 u = 0; u < graph.node_count; u++)
	{
		int32 *list = graph.neighbors + graph.offsets[u];
		int32 count = sort_distinct_nodes(list, graph_neighbors(&graph, u).count);

		check_interrupts_at(u);
		memmove(graph.neighbors + end, list, count * sizeof(int32));
		graph.offsets[u] = end;
		end += count;
	}
	graph.offsets[graph.node_count] = end;
	return graph;
}

void
seen_tree(const SeenGraph *seen, int32 query_count, Discovery *result)
{
	Graph graph = simple_seen_graph(seen);
	int32 *positions = NEW_ARRAY(int32, seen->node_count);
	Tree tree;

	for (int32 u = 0; u < query_count; u++)
		positions[u] = u;
	tree = steiner_tree(graph_view(&graph), (NodeList){positions, query_count});
	result->size = tree.size;
	result->nodes = NEW_ARRAY(NodeKey, tree.size);
	result->parents = NEW_ARRAY(int32, tree.size);
	result->is_query = NEW_ARRAY(bool, tree.size);
	for (int32 i = 0; i < tree.size; i++)
		positions[tree.nodes[i]] = i;
	for (int32 i = 0; i < tree.size; i++)
	{
		result->nodes[i] = seen->keys[tree.nodes[i]];
		result->parents[i] = tree.parents[i] == NO_NODE ? -1 : positions[tree.parents[i]];
		result->is_query[i] = tree.nodes[i] < query_count;
	}
	smcs_free(positions);
	graph_free(&graph);
}
