/*
 * steps.h
 *		The steps that the three algorithms for friendly communities are made of.
 *
 * Each step takes and leaves a group that is connected and in order, and offers what it reaches to
 * search_record.  Only that function decides what counts as an answer.
 */
#ifndef SMCS_STEPS_H
#define SMCS_STEPS_H

#include "friendly/group.h"
#include "friendly/options.h"

#include "common/pg_prng.h"

/* The best group so far: feasible with the least f(S), or failing that the densest. */
typedef struct BestGroup
{
	int32 *nodes;
	int32 size;
	int32 room;
	bool feasible;
	int32 in_conflict;
	double density;
} BestGroup;

typedef struct FriendlySearch
{
	const FriendlyOptions *options;
	Group *group;
	BestGroup best;
	int32 unavoidable; /* f(Q), which no group is below */
	int64 work_limit;
	pg_prng_state random;
	IntList scratch;
} FriendlySearch;

/* How a node to add or remove is chosen. */
typedef struct Preference
{
	double conflict_weight; /* the links that one member in conflict is worth */
	double noise;           /* the most links by which chance may change a score */
	int32 max_in_conflict;  /* no node joins that takes f(S) past this */
	int32 window;           /* how many nodes are compared */
} Preference;

static inline bool
search_has_work_left(const FriendlySearch *search)
{
	return search->group->work < search->work_limit;
}

/* True if a connected group with so many edges and members is feasible. */
static inline bool
search_allows(const FriendlySearch *search, int64 edges, int32 size)
{
	return size <= search->options->max_size &&
		   edge_density(edges, size) >= search->options->min_density;
}

static inline bool
search_is_feasible(const FriendlySearch *search)
{
	return search_allows(search, search->group->edges, search->group->members.count);
}

static inline bool
search_is_optimal(const FriendlySearch *search)
{
	return search->best.feasible && search->best.in_conflict == search->unavoidable;
}

/* moves.c */

/* Gives the next step an amount of work that is linear in the group's volume. */
extern void search_allow_work(FriendlySearch *search);

/* Keeps the group if it beats the best. */
extern void search_record(FriendlySearch *search);
extern void search_return_to_best(FriendlySearch *search);

/*
 * The best outsider with at least so many links, or NO_SLOT.  Sets aside those that cost too much.
 */
extern int32 choose_outsider(FriendlySearch *search, const Preference *preference, int32 min_links);

/* The member to lose first, or NO_SLOT.  Sets aside those that hold the group together. */
extern int32 choose_member(FriendlySearch *search, const Preference *preference);

/* SteinerQuasi: makes the group feasible if it can, whatever the conflicts. */
extern void steiner_quasi(FriendlySearch *search);

/* The end of GreedyQuasi: removes members of least degree until the group is feasible. */
extern void peel_group(FriendlySearch *search);

/* The last step: adds to a feasible group all that it can take without a higher f(S). */
extern void fill_group(FriendlySearch *search);

/* swap.c: these take a feasible group and keep it so */

extern void greedy_remove(FriendlySearch *search);
extern void hate_swap(FriendlySearch *search);

/* restart.c */

/* Looks for a better group than the best from other trees and from changes to the best. */
extern void search_further(FriendlySearch *search, NodeList query);

/* peel.c */

/*
 * The start of GreedyQuasi: the connected group that is left of the query nodes' component once it
 * is feasible or has few nodes to lose.  Empty if the query nodes are not connected.  Linear time
 * but for union-find.
 */
extern NodeList peel_component(const FriendlySearch *search, NodeList query);

#endif
