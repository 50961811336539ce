/*
 * friendly.h
 *		A dense group around given nodes with few members in conflict.
 */
#ifndef SMCS_FRIENDLY_H
#define SMCS_FRIENDLY_H

#include "friendly/conflicts.h"
#include "friendly/options.h"
#include "graph/view.h"

typedef struct FriendlyAnswer
{
	int32 size; /* 0 if no feasible group was found */
	int32 *nodes;
	bool *in_conflict;

	/* The answer's; without one, the highest of a connected group within max_size, or else 0. */
	double density;

	int64 steps; /* the work done on groups, in list entries read */
} FriendlyAnswer;

/*
 * Friendly community search (Kim, Choi and Chung, The Computer Journal 58(6), 2015).
 *
 * A group S is feasible if it holds the query nodes, which are distinct, is connected, has at most
 * max_size members, and has at least min_density of its pairs as edges; one node has density 1.
 * The aim is the least f(S), the number of members who dislike a member.  That is NP-hard, and so
 * is feasibility: an answer is always feasible, but a better one, or the only one, may be missed.
 *
 * Past the first Steiner tree, or Greedy's peeling of the component, each of the max_iterations
 * rounds takes a number of steps that is linear in the degrees of the group's members.
 */
extern FriendlyAnswer friendly_community(GraphView *view, NodeList query, ConflictView *conflicts,
										 const FriendlyOptions *options);

#endif
