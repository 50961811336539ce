/*
 * budget.h
 *		The work that one call has done, and how much it may do.
 *
 * Work is counted in steps, about one for each edge looked at, so that no answer depends on the
 * clock.  All searches of a call charge one budget, and those that can stop do so at its limit.
 */
#ifndef SMCS_BUDGET_H
#define SMCS_BUDGET_H

#include "graph/runtime.h"

#define UNLIMITED PG_INT64_MAX

typedef struct Budget
{
	int64 spent;
	int64 limit;
	int64 edges; /* of the whole graph, by which limits are set */
} Budget;

static inline bool
budget_is_spent(const Budget *budget)
{
	return budget->spent >= budget->limit;
}

/* Allows at most so many more steps.  Returns the limit before, for the caller to put back. */
static inline int64
budget_narrow(Budget *budget, int64 steps)
{
	int64 limit = budget->limit;

	if (steps < limit - budget->spent)
		budget->limit = budget->spent + steps;
	return limit;
}

#endif
