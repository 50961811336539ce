/*
 * collector.c
 *		Turns rows of two node ids into a simple graph that doesn't depend on their order.
 */
#include "graph/collector.h"

#include "graph/key_numbers.h"
#include "graph/loop.h"
#include "graph/sort.h"

struct Collector
{
	KeyNumbers *numbers;
	int32 *ends;
	int64 end_count;
	int64 end_room;
};

Collector *
collector_create(NodeKind kind)
{
	Collector *collector = NEW_ZEROED(Collector, 1);

	collector->numbers = key_numbers_create(kind);
	collector->ends = NEW_ARRAY(int32, 0);
	return collector;
}

static void
flush(Collector *collector)
{
	RESERVE(collector->ends, collector->end_room, collector->end_count + KEY_BATCH);
	collector->end_count +=
		key_numbers_flush(collector->numbers, collector->ends + collector->end_count);
}

void
collector_add(Collector *collector, const NodeKey *source, const NodeKey *target)
{
	key_numbers_queue(collector->numbers, source);
	if (key_numbers_queue(collector->numbers, target) == KEY_BATCH)
		flush(collector);
}

KeyedGraph
collector_finish(Collector *collector)
{
	KeyedGraph result = {.usual_rows = 1};
	Graph *graph = &result.graph;
	int32 count;
	int32 *rank;
	int64 kept = 0;
	int64 room = 0;

	flush(collector);
	rank = key_numbers_finish(collector->numbers, &result.keys, &count);
	for (int64 i = 0; i < collector->end_count; i++)
		collector->ends[i] = rank[collector->ends[i]];
	*graph = graph_from_edges(count, (Edge *) collector->ends, collector->end_count / 2);
	smcs_free(rank);
	smcs_free(collector->ends);
	smcs_free(collector);
	for (int32 u = 0; u < count; u++)
	{
		int64 i = graph->offsets[u];
		int64 end = graph->offsets[u + 1];

		sort_nodes(graph->neighbors + i, end - i);
		graph->offsets[u] = kept;
		while (i < end)
		{
			EdgeRows edge = {u, graph->neighbors[i], 0};

			for (; i < end && graph->neighbors[i] == edge.v; i++)
				edge.rows++;
			graph->neighbors[kept++] = edge.v;
			if (u < edge.v && edge.rows != 1)
			{
				RESERVE(result.unusual, room, result.unusual_count + 1);
				result.unusual[result.unusual_count++] = edge;
			}
		}
	}
	graph->offsets[count] = kept;
	return result;
}
