/*
 * shrink_by_degree.c
 *		Finds a minimal answer inside a set of nodes.
 *
 * First degrees alone decide (cascade.c), until no node can go without a query node falling below
 * degree k.  If what is left is k-edge-connected, as it nearly always is in dense graphs, it is
 * minimal, and one test has shown it.
 *
 * A large, sparse answer tends to have a few small cuts all the same.  The removals are then made
 * again, with checks at those places (weak_spots.c).  The same order gives nearly the same set, so
 * a repeat or two are enough as a rule.
 *
 * The first time that the cuts are many, or the set small, the search starts to watch the edges out
 * of all dense clusters, and tries again.  If that fails, the last removals are taken back, in
 * doubling numbers, until the test passes, and that set is shrunk with flows (shrink_by_flow.c).
 * Taking all back at once leaves an answer in a torus with a hole seven times as large.
 */
#include "minimal/shrink_by_degree.h"

#include "minimal/query_component.h"
#include "minimal/removal_order.h"
#include "minimal/shrink_by_flow.h"
#include "minimal/weak_spots.h"

/* A smaller set is cheap to shrink by flows. */
#define LEAST_SURVEYED 2048

#define MAX_REPEATS 8

typedef struct Pruner
{
	Search *search;
	NodeList nodes; /* node i of the cascade's graph is nodes[i] */
	Cascade cascade;
	RemovalOrder order;
	WeakSpots spots;
	CascadeMark start; /* the state before the first removal in that order */
} Pruner;

typedef enum Outcome
{
	UNTESTED,
	NO_ANSWER,
	MINIMAL,
	NEEDS_FLOWS,
	NEEDS_CLUSTERS
} Outcome;

static void
remove_by_degrees(Pruner *pruner)
{
	Cascade *cascade = &pruner->cascade;

	for (int32 i = 0; i < pruner->order.count && !cascade_is_within(cascade, pruner->search->ratio);
		 i++)
		weak_spots_settle(&pruner->spots, removal_order_node(&pruner->order, i));
}

/* Sets `found` to the query's component among the nodes that are marked present. */
static bool
test_present(const Pruner *pruner, IntList *found)
{
	cascade_list_present(&pruner->cascade, pruner->nodes, found);
	return query_component(pruner->search->vicinity, int_list_nodes(found), pruner->search->k,
						   found);
}

/* Removes what degrees allow, and again for as long as that leaves a few small cuts. */
static Outcome
remove_and_repeat(Pruner *pruner, IntList *found)
{
	Cascade *cascade = &pruner->cascade;

	for (int repeats = 0;; repeats++)
	{
		Graph graph;
		CutCount cuts;

		remove_by_degrees(pruner);

		/* Below 3, the usual test takes linear time. */
		if (cascade_size(cascade) < LEAST_SURVEYED || cascade->k < 3 || repeats == MAX_REPEATS)
			return UNTESTED;
		cascade_list_present(cascade, pruner->nodes, found);
		graph = vicinity_subgraph(pruner->search->vicinity, int_list_nodes(found));
		cuts = weak_spots_find(&pruner->spots, &graph);
		graph_free(&graph);
		if (cuts != FEW_CUTS)
			return cuts == NO_CUTS ? MINIMAL : UNTESTED;
		cascade_undo(cascade, pruner->start);
		if (!weak_spots_check(&pruner->spots))
			return NO_ANSWER;
	}
}

/* Marks removed nodes present, last first and none that was forced to go, until the test passes. */
static bool
take_back(Pruner *pruner, IntList *found)
{
	Cascade *cascade = &pruner->cascade;
	int32 limit = pruner->start.removed_count;

	for (int32 count = cascade_size(cascade) / 2 + 1; cascade->removed_count > limit; count *= 2)
	{
		for (int32 i = 0; i < count && cascade->removed_count > limit; i++)
			cascade->present[cascade->removed[--cascade->removed_count]] = true;
		if (test_present(pruner, found))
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

static Outcome
prune(Pruner *pruner, int32 favored, IntList *found)
{
	Outcome outcome;

	pruner->order = removal_order_create(pruner->search, &pruner->cascade, favored);
	pruner->start = cascade_mark(&pruner->cascade);
	pruner->spots = (WeakSpots){pruner->search, &pruner->cascade};
	outcome = remove_and_repeat(pruner, found);
	weak_spots_free(&pruner->spots);
	removal_order_free(&pruner->order);
	if (outcome != UNTESTED)
		return outcome;
	if (test_present(pruner, found))
		return MINIMAL;
	if (!pruner->search->cuts_matter)
		return NEEDS_CLUSTERS;
	return take_back(pruner, found) ? NEEDS_FLOWS : NO_ANSWER;
}

static Outcome
prune_by_degrees(Search *search, NodeList nodes, int32 favored, IntList *found)
{
	Graph graph = search->is_passing ? vicinity_passing_subgraph(search->vicinity, nodes)
									 : vicinity_subgraph(search->vicinity, nodes);
	Pruner pruner = {.search = search, .nodes = nodes};
	Outcome outcome = NO_ANSWER;

	if (cascade_start(&pruner.cascade, search, &graph, search->vicinity->query_count))
		outcome = prune(&pruner, favored, found);
	search->vicinity->budget->spent += pruner.cascade.work;
	cascade_free(&pruner.cascade);
	graph_free(&graph);
	return outcome;
}

bool
shrink_by_degree(Search *search, IntList *set, int32 favored)
{
	IntList found = {0};
	Outcome outcome;

	while ((outcome = prune_by_degrees(search, int_list_nodes(set), favored, &found)) ==
		   NEEDS_CLUSTERS)
		search->cuts_matter = true;
	if (outcome == NEEDS_FLOWS &&
		!shrink_by_flow(search, &found,
						count_kept(int_list_nodes(set), favored, int_list_nodes(&found))))
		outcome = NO_ANSWER;
	int_list_free(set);
	*set = found;
	return outcome != NO_ANSWER;
}
