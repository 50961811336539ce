/*
 * candidates.h
 *		The groups around the query nodes in a growth's prefixes, and the choice among them.
 */
#ifndef SMCS_CANDIDATES_H
#define SMCS_CANDIDATES_H

#include "community/growth.h"
#include "community/options.h"

/* An edge-connected component of a prefix that holds the query nodes and meets the options. */
typedef struct Candidate
{
	int32 size;
	int32 connectivity;
	int32 prefix;
	const int32 *levels; /* by position in the prefix; the members have `connectivity` or more */
	double score;
} Candidate;

static inline bool
is_member(const Candidate *candidate, int32 position)
{
	return position < candidate->prefix && candidate->levels[position] >= candidate->connectivity;
}

/* Start from the first two fields. */
typedef struct Candidates
{
	Growth *growth;
	const CommunityOptions *options;
	Candidate *items;
	int32 count;
	int32 room;
	int32 best; /* the first with the highest score */
} Candidates;

/*
 * Adds the new candidates in a prefix.  Returns the size of its largest group of connectivity k
 * around the query nodes, whether or not that is one of them, or 0.
 */
extern int32 candidates_collect(Candidates *candidates, int32 prefix);

/* There is at least one. */
extern const Candidate *candidates_choose(const Candidates *candidates);

#endif
