/*
 * neighbor_lists.c
 *		Neighbour lists, and the number of rows behind each edge.
 *
 * Lists are sorted and built with no room between them.  A slot that a list has given up, or holds
 * in reserve, contains the complement of its node's number.  A list grows into such a slot at
 * either end; failing that it moves to the end of the array, with a quarter more room.
 *
 * Only an edge that has had other than usual_rows has an entry for its rows.
 */
#include "index/format.h"

#include "graph/sort.h"

/* Up to this length it is faster to copy a list whole than to search it in its pages. */
#define SHORT_LIST 128

#define ARC_BYTES(count) ((int64) sizeof(int32) * (count))

static uint32
hash_edge(int32 u, int32 v)
{
	return scramble((uint64) u << 32 | (uint32) v);
}

/* Makes the entries for rows, and frees the graph's counts.  `number` has the new numbers. */
void
rows_build(Draft *draft, const KeyedGraph *graph, const int32 *number)
{
	EdgeReader *edges = edge_reader_begin(graph->graph.lists);
	SpoolReader *counts = spool_reader_begin(graph->row_counts);
	SpoolWriter *entries =
		spool_writer_begin(draft->spill, graph->unusual_count * (int64) sizeof(EdgeRows));
	SpoolWriter *hashes =
		spool_writer_begin(draft->spill, graph->unusual_count * (int64) sizeof(uint32));

	while (graph->unusual_count > 0 && edge_reader_next(edges))
		for (int32 i = 0; i < edges->count; i++)
		{
			uint32 rows = get_row_count(counts);
			int32 u;
			int32 v;

			if (rows == graph->usual_rows)
				continue;
			u = number[edges->edges[i].u];
			v = number[edges->edges[i].v];
			spool_put(entries, &(EdgeRows){Min(u, v), Max(u, v), rows}, sizeof(EdgeRows));
			spool_put(hashes, &(uint32){hash_edge(Min(u, v), Max(u, v))}, sizeof(uint32));
		}
	smcs_free(edges);
	smcs_free(counts);
	spool_free(graph->row_counts);
	draft->arrays[ARRAY_ROWS] = spool_writer_end(entries);
	slots_build(draft, ARRAY_ROW_HASH, spool_writer_end(hashes));
	draft->index->header.usual_rows = graph->usual_rows;
	draft->index->header.unusual_count = graph->unusual_count;
}

/* How many of a list's nodes are below `node`. */
static int32
count_below(GraphIndex *index, ArcList list, int32 node)
{
	int32 low = 0;

	for (int32 count = list.degree; count > 0;)
	{
		const int32 *nodes = peek_arcs(index, list.start + low, count);
		int32 half = count / 2;

		if (nodes != NULL)
			return low + lower_bound(nodes, count, node);
		low += read_arc(index, list.start + low + half) < node ? count - half : 0;
		count = half;
	}
	return low;
}

static void
append_arcs(GraphIndex *index, int64 start, int32 count, IntList *buffer)
{
	if (count <= 0)
		return;
	if (buffer->count + count > buffer->room)
	{
		int32 room = Max(buffer->count + count, 2 * buffer->room);

		buffer->items = smcs_resize(buffer->items, room, sizeof(int32));
		buffer->room = room;
	}
	pages_read(index->pages, ARRAY_ARCS, ARC_BYTES(start), buffer->items + buffer->count,
			   ARC_BYTES(count));
	buffer->count += count;
}

/* Drops the nodes from position `start` on that are outside an extent. */
static void
keep_within(IntList *buffer, int32 start, Extent extent, int32 built_nodes)
{
	int32 *nodes = buffer->items + start;
	int32 count = buffer->count - start;
	int32 first = extent.low > 0 ? lower_bound(nodes, count, extent.low) : 0;
	int32 end = first + lower_bound(nodes + first, count - first, extent.high);
	int32 late = count;

	while (extent.has_late && late > end && nodes[late - 1] >= built_nodes)
		late--;
	if (first > 0)
		memmove(nodes, nodes + first, ARC_BYTES(end - first));
	if (late < count)
		memmove(nodes + end - first, nodes + late, ARC_BYTES(count - late));
	buffer->count = start + end - first + count - late;
}

static pg_attribute_always_inline void
append_within(GraphIndex *index, ArcList list, Extent extent, IntList *buffer)
{
	int32 built_nodes = index->header.built_nodes;
	int32 start = buffer->count;

	if (extent.low == 0 && extent.high == built_nodes &&
		(extent.has_late || built_nodes == node_limit_of(index)))
		append_arcs(index, list.start, list.degree, buffer);
	else if (list.degree > SHORT_LIST)
	{
		int32 first = extent.low > 0 ? count_below(index, list, extent.low) : 0;
		int32 end = count_below(index, list, extent.high);
		int32 late = extent.has_late ? count_below(index, list, built_nodes) : list.degree;

		append_arcs(index, list.start + first, end - first, buffer);
		append_arcs(index, list.start + late, list.degree - late, buffer);
	}
	else if (list.degree > 0)
	{
		append_arcs(index, list.start, list.degree, buffer);
		keep_within(buffer, start, extent, built_nodes);
	}
}

/* Fills the buffer with those of a node's neighbours that are within an extent, ascending. */
void
edges_read(GraphIndex *index, int32 node, Extent extent, IntList *buffer)
{
	buffer->count = 0;
	append_within(index, read_list(index, node), extent, buffer);
}

/* Like edges_read, but only the first `count`.  False if they are fewer, or include late nodes. */
bool
edges_read_first(GraphIndex *index, int32 node, Extent extent, int32 count, IntList *buffer)
{
	ArcList list = read_list(index, node);
	int32 first = extent.low > 0 && list.degree >= count ? count_below(index, list, extent.low) : 0;

	if (list.degree - first < count)
		return false;
	buffer->count = 0;
	append_arcs(index, list.start + first, count, buffer);
	return buffer->items[count - 1] < extent.high;
}

/* Like edges_read, but without the neighbours in `hole`. */
void
edges_read_outside(GraphIndex *index, int32 node, Extent extent, NodeRange hole, IntList *buffer)
{
	ArcList list = read_list(index, node);
	const int32 *nodes = peek_arcs(index, list.start, list.degree);
	int32 before = 0;
	int32 after = list.degree;

	/* Few of the neighbours are outside, as a rule. */
	if (nodes != NULL && list.degree <= SHORT_LIST)
	{
		while (before < after && nodes[before] < hole.low)
			before++;
		while (after > before && nodes[after - 1] >= hole.high)
			after--;
	}
	else
	{
		before = count_below(index, list, hole.low);
		after = Max(count_below(index, list, hole.high), before);
	}
	buffer->count = 0;
	append_within(index, (ArcList){list.start, before}, extent, buffer);
	append_within(index, (ArcList){list.start + after, list.degree - after}, extent, buffer);
}

static void
move_arcs(GraphIndex *index, int64 from, int64 to, int32 count)
{
	IntList buffer = {0};

	append_arcs(index, from, count, &buffer);
	pages_write(index->pages, ARRAY_ARCS, ARC_BYTES(to), buffer.items, ARC_BYTES(count));
	smcs_free(buffer.items);
}

static bool
is_spare(GraphIndex *index, int64 slot, int32 node)
{
	return slot >= 0 && slot < ARRAY_LENGTH(index, ARRAY_ARCS, int32) &&
		   read_arc(index, slot) == ~node;
}

/* Returns the list's new start. */
static int64
relocate(GraphIndex *index, int32 node, ArcList list)
{
	int32 room = list.degree + list.degree / 4 + 2;
	int64 start = pages_extend(index->pages, ARRAY_ARCS, ARC_BYTES(room)) / ARC_BYTES(1);

	move_arcs(index, list.start, start, list.degree);
	for (int32 i = list.degree; i < room; i++)
		write_arc(index, start + i, ~node);
	return start;
}

static void
insert_arc(GraphIndex *index, int32 node, int32 neighbor)
{
	ArcList list = read_list(index, node);
	int32 position = count_below(index, list, neighbor);

	if (list.degree == MAX_DEGREE)
		smcs_fail(FAILURE_LIMIT, "a node has more than %d neighbours", MAX_DEGREE);
	if (is_spare(index, list.start - 1, node))
	{
		move_arcs(index, list.start, list.start - 1, position);
		list.start--;
	}
	else
	{
		if (!is_spare(index, list.start + list.degree, node))
			list.start = relocate(index, node, list);
		move_arcs(index, list.start + position, list.start + position + 1, list.degree - position);
	}
	write_arc(index, list.start + position, neighbor);
	list.degree++;
	write_packed_list(index, node, pack_list(list));
}

static bool
is_at(GraphIndex *index, ArcList list, int32 position, int32 neighbor)
{
	return position < list.degree && read_arc(index, list.start + position) == neighbor;
}

/* Closes the gap from the nearer end, to dirty fewer of a hub's pages. */
static void
remove_arc(GraphIndex *index, int32 node, int32 neighbor)
{
	ArcList list = read_list(index, node);
	int32 position = count_below(index, list, neighbor);

	expect_sound(is_at(index, list, position, neighbor), "an edge is listed at only one end");
	list.degree--;
	if (position < list.degree / 2)
	{
		move_arcs(index, list.start, list.start + 1, position);
		write_arc(index, list.start++, ~node);
	}
	else
	{
		move_arcs(index, list.start + position + 1, list.start + position, list.degree - position);
		write_arc(index, list.start + list.degree, ~node);
	}
	write_packed_list(index, node, pack_list(list));
}

static bool
is_for_edge(GraphIndex *index, int64 entry, const void *wanted)
{
	const EdgeRows *edge = wanted;
	EdgeRows stored = read_rows(index, entry);

	return stored.u == edge->u && stored.v == edge->v;
}

static int64
find_rows(GraphIndex *index, EdgeRows edge)
{
	if (ARRAY_LENGTH(index, ARRAY_ROWS, EdgeRows) == 0)
		return -1;
	return slots_find(index, ARRAY_ROW_HASH, hash_edge(edge.u, edge.v), is_for_edge, &edge);
}

/* The rows behind an edge that exists. */
uint32
edges_stored_rows(GraphIndex *index, int32 u, int32 v)
{
	int64 entry = find_rows(index, (EdgeRows){Min(u, v), Max(u, v), 0});

	return entry < 0 ? index->header.usual_rows : read_rows(index, entry).rows;
}

uint32
graph_index_edge_rows(GraphIndex *index, int32 u, int32 v)
{
	ArcList list = read_list(index, u);
	ArcList other = read_list(index, v);
	int32 neighbor = v;

	if (other.degree < list.degree)
	{
		list = other;
		neighbor = u;
	}
	if (!is_at(index, list, count_below(index, list, neighbor), neighbor))
		return 0;
	return edges_stored_rows(index, u, v);
}

static bool
is_unusual(const GraphIndex *index, uint32 rows)
{
	return rows != 0 && rows != index->header.usual_rows;
}

/* Changes an edge's rows, which differ, and so may add or remove it.  Leaves the hierarchy. */
void
edges_set_rows(GraphIndex *index, Edge edge, uint32 before, uint32 after)
{
	EdgeRows rows = {Min(edge.u, edge.v), Max(edge.u, edge.v), after};
	int64 entry = find_rows(index, rows);

	if (entry < 0 && is_unusual(index, after))
	{
		entry = pages_extend(index->pages, ARRAY_ROWS, sizeof(rows)) / (int64) sizeof(rows);
		slots_add(index, ARRAY_ROW_HASH, hash_edge(rows.u, rows.v), entry);
	}
	if (entry >= 0)
		write_rows(index, entry, rows);
	index->header.unusual_count += is_unusual(index, after) - is_unusual(index, before);

	if (before == 0)
	{
		insert_arc(index, edge.u, edge.v);
		insert_arc(index, edge.v, edge.u);
		index->header.edge_count++;
	}
	else if (after == 0)
	{
		remove_arc(index, edge.u, edge.v);
		remove_arc(index, edge.v, edge.u);
		index->header.edge_count--;
	}
}
