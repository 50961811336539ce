/*
 * asking.c
 *		Asks for minimal answers on a test graph, in that graph's own node numbers.
 */
#include "asking.h"

#include "graph/sort.h"
#include "unit.h"

GraphIndex *
index_of_graph(const Graph *graph)
{
	Collector *collector = collector_create(NODE_INTEGER);
	KeyedGraph keyed;

	for (int32 u = 0; u < graph->node_count; u++)
		for (int64 i = graph->offsets[u]; i < graph->offsets[u + 1]; i++)
			if (u < graph->neighbors[i])
				collector_add(collector, &(NodeKey){.integer = u},
							  &(NodeKey){.integer = graph->neighbors[i]});
	keyed = collector_finish(collector);
	return graph_index_build(&keyed);
}

static NodeList
find_all(GraphIndex *index, NodeList ids)
{
	int32 *nodes = NEW_ARRAY(int32, ids.count);

	for (int32 i = 0; i < ids.count; i++)
		nodes[i] = graph_index_find(index, (NodeKey){.integer = ids.nodes[i]});
	return (NodeList){nodes, sort_distinct_nodes(nodes, ids.count)};
}

Community
ask_minimal(GraphIndex *index, NodeList query, MinimalOptions options)
{
	Community answer;
	size_t before;

	query = find_all(index, query);
	options.avoid = find_all(index, options.avoid);
	before = unit_bytes();
	answer = minimal_search(index, query, &options);
	CHECK(unit_bytes() - before == 2 * sizeof(int32) * answer.size, "the search keeps memory");
	for (int32 i = 1; i < answer.size; i++)
		CHECK(answer.nodes[i - 1] < answer.nodes[i], "the nodes don't ascend");
	for (int32 i = 0; i < answer.size; i++)
		answer.nodes[i] = (int32) graph_index_key(index, answer.nodes[i]).integer;
	return answer;
}
