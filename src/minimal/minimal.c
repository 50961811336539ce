/*
 * minimal.c
 *		Minimal Steiner maximum-connected subgraphs: the framework of Hu et al. (Algorithm 1).
 *
 * The hierarchy gives the connectivity k to aim for and the component in which every answer lies.
 * A search there finds a k-edge-connected candidate and shrinks it.  Avoided nodes may lower k
 * (avoidance.c).
 */
#include "minimal/minimal.h"

#include "graph/loop.h"
#include "graph/sort.h"
#include "minimal/avoidance.h"
#include "minimal/query_component.h"
#include "connectivity/measures.h"
#include "minimal/paper/expand.h"
#include "minimal/rounds.h"
#include "minimal/search_space.h"
#include "minimal/paper/refine.h"

/* The maximum answer, from which Basic starts. */
static void
take_maximum(Vicinity *vicinity, int32 k, IntList *answer)
{
	GraphView *view = vicinity->view;
	int32 *nodes = NEW_ARRAY(int32, view->node_count);

	view->list_nodes(view, nodes);
	for (int32 i = 0; i < view->node_count; i++)
	{
		check_interrupts_at(i);
		vicinity_local(vicinity, nodes[i]);
	}
	smcs_free(nodes);
	for (int32 local = 0; local < vicinity->count; local++)
		int_list_add(answer, local);
	if (!query_component(vicinity, int_list_nodes(answer), k, answer))
		smcs_fail(FAILURE_DAMAGED, "a component of the hierarchy lacks its connectivity");
}

/* Runs the chosen algorithm, and returns the connectivity that it went for: k, or less if bound. */
static int32
search(Vicinity *vicinity, int32 k, const MinimalOptions *options, IntList *answer)
{
	int32 bound = options->max_expand > 0 ? options->max_expand : NO_BOUND;

	if (options->algorithm == MINIMAL_AUTO)
		return find_small_answer(vicinity, k, bound, options, answer);
	if (options->algorithm == MINIMAL_BASIC)
		take_maximum(vicinity, k, answer);
	else
		k = paper_expand(vicinity, k, bound, answer);
	if (options->algorithm != MINIMAL_LOCAL)
		paper_refine(vicinity, k, options, answer);
	return k;
}

Community
make_community(Vicinity *vicinity, IntList *answer, int32 k, int32 highest)
{
	Community community = {answer->count, NEW_ARRAY(int32, answer->count),
						   NEW_ARRAY(int32, answer->count), k};
	Graph graph;

	for (int32 i = 0; i < answer->count; i++)
		community.nodes[i] = vicinity->nodes[answer->items[i]].node;
	sort_nodes(community.nodes, community.size);
	vicinity_locals(vicinity, (NodeList){community.nodes, community.size}, answer);
	graph = vicinity_subgraph(vicinity, int_list_nodes(answer));
	for (int32 i = 0; i < answer->count; i++)
		community.degrees[i] = graph_neighbors(&graph, i).count;
	if (k < highest && k < least_degree(&graph))
		community.connectivity = edge_connectivity(&graph);
	graph_free(&graph);
	return community;
}

/* A component of k + 1 nodes is a clique, and the only answer.  This reads no list. */
static Community
whole_clique(GraphView *view)
{
	int32 size = view->node_count;
	Community community = {size, NEW_ARRAY(int32, size), NEW_ARRAY(int32, size), size - 1};

	view->list_nodes(view, community.nodes);
	sort_nodes(community.nodes, size);
	for (int32 i = 0; i < size; i++)
		community.degrees[i] = size - 1;
	return community;
}

/*
 * An answer is minimal if no proper subset that holds the query nodes, and at least two nodes, is
 * k-edge-connected.  Its nodes come in ascending order.  Frees all else that it allocates.
 */
Community
minimal_search(GraphIndex *index, NodeList query, const MinimalOptions *options)
{
	int32 component = graph_index_common_component(index, query.nodes, query.count);
	Budget budget = {.limit = UNLIMITED, .edges = graph_index_summary(index).edge_count};
	Community community = {0};
	int32 highest;
	int32 k;
	SearchSpace space;

	if (component == NO_COMPONENT)
		return community;
	highest = graph_index_component(index, component).connectivity;
	k = options->k > 0 ? Min(options->k, highest) : highest;
	if (options->avoid.count > 0)
		k = connectivity_without(index, component, k, query, options->avoid, &budget);
	community.connectivity = k;
	if (k == 0 || k < options->k)
		return community;

	space = search_space_open(index, component, k, options->avoid);
	if (space.view->node_count == k + 1 && (options->max_expand == 0 || options->max_expand > k))
		community = whole_clique(space.view);
	else
	{
		int32 limit = options->algorithm == MINIMAL_AUTO ? list_limit_for(k) : NO_LIST_LIMIT;
		Vicinity *vicinity = vicinity_create(space.view, query, limit, &budget);
		IntList answer = {0};

		k = search(vicinity, k, options, &answer);
		community = make_community(vicinity, &answer, k, highest);
		int_list_free(&answer);
		vicinity_free(vicinity);
	}
	search_space_close(&space);
	return community;
}
