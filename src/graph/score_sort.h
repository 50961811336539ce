/*
 * score_sort.h
 *		Items in order of a score.
 */
#ifndef SMCS_SCORE_SORT_H
#define SMCS_SCORE_SORT_H

#include "graph/runtime.h"

typedef struct RankedItem
{
	int64 score;
	int32 item;
} RankedItem;

/* Highest score first; among equals, lowest item first. */
extern void sort_by_score(RankedItem *items, size_t count);

/* Puts the first `wanted` items of that order in place, and the others after them. */
extern void sort_best_by_score(RankedItem *items, int32 count, int32 wanted);

#endif
