/*
 * prune.c
 *		Finds a minimal answer inside a set of nodes.
 *
 * First degrees alone decide (cascade.c), until no node can go without a query node falling below
 * degree k.  If what is left is k-edge-connected, as it nearly always is in dense graphs, it is
 * minimal, and one test has shown it.  The first time that it isn't, the search starts to watch the
 * edges out of clusters too, and tries again.  If that fails, the last removals are taken back, in
 * doubling numbers, until the test passes, and that set is sifted with flows (sift.c).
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

typedef enum Outcome
{
	NO_ANSWER,
	MINIMAL,
	TO_BE_SIFTED,
	TO_BE_REPEATED
} Outcome;

static Outcome
prune_by_degrees(Search *search, NodeList nodes, int32 favored, NodeSet *found)
{
	Graph graph = vicinity_subgraph(search->vicinity, nodes);
	Outcome outcome = NO_ANSWER;
	Cascade cascade;

	if (cascade_start(&cascade, search, &graph, search->vicinity->query_count))
	{
		int32 ruled_out = cascade.removed_count;

		remove_by_degrees(search, &cascade, favored);
		if (test_present(search, &cascade, nodes, found))
			outcome = MINIMAL;
		else if (!search->cuts_matter)
			outcome = TO_BE_REPEATED;
		else if (take_back(search, &cascade, ruled_out, nodes, found))
			outcome = TO_BE_SIFTED;
	}
	search->vicinity->work += cascade.work;
	cascade_free(&cascade);
	graph_free(&graph);
	return outcome;
}

bool
prune(Search *search, NodeSet *set, int32 favored)
{
	NodeSet found = {0};
	Outcome outcome;

	while ((outcome = prune_by_degrees(search, set_list(set), favored, &found)) == TO_BE_REPEATED)
		search->cuts_matter = true;
	if (outcome == TO_BE_SIFTED)
		sift(search, &found, count_kept(set_list(set), favored, set_list(&found)));
	set_free(set);
	*set = found;
	return outcome != NO_ANSWER;
}
