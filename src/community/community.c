/*
 * community.c
 *		The group around some nodes that stands out best from its surroundings.
 *
 * Known communities are seldom components of the whole graph's hierarchy, but they are close to
 * components of their own neighbourhood.  So PageRank spreads from the query nodes, a set grows
 * along it, and ever longer prefixes of that set are decomposed, until they have long stopped
 * yielding better candidates.
 *
 * The set may not come to hold any candidate: the query nodes are far apart, or joined only by a
 * hub, or k is high.  It is then grown again, around a backbone that is one.
 */
#include "community/community.h"

#include "community/backbone.h"
#include "community/candidates.h"
#include "community/pagerank.h"

/* How far a set grows beyond its start: this many nodes, or this many times min_size. */
#define USUAL_REACH 200
#define REACH_FACTOR 4

/* PageRank's resolution, which is also the degree of a hub, and more for each of min_size. */
#define LEAST_RESOLUTION 3000
#define RESOLUTION_FACTOR 200
#define MOST_RESOLUTION 1000000

/* The search ends at twice the best candidate's prefix and this many more. */
#define PATIENCE 5

typedef struct Search
{
	const CommunityOptions *options;
	Area area;
	IntList query; /* slots, in order of id */
	GrowthRules rules;
	Growth growth;
	Candidates candidates;
	int32 other_size;
} Search;

/* Between a prefix whose group is too small and one whose group is too large, bisects for a fit. */
static void
look_between(Search *search, int32 low, int32 high)
{
	while (search->candidates.count == 0 && high - low > 1)
	{
		int32 middle = low + (high - low) / 2;
		int32 size = candidates_collect(&search->candidates, middle);

		if (is_too_large(search->options, size))
		{
			high = middle;
			search->other_size = size;
		}
		else
			low = middle;
	}
}

/* Each prefix is a third longer than the last, but one has max_size nodes. */
static int64
next_prefix(const CommunityOptions *options, int32 prefix)
{
	int64 next = (int64) prefix + Max(prefix / 3, 1);

	return prefix < options->max_size ? Min(next, options->max_size) : next;
}

static double
inner_share(const Growth *growth, int32 prefix)
{
	const Joined *last = &growth->members[prefix - 1];

	return (double) last->edge_count / (double) Max(last->volume, 1);
}

/* A border shows as a peak in the share of edges that stay inside, which a step may pass over. */
static void
look_at_peak(Search *search, int32 low, int32 high)
{
	int32 peak = low;

	for (int32 prefix = low + 1; prefix <= high; prefix++)
		if (inner_share(&search->growth, prefix) > inner_share(&search->growth, peak))
			peak = prefix;
	if (peak > low && peak < high)
		candidates_collect(&search->candidates, peak);
}

/* The longest prefix that is worth a look, by what has been found so far. */
static int64
last_prefix(const Search *search, int32 start, bool has_backbone)
{
	const CommunityOptions *options = search->options;
	const Growth *growth = &search->growth;
	int64 asked = (int64) REACH_FACTOR * options->min_size;
	int64 reach = start + Max(USUAL_REACH, asked);
	int32 best;

	if (search->candidates.count == 0)
		return has_backbone && search->other_size < options->min_size ? MAX_NODES : reach;

	/* Past a large community's border the share falls, and would rise again with the next one. */
	best = search->candidates.items[search->candidates.best].prefix;
	if (inner_share(growth, growth->count) < (1 - small_scale(options)) * inner_share(growth, best))
		return 0;
	if (options->max_size > 0)
		reach = Max(reach, options->max_size);
	return Min(reach, Max(2 * (int64) best + PATIENCE, asked));
}

/* Grows a set and collects the candidates in its prefixes; false if there are none. */
static bool
sweep(Search *search, NodeList backbone)
{
	const CommunityOptions *options = search->options;
	Growth *growth = &search->growth;
	int32 start = Max(search->query.count, backbone.count);
	int64 wanted = Max(Max(start, options->min_size), (int64) options->k + 1);

	*growth = growth_begin(&search->area, int_list_nodes(&search->query), backbone, search->rules);
	search->candidates = (Candidates){.growth = growth, .options = options};
	search->other_size = 0;
	for (int32 prefix = 0;;)
	{
		int32 size;

		growth_extend(growth, (int32) Min(wanted, MAX_NODES));
		if (growth->count == prefix)
			break;
		if (prefix > 0)
			look_at_peak(search, prefix, growth->count);
		size = candidates_collect(&search->candidates, growth->count);
		if (!is_too_large(options, search->other_size))
		{
			search->other_size = size;
			if (is_too_large(options, size))
				look_between(search, Max(prefix, start - 1), growth->count);
		}
		prefix = growth->count;
		wanted = next_prefix(options, prefix);
		if (wanted > last_prefix(search, start, backbone.count > 0))
			break;
	}
	return search->candidates.count > 0;
}

static RankedGroup
list_members(const Growth *growth, const Candidate *candidate)
{
	Graph graph = growth_prefix(growth, candidate->prefix);
	RankedGroup group = {.nodes = NEW_ARRAY(int32, candidate->size),
						 .degrees = NEW_ZEROED(int32, candidate->size),
						 .connectivity = candidate->connectivity};

	for (int32 position = 0; position < candidate->prefix; position++)
	{
		NodeList list = graph_neighbors(&graph, position);

		smcs_check_interrupts();
		if (!is_member(candidate, position))
			continue;
		for (int32 i = 0; i < list.count; i++)
			group.degrees[group.size] += is_member(candidate, list.nodes[i]);
		group.nodes[group.size++] = growth->area->nodes[growth->members[position].slot].node;
	}
	graph_free(&graph);
	return group;
}

static RankedGroup
search_component(GraphIndex *index, int32 component, NodeList query,
				 const CommunityOptions *options)
{
	int64 resolution = Max(LEAST_RESOLUTION, (int64) RESOLUTION_FACTOR * options->min_size);
	Search search = {.options = options,
					 .area = area_open(index, component, options->avoid),
					 .rules = {.hub_degree = (int32) Min(resolution, MOST_RESOLUTION),
							   .degree_power = 1.5 - 0.75 * small_scale(options)}};
	IntList backbone = {0};

	int_list_assign(&search.query, query);
	sort_by_id(index, search.query.items, query.count);
	for (int32 i = 0; i < query.count; i++)
		search.query.items[i] = area_meet(&search.area, search.query.items[i]);
	spread_pagerank(&search.area, int_list_nodes(&search.query), search.rules.hub_degree);

	if (!sweep(&search, int_list_nodes(&backbone)))
	{
		growth_end(&search.growth);
		backbone =
			find_backbone(&search.area, int_list_nodes(&search.query), options->k, search.rules);
		if (backbone.count == 0)
			return (RankedGroup){0};
		if (!sweep(&search, int_list_nodes(&backbone)))
			return (RankedGroup){.other_size = search.other_size};
	}
	return list_members(&search.growth, candidates_choose(&search.candidates));
}

/*
 * As a rule the work is bounded by the constants above and the lists of the nodes that join.  Only
 * a backbone, or a min_size that `avoid` rules out, can take a search through a whole component.
 */
RankedGroup
community_search(GraphIndex *index, NodeList query, const CommunityOptions *options)
{
	int32 component = graph_index_common_component(index, query.nodes, query.count);
	int32 size;

	if (component == NO_COMPONENT ||
		graph_index_component(index, component).connectivity < options->k)
		return (RankedGroup){0};

	/* Every answer lies in the widest component that has connectivity k. */
	component = graph_index_widen(index, component, options->k);
	size = graph_index_component(index, component).size;
	if (size < options->min_size)
		return (RankedGroup){.other_size = size};
	return search_component(index, component, query, options);
}
