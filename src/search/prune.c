/*
 * prune.c
 *		Finds a minimal answer inside a set of nodes.
 *
 * First degrees alone decide (cascade.c), until no node can go without a query node falling below
 * degree k.  If what is left is k-edge-connected, as it nearly always is in dense graphs, it is
 * minimal, and one test has shown it.  Otherwise the last removals are taken back, in doubling
 * numbers, until the test passes, and that set is sifted with care (sift.c).
 */
#include "search/prune.h"

#include "search/agenda.h"
#include "search/component.h"
#include "search/sift.h"

static void
remove_by_degrees(Search *search, Cascade *cascade, int32 favored)
{
	Agenda agenda = agenda_create(search, cascade, favored);

	for (int32 i = 0; i < agenda.count && !cascade_is_within(cascade, search->ratio); i++)
		cascade_settle(cascade, agenda_node(&agenda, i));
	agenda_free(&agenda);
}

/* Sets `found` to the query's component among the nodes that are marked present. */
static bool
test_present(Search *search, const Cascade *cascade, NodeList nodes, NodeSet *found)
{
	found->count = 0;
	for (int32 i = 0; i < nodes.count; i++)
		if (cascade->present[i])
			set_append(found, nodes.nodes[i]);
	return query_component(search->vicinity, set_list(found), search->k, found);
}

/* Marks removed nodes present, last first and back to `limit` at most, until the test passes. */
static bool
take_back(Search *search, Cascade *cascade, int32 limit, NodeList nodes, NodeSet *found)
{
	for (int32 count = cascade_size(cascade) / 2 + 1; cascade->removed_count > limit; count *= 2)
	{
		for (int32 i = 0; i < count && cascade->removed_count > limit; i++)
			cascade->present[cascade->removed[--cascade->removed_count]] = true;
		if (test_present(search, cascade, nodes, found))
			return true;
	}
	return false;
}

/* How many of the first `count` nodes of a list are in a list that has some of them, in order. */
static int32
count_kept(NodeList nodes, int32 count, NodeList kept)
{
	int32 found = 0;

	for (int32 i = 0; i < count && found < kept.count; i++)
		found += nodes.nodes[i] == kept.nodes[found];
	return found;
}

static void
finish(Search *search, Cascade *cascade, Graph *graph)
{
	search->vicinity->work += cascade->work;
	cascade_free(cascade);
	graph_free(graph);
}

bool
holds_answer(Search *search, NodeList nodes, NodeSet *candidate)
{
	Graph graph = vicinity_subgraph(search->vicinity, nodes);
	Cascade cascade;
	bool found = cascade_start(&cascade, search, &graph, search->vicinity->query_count);

	if (found && !test_present(search, &cascade, nodes, candidate))
	{
		found = false;
		search->cuts_matter = true;
	}
	finish(search, &cascade, &graph);
	return found;
}

bool
prune(Search *search, NodeSet *set, int32 favored)
{
	NodeList nodes = set_list(set);
	Graph graph = vicinity_subgraph(search->vicinity, nodes);
	Cascade cascade;
	NodeSet found = {0};
	bool possible = cascade_start(&cascade, search, &graph, search->vicinity->query_count);
	int32 ruled_out = cascade.removed_count;
	bool minimal = false;

	if (possible)
	{
		remove_by_degrees(search, &cascade, favored);
		minimal = test_present(search, &cascade, nodes, &found);
	}
	if (possible && !minimal && !search->cuts_matter)
	{
		finish(search, &cascade, &graph);
		set_free(&found);
		search->cuts_matter = true;
		return prune(search, set, favored);
	}
	if (possible && !minimal)
		possible = take_back(search, &cascade, ruled_out, nodes, &found);
	finish(search, &cascade, &graph);
	if (possible && !minimal)
		sift(search, &found, count_kept(nodes, favored, set_list(&found)));
	set_free(set);
	*set = found;
	return possible;
}
