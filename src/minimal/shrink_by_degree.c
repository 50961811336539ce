/*
 * shrink_by_degree.c
 *		Finds a minimal answer inside a set of nodes.
 *
 * First degrees alone decide (cascade.c), until no node can go without a query node falling below
 * degree k.  If what is left is k-edge-connected, as it nearly always is in dense graphs, it is
 * minimal, and one test has shown it.  The first time that it isn't, the search starts to watch the
 * edges out of clusters too, and tries again.  If that fails, the last removals are taken back, in
 * doubling numbers, until the test passes, and that set is shrunk with flows (shrink_by_flow.c).
 */
#include "minimal/shrink_by_degree.h"

#include "minimal/removal_order.h"
#include "minimal/query_component.h"
#include "minimal/shrink_by_flow.h"

static void
remove_by_degrees(Search *search, Cascade *cascade, int32 favored)
{
	RemovalOrder order = removal_order_create(search, cascade, favored);

	for (int32 i = 0; i < order.count && !cascade_is_within(cascade, search->ratio); i++)
		cascade_settle(cascade, removal_order_node(&order, i));
	removal_order_free(&order);
}

/* Sets `found` to the query's component among the nodes that are marked present. */
static bool
test_present(Search *search, const Cascade *cascade, NodeList nodes, IntList *found)
{
	found->count = 0;
	for (int32 i = 0; i < nodes.count; i++)
		if (cascade->present[i])
			int_list_add(found, nodes.nodes[i]);
	return query_component(search->vicinity, int_list_nodes(found), search->k, found);
}

/* Marks removed nodes present, last first and back to `limit` at most, until the test passes. */
static bool
take_back(Search *search, Cascade *cascade, int32 limit, NodeList nodes, IntList *found)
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
prune_by_degrees(Search *search, NodeList nodes, int32 favored, IntList *found)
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
shrink_by_degree(Search *search, IntList *set, int32 favored)
{
	IntList found = {0};
	Outcome outcome;

	while ((outcome = prune_by_degrees(search, int_list_nodes(set), favored, &found)) ==
		   TO_BE_REPEATED)
		search->cuts_matter = true;
	if (outcome == TO_BE_SIFTED)
		shrink_by_flow(search, &found,
					   count_kept(int_list_nodes(set), favored, int_list_nodes(&found)));
	int_list_free(set);
	*set = found;
	return outcome != NO_ANSWER;
}
