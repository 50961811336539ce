/*
 * sort.c
 *		Sorted arrays of node numbers.
 */
#include "graph/sort.h"

#define ST_SORT sort_nodes
#define ST_ELEMENT_TYPE int32
#define ST_COMPARE(a, b) ((*(a) > *(b)) - (*(a) < *(b)))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE
#define ST_DEFINE
#include "lib/sort_template.h"

int32
sort_distinct_nodes(int32 *nodes, int32 count)
{
	int32 kept = 0;

	sort_nodes(nodes, count);
	for (int32 i = 0; i < count; i++)
		if (kept == 0 || nodes[i] != nodes[kept - 1])
			nodes[kept++] = nodes[i];
	return kept;
}
