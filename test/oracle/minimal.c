/*
 * minimal.c
 *		Answers minimal queries for test_minimal.py.
 *
 * The argument is a file of edges.  Each line of input is an algorithm's number, an effort, k, the
 * number of query nodes, these, and any avoided nodes.  Each line of output is the answer's
 * connectivity and its nodes.
 */
#include "unit.h"

#include "asking.h"
#include "minimal/vicinity.h"
#include "tsv.h"

#define OPTION_COUNT 4

static void
answer_line(GraphIndex *index, char *line)
{
	IntList numbers = {0};
	NodeList query;
	Community answer;
	MinimalOptions options;

	for (char *word = strtok(line, " \n"); word != NULL; word = strtok(NULL, " \n"))
		int_list_add(&numbers, (int32) strtol(word, NULL, 10));
	CHECK(numbers.count > OPTION_COUNT, "a line is too short");
	query = (NodeList){numbers.items + OPTION_COUNT, numbers.items[3]};
	options = (MinimalOptions){
		.algorithm = (MinimalAlgorithm) numbers.items[0],
		.effort = numbers.items[1],
		.k = numbers.items[2],
		.avoid = {query.nodes + query.count, numbers.count - OPTION_COUNT - query.count}};
	answer = ask_minimal(index, query, options);
	printf("%d", answer.connectivity);
	for (int32 i = 0; i < answer.size; i++)
		printf(" %d", answer.nodes[i]);
	printf("\n");
}

int
main(int argc, char **argv)
{
	FILE *edges = argc == 2 ? fopen(argv[1], "r") : NULL;
	char line[4096];
	KeyedGraph graph;
	GraphIndex *index;

	CHECK(edges != NULL, "usage: minimal EDGES");
	graph = collector_finish(tsv_collect(edges));
	fclose(edges);
	index = graph_index_build(&graph);
	while (fgets(line, sizeof(line), stdin) != NULL)
		answer_line(index, line);
	unit_reset();
	return 0;
}
