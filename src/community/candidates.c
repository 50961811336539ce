/*
 * candidates.c
 *		The groups around the query nodes in a growth's prefixes, and the choice among them.
 *
 * A prefix is decomposed as the whole graph is, and the components that hold the query nodes form a
 * chain.  So each candidate comes with its exact connectivity.
 *
 * The score is the logarithm of how well a group stands out: the share of its members' edges that
 * stay inside, less the share that would by chance.  Further terms say what people mean by a small
 * group: one that is well connected, that no outsider belongs to as much as its members do, and
 * that has few members, the more so if it is to hold many given nodes.  As min_size grows these
 * fade, and the excess is measured against the most that it could be at the group's volume.
 *
 * Scores are often close, and then the best is little likelier to be meant than the next.  So they
 * are taken as odds, and the choice is the candidate that overlaps most with what they expect.
 */
#include "community/candidates.h"

#include "connectivity/decompose.h"

#include <math.h>

/* Chosen on graphs with known communities, as doc/community.md describes. */
#define CONNECTIVITY_WEIGHT (1.0 / 3)
#define OUTSIDER_WEIGHT 0.5
#define SIZE_WEIGHT 0.4
#define QUERY_WEIGHT 0.2
#define TEMPERATURE 0.08

/* Groups that stand out less than this, or not at all, are told apart by the other terms. */
#define LEAST_EXCESS 0.001

/* Measures of a group, as it takes in one level of a prefix after another. */
typedef struct Tally
{
	int32 size;
	int64 inner_ends; /* twice the edges inside */
	int64 volume;
	int32 *links;        /* by slot: edges to the group */
	int32 most_external; /* links of any node outside the prefix */
} Tally;

/* For each node, the highest connectivity of a component that holds it and the query; or 0. */
static int32 *
find_levels(const Graph *graph, int32 query_count)
{
	Hierarchy hierarchy = decompose(graph);
	int32 *levels = NEW_ARRAY(int32, graph->node_count);
	int32 *shared = NEW_ZEROED(int32, hierarchy.component_count);
	int32 highest = PG_INT32_MAX;

	/* First the connectivity shared with node 0.  Parents are numbered after their children. */
	for (int32 above = hierarchy.deepest[0]; above != NO_COMPONENT; above = hierarchy.parent[above])
		shared[above] = hierarchy.connectivity[above];
	for (int32 component = hierarchy.component_count - 1; component >= 0; component--)
		if (shared[component] == 0 && hierarchy.parent[component] != NO_COMPONENT)
			shared[component] = shared[hierarchy.parent[component]];
	for (int32 node = 0; node < graph->node_count; node++)
	{
		levels[node] =
			hierarchy.deepest[node] == NO_COMPONENT ? 0 : shared[hierarchy.deepest[node]];
		if (node < query_count)
			highest = Min(highest, levels[node]);
	}
	for (int32 node = 0; node < graph->node_count; node++)
		levels[node] = Min(levels[node], highest);
	smcs_free(shared);
	hierarchy_free(&hierarchy);
	return levels;
}

static void
tally_member(Tally *tally, const Growth *growth, const Graph *graph, const int32 *levels,
			 int32 position)
{
	NodeList inside = graph_neighbors(graph, position);
	NodeList list = area_arcs(growth->area, growth->members[position].list);

	smcs_check_interrupts();
	tally->size++;
	tally->volume += area_degree(growth->area, growth->members[position].slot);
	for (int32 i = 0; i < inside.count; i++)
		tally->inner_ends += (levels[inside.nodes[i]] >= levels[position]) +
							 (levels[inside.nodes[i]] > levels[position]);
	for (int32 i = 0; i < list.count; i++)
	{
		int32 links = ++tally->links[list.nodes[i]];

		if (links > tally->most_external &&
			growth->prospects[list.nodes[i]].position >= graph->node_count)
			tally->most_external = links;
	}
}

static double
score(const Candidates *candidates, const Candidate *candidate, const Tally *tally)
{
	const Growth *growth = candidates->growth;
	double small = small_scale(candidates->options);
	double volume = (double) tally->volume;
	double chance = volume / (double) growth->area->volume;
	double excess = (double) tally->inner_ends / volume - chance;
	double mean_degree = (double) tally->inner_ends / tally->size;
	int32 most_links = tally->most_external;
	double shape;

	for (int32 position = 0; position < candidate->prefix; position++)
		if (!is_member(candidate, position))
			most_links = Max(most_links, tally->links[growth->members[position].slot]);
	shape = CONNECTIVITY_WEIGHT * log(candidate->connectivity) -
			OUTSIDER_WEIGHT * log(1 + most_links / mean_degree) -
			(SIZE_WEIGHT + QUERY_WEIGHT * log(growth->query_count)) * log(tally->size);
	return log(Max(excess / (1 - (1 - small) * chance), LEAST_EXCESS)) + small * shape;
}

/* Groups of one connectivity around the query are nested, so their sizes tell them apart. */
static bool
is_known(const Candidates *candidates, const Candidate *candidate)
{
	for (int32 i = 0; i < candidates->count; i++)
		if (candidates->items[i].size == candidate->size &&
			candidates->items[i].connectivity == candidate->connectivity)
			return true;
	return false;
}

static void
consider(Candidates *candidates, Candidate candidate, const Tally *tally)
{
	if (candidate.size < candidates->options->min_size ||
		is_too_large(candidates->options, candidate.size) || is_known(candidates, &candidate))
		return;
	candidate.score = score(candidates, &candidate, tally);
	RESERVE(candidates->items, candidates->room, candidates->count + 1);
	candidates->items[candidates->count++] = candidate;
	if (candidate.score > candidates->items[candidates->best].score)
		candidates->best = candidates->count - 1;
}

/* Besides the decomposition, reads the members' lists once and the prefix once for each level. */
int32
candidates_collect(Candidates *candidates, int32 prefix)
{
	const Growth *growth = candidates->growth;
	Graph graph = growth_prefix(growth, prefix);
	int32 *levels = find_levels(&graph, growth->query_count);
	Tally tally = {.links = NEW_ZEROED(int32, growth->area->count)};
	int32 known = candidates->count;

	for (int32 level = levels[0]; level >= candidates->options->k;)
	{
		int32 next = 0;

		for (int32 position = 0; position < prefix; position++)
			if (levels[position] == level)
				tally_member(&tally, growth, &graph, levels, position);
			else if (levels[position] < level)
				next = Max(next, levels[position]);
		consider(candidates, (Candidate){tally.size, level, prefix, levels}, &tally);
		level = next;
	}
	if (candidates->count == known)
		smcs_free(levels);
	smcs_free(tally.links);
	graph_free(&graph);
	return tally.size;
}

/* By position, the odds that the group meant holds it.  Those of position 0 are the total. */
static double *
membership_odds(const Candidates *candidates)
{
	double *odds = NEW_ZEROED(double, candidates->growth->count);

	for (int32 i = 0; i < candidates->count; i++)
	{
		const Candidate *candidate = &candidates->items[i];
		double weight =
			exp((candidate->score - candidates->items[candidates->best].score) / TEMPERATURE);

		smcs_check_interrupts();
		for (int32 position = 0; position < candidate->prefix; position++)
			odds[position] += is_member(candidate, position) ? weight : 0;
	}
	return odds;
}

/* Maximizes the expected overlap over the sum of the sizes, which is near the expected F1. */
const Candidate *
candidates_choose(const Candidates *candidates)
{
	double *odds = membership_odds(candidates);
	const Candidate *chosen = NULL;
	double expected_size = 0;
	double highest = -1;

	for (int32 position = 0; position < candidates->growth->count; position++)
		expected_size += odds[position] / odds[0];
	for (int32 i = 0; i < candidates->count; i++)
	{
		const Candidate *candidate = &candidates->items[i];
		double overlap = 0;

		smcs_check_interrupts();
		for (int32 position = 0; position < candidate->prefix; position++)
			overlap += is_member(candidate, position) ? odds[position] : 0;
		overlap /= candidate->size + expected_size;
		if (overlap > highest)
		{
			chosen = candidate;
			highest = overlap;
		}
	}
	smcs_free(odds);
	return chosen;
}
