/*
 * score_sort.c
 *		Items in order of a score.
 */
#include "graph/score_sort.h"

#define SAMPLE_SIZE 16

static inline int
compare_ranked(const RankedItem *a, const RankedItem *b)
{
	if (a->score != b->score)
		return a->score > b->score ? -1 : 1;
	return (a->item > b->item) - (a->item < b->item);
}

#define ST_SORT sort_by_score
#define ST_ELEMENT_TYPE RankedItem
#define ST_COMPARE(a, b) compare_ranked(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE
#define ST_DEFINE
#include "lib/sort_template.h"

/* Moves the items that come before the pivot to the front, and returns their number. */
static int32
partition(RankedItem *items, int32 count, RankedItem pivot)
{
	int32 before = 0;

	smcs_check_interrupts();
	for (int32 i = 0; i < count; i++)
	{
		RankedItem item = items[i];

		items[i] = items[before];
		items[before] = item;
		before += item.score > pivot.score;
	}
	return before;
}

/* Narrows the items down by pivots from a sample, for as long as that pays, and sorts the rest. */
void
sort_best_by_score(RankedItem *items, int32 count, int32 wanted)
{
	while (count > 2 * SAMPLE_SIZE && count / 2 > wanted)
	{
		RankedItem sample[SAMPLE_SIZE];
		int32 before;

		for (int32 i = 0; i < SAMPLE_SIZE; i++)
			sample[i] = items[(int64) count * i / SAMPLE_SIZE];
		sort_by_score(sample, SAMPLE_SIZE);
		before = partition(items, count, sample[(int64) wanted * SAMPLE_SIZE / count + 3]);
		if (before < wanted || before > count - count / 8)
			break;
		count = before;
	}
	sort_by_score(items, count);
}
