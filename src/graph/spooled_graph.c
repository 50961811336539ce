/*
 * spooled_graph.c
 *		A simple graph that need not fit in memory, read in passes over all its edges.
 *
 * A pass reads 4 bytes an edge and writes none, where sending both ends of each edge to buckets on
 * disk would write and read 12 or more.  Memory for the nodes' arrays is there in any case, and
 * holds the lists of a graph with 30 edges a node in half a dozen parts.
 */
#include "graph/spooled_graph.h"

#include "graph/loop.h"

/* Entries are placed after all their cursors are read, so that the misses of each kind overlap. */
#define PLACED_AT_ONCE 256

#define FIXED_BYTES ((int64) 2 << 20)
#define BYTES_PER_NODE 56
#define BYTES_PER_SEARCHED_NODE 128
#define BYTES_PER_SEARCHED_EDGE 24

EdgeReader *
edge_reader_begin(Spool *lists)
{
	EdgeReader *reader = NEW_ARRAY(EdgeReader, 1);

	reader->lists = lists;
	reader->offset = 0;
	reader->node = NO_NODE;
	reader->count = 0;
	return reader;
}

/* A list's start is followed by a neighbour, so no batch is empty. */
bool
edge_reader_next(EdgeReader *reader)
{
	int64 bytes = Min(spool_size(reader->lists) - reader->offset, SPOOL_BUFFER_BYTES);
	int32 node = reader->node;
	int32 count = 0;

	spool_read(reader->lists, reader->offset, reader->words, bytes);
	reader->offset += bytes;
	for (int64 i = 0; i < bytes / (int64) sizeof(int32); i++)
	{
		int32 word = reader->words[i];

		node = Max(node, ~word);
		reader->edges[count] = (Edge){node, word};
		count += word >= 0;
	}
	reader->node = node;
	reader->count = count;
	return count > 0;
}

/* `ahead` more edges follow these. */
static void
place_edges(const Edge *edges, int32 edge_count, int32 ahead, int64 *cursors, int32 *lists)
{
	int64 places[2 * PLACED_AT_ONCE];
	int32 nodes[2 * PLACED_AT_ONCE];
	int32 count = 0;

	for (int32 i = 0; i < edge_count; i++)
	{
		Edge edge = edges[i];
		int64 at_u = cursors[edge.u];
		int64 at_v = cursors[edge.v];
		bool to_u = (at_u >= 0) & (at_v != CURSOR_GONE);
		bool to_v = (at_v >= 0) & (at_u != CURSOR_GONE);

		prefetch(&cursors[edges[Min(i + PREFETCH_DISTANCE, edge_count + ahead - 1)].v]);
		prefetch(&lists[Max(at_u, 0)]);
		prefetch(&lists[Max(at_v, 0)]);
		cursors[edge.u] = at_u + to_u;
		cursors[edge.v] = at_v + to_v;
		places[count] = at_u;
		nodes[count] = edge.v;
		count += to_u;
		places[count] = at_v;
		nodes[count] = edge.u;
		count += to_v;
	}
	for (int32 i = 0; i < count; i++)
		lists[places[i]] = nodes[i];
}

void
spooled_graph_load(const SpooledGraph *graph, int64 *cursors, int32 *lists)
{
	EdgeReader *reader = edge_reader_begin(graph->lists);

	while (edge_reader_next(reader))
		for (int32 i = 0, count; i < reader->count; i += count)
		{
			count = Min(reader->count - i, PLACED_AT_ONCE);
			place_edges(reader->edges + i, count, reader->count - i - count, cursors, lists);
		}
	smcs_free(reader);
}

static int64
bytes_with_search(int64 nodes, int64 searched_nodes, int64 searched_edges)
{
	return FIXED_BYTES + nodes * BYTES_PER_NODE + searched_nodes * BYTES_PER_SEARCHED_NODE +
		   searched_edges * BYTES_PER_SEARCHED_EDGE;
}

MemoryAdvice
build_memory_advice(int64 nodes, int64 edges, int64 searched_nodes, int64 searched_edges)
{
	return (MemoryAdvice){
		.likely = bytes_with_search(nodes, Min(searched_nodes, nodes), Min(searched_edges, edges)),
		.enough = bytes_with_search(nodes, nodes, edges)};
}
