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

static void
answer_line(GraphIndex *index, const int32 *numbers, NodeList query, NodeList avoid)
{
	MinimalOptions options = {.algorithm = (MinimalAlgorithm) numbers[0],
							  .effort = numbers[1],
							  .k = numbers[2],
							  .avoid = avoid};

	print_community(ask_minimal(index, query, options));
}

int
main(int argc, char **argv)
{
	return answer_lines(argc == 2 ? argv[1] : NULL, answer_line);
}
