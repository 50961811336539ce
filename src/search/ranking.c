/*
 * ranking.c
 *		Items in order of a score.
 */
#include "search/ranking.h"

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
