/*
 * prover.h
 *		The exact search, with heuristics that turn its fractional solutions into groups.
 */
#ifndef SMCS_PROVER_H
#define SMCS_PROVER_H

#include "exact/exact_search.h"
#include "minimal/member_set.h"

typedef struct Prover
{
	Search search; /* in a vicinity of its own, as each node of that is a column */
	MemberSet member_set;
	ExactSearch *exact;
} Prover;

/* The view need not have a group of connectivity k.  It and the budget must outlive the prover. */
extern Prover *prover_create(GraphView *view, NodeList query, int32 k, int32 seed, Budget *budget);
extern void prover_free(Prover *prover);

#endif
