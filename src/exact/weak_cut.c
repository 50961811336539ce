/*
 * weak_cut.c
 *		Finds small cuts in a graph whose nodes are present only in part.
 *
 * Shortest augmenting paths, with each node split into an entrance and an exit.  The capacities are
 * fractions, which the searches for edge-disjoint paths elsewhere have no room for.
 */
#include "exact/weak_cut.h"

#define LEAST_CAPACITY 1e-9

#define NO_ARC (-1)
#define UNSEEN (-2)

#define ENTRANCE(node) (2 * (node))
#define EXIT(node) (2 * (node) + 1)

/* Arcs come in pairs: the reverse of an arc is arc ^ 1. */
typedef struct Arc
{
	int32 head;
	int32 next; /* with the same tail */
	double spare;
} Arc;

struct ShareNetwork
{
	Budget *budget;
	Arc *arcs;
	int32 arc_count;
	int32 *first_arc; /* these three by entrance or exit */
	int32 *via;       /* the arc by which the search came; UNSEEN between searches */
	int32 *queue;
	int32 queued;
	IntList used; /* forward arcs that have had flow */
};

static void
add_arc(ShareNetwork *network, int32 tail, int32 head, double capacity)
{
	network->arcs[network->arc_count] = (Arc){head, network->first_arc[tail], capacity};
	network->first_arc[tail] = network->arc_count++;
	network->arcs[network->arc_count] = (Arc){tail, network->first_arc[head], 0};
	network->first_arc[head] = network->arc_count++;
}

ShareNetwork *
share_network_create(const Graph *graph, const double *shares, int32 k, Budget *budget)
{
	ShareNetwork *network = NEW_ZEROED(ShareNetwork, 1);
	int32 ends = 2 * graph->node_count;
	int64 arc_count = ends + 2 * graph->offsets[graph->node_count];

	if (arc_count > PG_INT32_MAX)
		smcs_fail(FAILURE_LIMIT, "a group has too many edges for an exact search");
	network->budget = budget;
	network->arcs = NEW_ARRAY(Arc, arc_count);
	network->first_arc = NEW_ARRAY(int32, ends);
	network->via = NEW_ARRAY(int32, ends);
	network->queue = NEW_ARRAY(int32, ends);
	for (int32 end = 0; end < ends; end++)
	{
		network->first_arc[end] = NO_ARC;
		network->via[end] = UNSEEN;
	}
	for (int32 u = 0; u < graph->node_count; u++)
	{
		NodeList list = graph_neighbors(graph, u);

		smcs_check_interrupts();
		add_arc(network, ENTRANCE(u), EXIT(u), k * shares[u]);
		for (int32 i = 0; i < list.count; i++)
			add_arc(network, EXIT(u), ENTRANCE(list.nodes[i]),
					Min(shares[u], shares[list.nodes[i]]));
	}
	budget->spent += 3 * arc_count;
	return network;
}

void
share_network_free(ShareNetwork *network)
{
	smcs_free(network->arcs);
	smcs_free(network->first_arc);
	smcs_free(network->via);
	smcs_free(network->queue);
	int_list_free(&network->used);
	smcs_free(network);
}

static void
forget_search(ShareNetwork *network)
{
	while (network->queued > 0)
		network->via[network->queue[--network->queued]] = UNSEEN;
}

/* The entrance of the nearest sink that flow can reach, or NO_NODE. */
static int32
search_path(ShareNetwork *network, int32 source, const bool *is_sink)
{
	forget_search(network);
	network->via[EXIT(source)] = NO_ARC;
	network->queue[network->queued++] = EXIT(source);
	for (int32 next = 0; next < network->queued; next++)
		for (int32 arc = network->first_arc[network->queue[next]]; arc != NO_ARC;
			 arc = network->arcs[arc].next)
		{
			int32 head = network->arcs[arc].head;

			network->budget->spent += 4;
			if (network->via[head] != UNSEEN || network->arcs[arc].spare < LEAST_CAPACITY)
				continue;
			network->via[head] = arc;
			network->queue[network->queued++] = head;
			if (is_sink[head / 2])
				return head;
		}
	return NO_NODE;
}

static double
augment(ShareNetwork *network, int32 end, double amount)
{
	Arc *arcs = network->arcs;

	for (int32 arc = network->via[end]; arc != NO_ARC; arc = network->via[arcs[arc ^ 1].head])
		amount = Min(amount, arcs[arc].spare);
	for (int32 arc = network->via[end]; arc != NO_ARC; arc = network->via[arcs[arc ^ 1].head])
	{
		arcs[arc].spare -= amount;
		arcs[arc ^ 1].spare += amount;
		int_list_add(&network->used, arc & ~1);
	}
	return amount;
}

bool
find_weak_cut(ShareNetwork *network, int32 source, const bool *is_sink, double demand,
			  IntList *side, IntList *severed)
{
	int32 end;

	while (network->used.count > 0)
	{
		Arc *pair = &network->arcs[network->used.items[--network->used.count]];

		pair[0].spare += pair[1].spare;
		pair[1].spare = 0;
	}
	while (demand > 0 && (end = search_path(network, source, is_sink)) != NO_NODE)
	{
		smcs_check_interrupts();
		demand -= augment(network, end, demand);
	}
	if (demand <= 0)
		return false;

	side->count = severed->count = 0;
	for (int32 i = 0; i < network->queued; i++)
	{
		int32 node = network->queue[i] / 2;

		if (network->queue[i] == EXIT(node))
			int_list_add(side, node);
		else if (network->via[EXIT(node)] == UNSEEN)
			int_list_add(severed, node);
	}
	return true;
}
