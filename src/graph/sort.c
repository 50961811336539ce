/*
 * sort.c
 *		Sorted arrays of node numbers.
 */
#include "graph/sort.h"

#include "port/pg_bitutils.h"

/* Up to this length, comparing all pairs with no branch is faster than going by digits. */
#define SHORT_LIST 64 /* a multiple of 8 */

/* Lists up to this length are copied on the stack. */
#define MEDIUM_LIST 2048

#define WIDEST_DIGIT 11

typedef int32 FourNodes __attribute__((vector_size(4 * sizeof(int32))));

#define ST_SORT sort_nodes
#define ST_ELEMENT_TYPE int32
#define ST_COMPARE(a, b) ((*(a) > *(b)) - (*(a) < *(b)))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE
#define ST_DEFINE
#include "lib/sort_template.h"

/* A node's place is the number of lower ones, and of equal ones before it. */
static void
sort_short_list(int32 *nodes, int32 count)
{
	int32 copy[SHORT_LIST];
	int32 lower[SHORT_LIST];
	uint8 taken[SHORT_LIST] = {0};

	for (int32 first = 0; first < count; first += 8)
	{
		int32 *at = nodes + first;
		int32 last = count - first - 1;
		FourNodes front = {at[0], at[Min(1, last)], at[Min(2, last)], at[Min(3, last)]};
		FourNodes back = {at[Min(4, last)], at[Min(5, last)], at[Min(6, last)], at[Min(7, last)]};
		FourNodes below[2] = {{0}, {0}};

		for (int32 i = 0; i < count; i++)
		{
			below[0] -= front > nodes[i];
			below[1] -= back > nodes[i];
		}
		memcpy(copy + first, (FourNodes[]){front, back}, sizeof(below));
		memcpy(lower + first, below, sizeof(below));
	}
	for (int32 i = 0; i < count; i++)
		nodes[lower[i] + taken[lower[i]]++] = copy[i];
}

/* Digits are as wide as the list's length pays for. */
static void
sort_by_digits(int32 *nodes, int32 count, int32 limit, int32 *copy)
{
	int bits = pg_leftmost_one_pos32(limit) + 1;
	int widest = Min(pg_leftmost_one_pos32(count) + 2, WIDEST_DIGIT);
	int passes = (bits + widest - 1) / widest;
	int width = (bits + passes - 1) / passes;
	int32 mask = (1 << width) - 1;
	int32 *from = nodes;
	int32 *to = copy;

	for (int shift = 0; shift < bits; shift += width)
	{
		int32 places[1 << WIDEST_DIGIT];
		int32 *emptied = from;

		smcs_check_interrupts();
		memset(places, 0, (mask + 1) * sizeof(int32));
		for (int32 i = 0; i < count; i++)
			places[from[i] >> shift & mask]++;
		lengths_to_starts(places, mask + 1);
		for (int32 i = 0; i < count; i++)
			to[places[from[i] >> shift & mask]++] = from[i];
		from = to;
		to = emptied;
	}
	if (from != nodes)
		memcpy(nodes, from, count * sizeof(int32));
}

void
sort_list(int32 *nodes, int32 count, int32 limit)
{
	int32 medium[MEDIUM_LIST];

	if (count <= 1)
		return;
	if (count <= SHORT_LIST)
		sort_short_list(nodes, count);
	else if (count <= MEDIUM_LIST)
		sort_by_digits(nodes, count, limit, medium);
	else
	{
		int32 *copy = NEW_ARRAY(int32, count);

		sort_by_digits(nodes, count, limit, copy);
		smcs_free(copy);
	}
}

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
