/*
 * friendly_conflicts.c
 *		Conflicts as sorted pairs, which take no room for the nodes that have none.
 */
#include "search/friendly.h"

#include "graph/loop.h"
#include "graph/sort.h"

#define ST_SORT sort_packed_pairs
#define ST_ELEMENT_TYPE uint64
#define ST_COMPARE(a, b) ((*(a) > *(b)) - (*(a) < *(b)))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static PairList
list_pairs(const Edge *pairs, int32 count, bool reversed)
{
	uint64 *packed = NEW_ARRAY(uint64, count);
	PairList list = {0, NEW_ARRAY(int32, count), NEW_ARRAY(int32, count)};

	for (int32 i = 0; i < count; i++)
	{
		uint64 u = pairs[i].u;
		uint64 v = pairs[i].v;

		check_interrupts_at(i);
		packed[i] = reversed ? v << 32 | u : u << 32 | v;
	}
	sort_packed_pairs(packed, count);
	for (int32 i = 0; i < count; i++)
	{
		int32 first = (int32) (packed[i] >> 32);
		int32 second = (int32) (packed[i] & PG_UINT32_MAX);

		check_interrupts_at(i);
		if (first == second || (i > 0 && packed[i] == packed[i - 1]))
			continue;
		list.firsts[list.count] = first;
		list.seconds[list.count++] = second;
	}
	smcs_free(packed);
	return list;
}

Conflicts
conflicts_from_pairs(const Edge *pairs, int64 count)
{
	if (count > PG_INT32_MAX)
		smcs_fail(FAILURE_LIMIT, "there are more than %d conflicts", PG_INT32_MAX);
	return (Conflicts){list_pairs(pairs, (int32) count, false),
					   list_pairs(pairs, (int32) count, true)};
}

NodeList
paired_with(const PairList *pairs, int32 first)
{
	int32 start = lower_bound(pairs->firsts, pairs->count, first);

	return (NodeList){pairs->seconds + start,
					  lower_bound(pairs->firsts + start, pairs->count - start, first + 1)};
}
