/*
 * bottleneck.c
 *		Finds at once many nodes without which two others can't be k-edge-connected.
 *
 * Both searches are one depth-first walk with low points, over the arcs that have room.  With no
 * flow it gives the cut nodes (Hopcroft and Tarjan 1973).  After a flow of k it gives the strong
 * components, and a full arc between two of them is in a cut of k edges (Picard and Queyranne
 * 1980).
 */
#include "search/bottleneck.h"

#include "graph/loop.h"

/* The order of a node whose strong component is complete. */
#define CLOSED PG_INT32_MAX

typedef struct Step
{
	int32 order; /* from 1; 0 before the walk comes */
	int32 low;   /* the least order that the node's subtree has an arc to */
	int32 parent;
	int32 arcs_done;
} Step;

typedef struct Walk
{
	const Network *network;
	Step *steps; /* by node */
	int32 current;
	int32 count;
	NodeSet entered;
} Walk;

static void
enter(Walk *walk, int32 node)
{
	check_interrupts_at(++walk->count);
	walk->steps[node] = (Step){walk->count, walk->count, walk->current, 0};
	walk->current = node;
	set_append(&walk->entered, node);
}

static Walk
walk_start(Network *network, int32 root)
{
	Walk walk = {network, NEW_ZEROED(Step, network->graph.node_count), NO_NODE, 0, {0}};

	network->work += network->graph.offsets[network->graph.node_count];
	enter(&walk, root);
	return walk;
}

static void
walk_free(Walk *walk)
{
	smcs_free(walk->steps);
	set_free(&walk->entered);
}

/* Walks on until a node's subtree is complete, and returns that node; NO_NODE after the root. */
static int32
next_finished(Walk *walk)
{
	const Network *network = walk->network;
	const Graph *graph = &network->graph;

	while (walk->current != NO_NODE)
	{
		int32 node = walk->current;
		Step *step = &walk->steps[node];
		int64 arc = graph->offsets[node] + step->arcs_done++;
		int32 head;

		if (arc == graph->offsets[node + 1])
		{
			walk->current = step->parent;
			if (step->parent != NO_NODE)
				walk->steps[step->parent].low = Min(walk->steps[step->parent].low, step->low);
			return node;
		}
		head = graph->neighbors[arc];
		if (!network->present[head] || network->flow[arc] > 0)
			continue;
		if (walk->steps[head].order == 0)
			enter(walk, head);
		else
			step->low = Min(step->low, walk->steps[head].order);
	}
	return NO_NODE;
}

/* Linear time. */
void
find_cut_nodes(Network *network, int32 root, const bool *wanted, NodeSet *found)
{
	bool *wanted_below = NEW_ZEROED(bool, network->graph.node_count);
	Walk walk;

	network_reset(network, root);
	walk = walk_start(network, root);
	for (int32 node = next_finished(&walk); node != root; node = next_finished(&walk))
	{
		int32 parent = walk.steps[node].parent;

		if (!wanted[node] && !wanted_below[node])
			continue;
		wanted_below[parent] = true;
		if (walk.steps[node].low >= walk.steps[parent].order)
			set_append(found, parent);
	}
	walk_free(&walk);
	smcs_free(wanted_below);
}

/* Gives each node of a strong component, as its low point, the order of the first one entered. */
static void
find_strong_components(Walk *walk)
{
	for (int32 node = next_finished(walk); node != NO_NODE; node = next_finished(walk))
	{
		int32 order = walk->steps[node].order;

		if (walk->steps[node].low < order)
			continue;
		while (walk->steps[node].order != CLOSED)
		{
			Step *member = &walk->steps[walk->entered.nodes[--walk->entered.count]];

			member->order = CLOSED;
			member->low = order;
		}
	}
}

/* One flow of k units, and linear time.  The sink reaches every node by arcs with room. */
void
find_tight_cuts(Network *network, int32 source, int32 sink, NodeSet *found)
{
	const Graph *graph = &network->graph;
	Walk walk;

	network_reset(network, sink);
	if (network_link(network, source, PG_INT64_MAX) != LINKED)
		smcs_fail(FAILURE_INTERNAL, "a candidate answer lacks its connectivity");
	walk = walk_start(network, sink);
	find_strong_components(&walk);
	for (int32 u = 0; u < graph->node_count; u++)
	{
		check_interrupts_at(u);
		for (int64 arc = graph->offsets[u]; arc < graph->offsets[u + 1]; arc++)
			if (network->flow[arc] != 0 &&
				walk.steps[u].low != walk.steps[graph->neighbors[arc]].low)
				set_append(found, u);
	}
	walk_free(&walk);
}
