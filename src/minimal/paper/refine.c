/*
 * refine.c
 *		Shrinks a candidate to a minimal answer, as Hu et al. do.
 *
 * Nodes are separable if the candidate without them still has a k-edge-connected component that
 * holds the query; the candidate then becomes that component.  A node that is not separable stays
 * so in every smaller candidate (their Lemma 4.2).  Refine-Basic doesn't use this and starts over
 * after each removal.  Refine (Algorithm 4), Refine-Inc (5), Approx-Refine (7) and
 * Approx-Refine-Inc (8) are one loop: samples may grow, and it may stop early.
 */
#include "minimal/paper/refine.h"

#include <math.h>

#include "common/pg_prng.h"
#include "minimal/query_component.h"

typedef struct Refinement
{
	Vicinity *vicinity;
	int32 k;
	IntList *candidate;
	IntList rest;
	IntList untested;
	bool *marked; /* by node; all false between uses */
} Refinement;

static void
mark(Refinement *refinement, NodeList nodes, bool value)
{
	for (int32 i = 0; i < nodes.count; i++)
		refinement->marked[nodes.nodes[i]] = value;
}

/* Keeps the nodes of a set that are among `nodes`, or those that are not. */
static void
filter(Refinement *refinement, IntList *set, NodeList nodes, bool among)
{
	int32 kept = 0;

	mark(refinement, nodes, true);
	for (int32 i = 0; i < set->count; i++)
		if (refinement->marked[set->items[i]] == among)
			set->items[kept++] = set->items[i];
	set->count = kept;
	mark(refinement, nodes, false);
}

static bool
separate(Refinement *refinement, NodeList nodes)
{
	int_list_assign(&refinement->rest, int_list_nodes(refinement->candidate));
	filter(refinement, &refinement->rest, nodes, false);
	return query_component(refinement->vicinity, int_list_nodes(&refinement->rest), refinement->k,
						   refinement->candidate);
}

/* Algorithm 3. */
static void
refine_basic(Refinement *refinement)
{
	int32 first = refinement->vicinity->query_count;

	for (int32 i = first; i < refinement->candidate->count;)
		i = separate(refinement, (NodeList){refinement->candidate->items + i, 1}) ? first : i + 1;
}

/* Moves a uniform sample to the end of the set, and returns it. */
static NodeList
sample(IntList *set, int32 count, pg_prng_state *random)
{
	for (int32 last = set->count - 1; last >= set->count - count; last--)
	{
		int32 chosen = (int32) pg_prng_uint64_range(random, 0, last);
		int32 node = set->items[chosen];

		set->items[chosen] = set->items[last];
		set->items[last] = node;
	}
	return (NodeList){set->items + set->count - count, count};
}

/*
 * How many nodes in a row must prove inseparable before the nth candidate, from 1, is accepted.
 *
 * A candidate that misses the ratio r passes t such tests with a chance below r^-t.  The paper sets
 * that to the failure probability, but every removal brings a new candidate and a new chance, so
 * its misses add up to more.  Here the nth gets a share of 1 / (n (n + 1)), and these sum to 1.
 */
static double
patience(const MinimalOptions *options, double nth)
{
	if (options->ratio == 0)
		return INFINITY;
	return (log(nth * (nth + 1)) - log(options->failure_probability)) / log(options->ratio);
}

/* Algorithms 4, 5, 7 and 8. */
static void
refine_by_samples(Refinement *refinement, const MinimalOptions *options)
{
	IntList *untested = &refinement->untested;
	IntList *candidate = refinement->candidate;
	int32 first = refinement->vicinity->query_count;
	int32 sample_size = 1;
	int32 candidates = 1;
	int32 in_a_row = 0;
	pg_prng_state random;

	pg_prng_seed(&random, (uint64) options->seed);
	int_list_assign(untested, (NodeList){candidate->items + first, candidate->count - first});
	while (untested->count > 0 && in_a_row < patience(options, candidates))
	{
		sample_size = Min(sample_size, untested->count);
		if (separate(refinement, sample(untested, sample_size, &random)))
		{
			filter(refinement, untested, int_list_nodes(candidate), true);
			sample_size += options->algorithm == MINIMAL_ER_I;
			candidates++;
			in_a_row = 0;
		}
		else if (sample_size > 1)
			sample_size = 1;
		else
		{
			untested->count--;
			in_a_row++;
		}
	}
}

/* For n nodes: O(n^2) component computations with Refine-Basic, and O(n) otherwise. */
void
paper_refine(Vicinity *vicinity, int32 k, const MinimalOptions *options, IntList *candidate)
{
	Refinement refinement = {.vicinity = vicinity, .k = k, .candidate = candidate};

	refinement.marked = NEW_ZEROED(bool, vicinity->count);
	if (options->algorithm == MINIMAL_BASIC)
		refine_basic(&refinement);
	else
		refine_by_samples(&refinement, options);
	int_list_free(&refinement.rest);
	int_list_free(&refinement.untested);
	smcs_free(refinement.marked);
}
