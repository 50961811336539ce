/*
 * peel.c
 *		GreedyQuasi of Kim et al. on a whole component, with no test of connectedness per removal.
 *
 * The paper removes a node of least degree unless that cuts the group.  Here a first peeling, which
 * spares only the query nodes, ranks all nodes.  Putting them back in reverse gives a tree that
 * joins the query nodes and the last node to go through the nodes that lasted longest: those that
 * the paper's test would have kept.  A second peeling spares that tree, so it never parts the query
 * nodes, and putting its nodes back finds the largest feasible stage.  The last few removals, in
 * which the tree's own nodes count, are left to peel_group and its exact test.
 */
#include "friendly/steps.h"

#include "graph/loop.h"
#include "graph/union_find.h"

#define EXACT_REMOVALS 128

/* All in the component's own numbers, in which the query nodes come first. */
typedef struct Peeling
{
	Graph graph;
	int32 *nodes; /* the view's numbers */
	bool *spared;
	int32 *order; /* of removal; the spared nodes come last */
	int32 *position;
	int32 *degree;
	int32 *sets;
} Peeling;

/* Copies all that the query nodes reach. */
static void
copy_component(Peeling *peeling, GraphView *view, NodeList query)
{
	int32 *numbers = NEW_ZEROED(int32, view->node_limit); /* one more than the number */
	Graph *graph = &peeling->graph;
	int64 room = 0;
	int64 end = 0;

	peeling->nodes = NEW_ARRAY(int32, view->node_count);
	*graph = (Graph){0, NEW_ZEROED(int64, view->node_count + 1), NEW_ARRAY(int32, 1)};
	for (int32 i = 0; i < query.count; i++)
	{
		peeling->nodes[i] = query.nodes[i];
		numbers[query.nodes[i]] = ++graph->node_count;
	}
	for (int32 u = 0; u < graph->node_count; u++)
	{
		NodeList list = view->neighbors(view, peeling->nodes[u]);

		smcs_check_interrupts();
		RESERVE(graph->neighbors, room, end + list.count);
		for (int32 i = 0; i < list.count; i++)
		{
			if (numbers[list.nodes[i]] == 0)
			{
				if (graph->node_count == view->node_count)
					smcs_fail(FAILURE_DAMAGED, "a component has more nodes than its size says");
				peeling->nodes[graph->node_count] = list.nodes[i];
				numbers[list.nodes[i]] = ++graph->node_count;
			}
			graph->neighbors[end++] = numbers[list.nodes[i]] - 1;
		}
		graph->offsets[u + 1] = end;
	}
	smcs_free(numbers);
}

/* Sorts the nodes by degree, the spared ones last, and returns where each degree starts. */
static int32 *
sort_by_degree(Peeling *peeling)
{
	int32 count = peeling->graph.node_count;
	int32 *starts = NEW_ZEROED(int32, count + 1);

	for (int32 u = 0; u < count; u++)
	{
		peeling->degree[u] = graph_neighbors(&peeling->graph, u).count;
		if (peeling->spared[u] || peeling->degree[u] > count)
			peeling->degree[u] = count;
		starts[peeling->degree[u]]++;
	}
	for (int32 degree = 1; degree <= count; degree++)
		starts[degree] += starts[degree - 1];
	for (int32 u = 0; u < count; u++)
	{
		check_interrupts_at(u);
		peeling->position[u] = --starts[peeling->degree[u]];
		peeling->order[peeling->position[u]] = u;
	}
	return starts;
}

/* Orders the nodes so that each has the least degree among those after it; returns how many go. */
static int32
peel(Peeling *peeling)
{
	int32 *starts = sort_by_degree(peeling);
	int32 removals = starts[peeling->graph.node_count];

	for (int32 step = 0; step < removals; step++)
	{
		NodeList list = graph_neighbors(&peeling->graph, peeling->order[step]);

		smcs_check_interrupts();
		for (int32 i = 0; i < list.count; i++)
		{
			int32 v = list.nodes[i];
			int32 from = peeling->position[v];
			int32 to;

			if (from <= step || from >= removals || peeling->degree[v] == 0)
				continue;
			to = Max(starts[peeling->degree[v]], step + 1);
			starts[peeling->degree[v]--] = to + 1;
			peeling->order[from] = peeling->order[to];
			peeling->position[peeling->order[to]] = from;
			peeling->order[to] = v;
			peeling->position[v] = to;
		}
	}
	smcs_free(starts);
	return removals;
}

/* Adds an edge to a forest that is kept as each node's degree and the XOR of its neighbours. */
static void
link_if_apart(Peeling *peeling, int32 *adjacent, int32 u, int32 v)
{
	if (!sets_join(peeling->sets, u, v))
		return;
	peeling->degree[u]++;
	peeling->degree[v]++;
	adjacent[u] ^= v;
	adjacent[v] ^= u;
}

/* Extends the spared nodes to a tree, and says whether they are connected at all. */
static bool
spare_lasting_tree(Peeling *peeling)
{
	int32 count = peeling->graph.node_count;
	int32 *adjacent = NEW_ZEROED(int32, count);
	int64 ends = 0;

	sets_reset(peeling->sets, count);
	memset(peeling->degree, 0, count * sizeof(int32));
	for (int32 step = count - 1; step >= 0; step--)
	{
		int32 u = peeling->order[step];
		NodeList list = graph_neighbors(&peeling->graph, u);
		int32 latest = step;

		smcs_check_interrupts();
		for (int32 i = 0; i < list.count; i++)
			latest = Max(latest, peeling->position[list.nodes[i]]);
		link_if_apart(peeling, adjacent, u, peeling->order[latest]);
		for (int32 i = 0; i < list.count; i++)
			if (peeling->position[list.nodes[i]] > step)
				link_if_apart(peeling, adjacent, u, list.nodes[i]);
	}
	for (int32 u = 0; u < count; u++)
		ends += peeling->degree[u];
	for (int32 u = 0; u < count; u++)
	{
		check_interrupts_at(u);
		for (int32 leaf = u; peeling->degree[leaf] == 1 && !peeling->spared[leaf];
			 leaf = adjacent[leaf])
		{
			peeling->degree[leaf] = 0;
			peeling->degree[adjacent[leaf]]--;
			adjacent[adjacent[leaf]] ^= leaf;
		}
	}
	for (int32 u = 0; u < count; u++)
		peeling->spared[u] |= peeling->degree[u] > 0;
	smcs_free(adjacent);
	return ends == 2 * ((int64) count - 1);
}

/*
 * Puts back the nodes from the last down to step `first`, leaving the pieces in `sets`.  Returns
 * the earliest step up to `removals` at which the query nodes' piece is feasible, or `removals`.
 */
static int32
put_back(Peeling *peeling, const FriendlySearch *search, int32 first, int32 removals)
{
	int32 count = peeling->graph.node_count;
	int32 *sizes = peeling->degree;
	int64 *edges = NEW_ZEROED(int64, count);
	int32 earliest = removals;

	sets_reset(peeling->sets, count);
	for (int32 step = count - 1; step >= first; step--)
	{
		int32 root = peeling->order[step];
		NodeList list = graph_neighbors(&peeling->graph, root);

		smcs_check_interrupts();
		sizes[root] = 1;
		for (int32 i = 0; i < list.count; i++)
		{
			int32 other;

			if (peeling->position[list.nodes[i]] <= step)
				continue;
			other = sets_find(peeling->sets, list.nodes[i]);
			if (other != root)
			{
				sets_join(peeling->sets, root, other);
				sizes[Min(root, other)] += sizes[Max(root, other)];
				edges[Min(root, other)] += edges[Max(root, other)];
				root = Min(root, other);
			}
			edges[root]++;
		}
		if (step < removals && search_allows(search, edges[0], sizes[0]))
			earliest = step;
	}
	smcs_free(edges);
	return earliest;
}

NodeList
peel_component(const FriendlySearch *search, NodeList query)
{
	Peeling peeling;
	int32 count;
	int32 removals;
	int32 kept = 0;

	copy_component(&peeling, search->group->view, query);
	count = peeling.graph.node_count;
	peeling.spared = NEW_ZEROED(bool, count);
	peeling.order = NEW_ARRAY(int32, count);
	peeling.position = NEW_ARRAY(int32, count);
	peeling.degree = NEW_ARRAY(int32, count);
	peeling.sets = NEW_ARRAY(int32, count);
	memset(peeling.spared, true, query.count);
	removals = peel(&peeling);
	if (removals > 0)
		peeling.spared[peeling.order[removals - 1]] = true;
	if (spare_lasting_tree(&peeling))
	{
		int32 first;

		removals = peel(&peeling);
		first = put_back(&peeling, search, 0, removals);
		first = Min(first, Max(removals - EXACT_REMOVALS, 0));
		put_back(&peeling, search, first, removals);
		for (int32 u = 0; u < count; u++)
			if (sets_find(peeling.sets, u) == 0)
				peeling.nodes[kept++] = peeling.nodes[u];
	}
	graph_free(&peeling.graph);
	smcs_free(peeling.spared);
	smcs_free(peeling.order);
	smcs_free(peeling.position);
	smcs_free(peeling.degree);
	smcs_free(peeling.sets);
	return (NodeList){peeling.nodes, kept};
}
