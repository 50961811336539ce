/*
 * asking.c
 *		Asks for minimal and smallest answers on a test graph, in that graph's own node numbers.
 */
#include "asking.h"

#include "graph/sort.h"
#include "tsv.h"
#include "unit.h"

#include "port/pg_bitutils.h"

#define OPTION_COUNT 3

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

static void
check_and_name(GraphIndex *index, Community answer, size_t bytes_before)
{
	CHECK(unit_bytes() - bytes_before == 2 * sizeof(int32) * answer.size,
		  "the search keeps memory");
	for (int32 i = 1; i < answer.size; i++)
		CHECK(answer.nodes[i - 1] < answer.nodes[i], "the nodes don't ascend");
	for (int32 i = 0; i < answer.size; i++)
		answer.nodes[i] = (int32) graph_index_key(index, answer.nodes[i]).integer;
}

Budget *
new_budget(void)
{
	Budget *budget = NEW_ARRAY(Budget, 1);

	*budget = (Budget){.limit = UNLIMITED};
	return budget;
}

NodeList
list_of(uint32 set, int32 *nodes)
{
	int32 count = 0;

	for (; set != 0; set &= set - 1)
		nodes[count++] = pg_rightmost_one_pos32(set);
	return (NodeList){nodes, count};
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
	check_and_name(index, answer, before);
	return answer;
}

Smallest
ask_smallest(GraphIndex *index, NodeList query, SmallestOptions options)
{
	Smallest answer;
	size_t before;

	query = find_all(index, query);
	options.avoid = find_all(index, options.avoid);
	before = unit_bytes();
	answer = smallest_search(index, query, &options);
	check_and_name(index, answer.community, before);
	return answer;
}

int
answer_lines(const char *path, LineAnswerer answer)
{
	FILE *edges = path != NULL ? fopen(path, "r") : NULL;
	char line[4096];
	KeyedGraph graph;
	GraphIndex *index;

	CHECK(edges != NULL, "the argument must be a file of edges");
	graph = collector_finish(tsv_collect(edges));
	fclose(edges);
	index = graph_index_build(&graph);
	while (fgets(line, sizeof(line), stdin) != NULL)
	{
		IntList numbers = {0};
		NodeList query;

		for (char *word = strtok(line, " \n"); word != NULL; word = strtok(NULL, " \n"))
			int_list_add(&numbers, (int32) strtol(word, NULL, 10));
		CHECK(numbers.count > OPTION_COUNT + 1, "a line is too short");
		query = (NodeList){numbers.items + OPTION_COUNT + 1, numbers.items[OPTION_COUNT]};
		answer(
			index, numbers.items, query,
			(NodeList){query.nodes + query.count, numbers.count - OPTION_COUNT - 1 - query.count});
	}
	unit_reset();
	return 0;
}

void
print_community(Community community)
{
	printf("%d", community.connectivity);
	for (int32 i = 0; i < community.size; i++)
		printf(" %d", community.nodes[i]);
	printf("\n");
}
