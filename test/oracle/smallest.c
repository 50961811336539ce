/*
 * smallest.c
 *		Answers queries for a smallest group, for test_smallest.py.
 *
 * The argument is a file of edges.  Each line of input is an effort, max_size, k, the number of
 * query nodes, these, and any avoided nodes.  Each line of output is the two bounds, the answer's
 * connectivity and its nodes.
 */
#include "unit.h"

#include "asking.h"

static void
answer_line(GraphIndex *index, const int32 *numbers, NodeList query, NodeList avoid)
{
	Smallest answer = ask_smallest(
		index, query,
		(SmallestOptions){
			.effort = numbers[0], .max_size = numbers[1], .k = numbers[2], .avoid = avoid});

	printf("%d %d ", answer.size_bound, answer.connectivity_bound);
	print_community(answer.community);
}

int
main(int argc, char **argv)
{
	return answer_lines(argc == 2 ? argv[1] : NULL, answer_line);
}
