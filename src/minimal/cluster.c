/*
 * cluster.c
 *		A quick partition of a graph into dense groups.
 *
 * A node that has no cluster founds one, with those of its neighbours that share most of their
 * neighbours with it.  Then each node moves to the cluster that has most of its neighbours (label
 * propagation).  Nothing is promised: clusters only suggest where small cuts may be.
 * Without them, graphs of linked cliques take 30 times as long; without the propagation, some
 * queries there take four times as long.
 */
#include "minimal/cluster.h"

/* How many of a node's neighbours are looked at to tell whether it belongs with a founder. */
#define SAMPLE_SIZE 12

#define PROPAGATION_SWEEPS 2

static bool
is_alike(NodeList list, const int32 *near_founder, int32 founder)
{
	int32 sample = Min(list.count, SAMPLE_SIZE);
	int32 stride = list.count / Max(sample, 1);
	int32 shared = 0;

	for (int32 i = 0; i < sample * stride; i += stride)
		shared += near_founder[list.nodes[i]] == founder;
	return shared > 1 && 2 * shared > sample;
}

static bool
found_clusters(const Graph *graph, int32 *cluster)
{
	int32 *near_founder = NEW_ARRAY(int32, graph->node_count);
	bool any = false;

	for (int32 node = 0; node < graph->node_count; node++)
		cluster[node] = near_founder[node] = NO_NODE;
	for (int32 founder = 0; founder < graph->node_count; founder++)
	{
		NodeList list = graph_neighbors(graph, founder);

		if (cluster[founder] != NO_NODE)
			continue;
		smcs_check_interrupts();
		cluster[founder] = near_founder[founder] = founder;
		for (int32 i = 0; i < list.count; i++)
			near_founder[list.nodes[i]] = founder;
		for (int32 i = 0; i < list.count; i++)
			if (cluster[list.nodes[i]] == NO_NODE &&
				is_alike(graph_neighbors(graph, list.nodes[i]), near_founder, founder))
			{
				cluster[list.nodes[i]] = founder;
				any = true;
			}
	}
	smcs_free(near_founder);
	return any;
}

static void
propagate(const Graph *graph, int32 *cluster)
{
	int32 *votes = NEW_ZEROED(int32, graph->node_count);

	for (int32 node = 0; node < graph->node_count; node++)
	{
		NodeList list = graph_neighbors(graph, node);
		int32 best = cluster[node];

		smcs_check_interrupts();
		votes[best] = 1;
		for (int32 i = 0; i < list.count; i++)
			votes[cluster[list.nodes[i]]]++;
		for (int32 i = 0; i < list.count; i++)
			if (votes[cluster[list.nodes[i]]] > votes[best])
				best = cluster[list.nodes[i]];
		for (int32 i = 0; i < list.count; i++)
			votes[cluster[list.nodes[i]]] = 0;
		votes[cluster[node]] = 0;
		cluster[node] = best;
	}
	smcs_free(votes);
}

/* Linear time. */
int32 *
find_clusters(const Graph *graph)
{
	int32 *cluster = NEW_ARRAY(int32, graph->node_count);

	if (!found_clusters(graph, cluster))
	{
		smcs_free(cluster);
		return NULL;
	}
	for (int sweep = 0; sweep < PROPAGATION_SWEEPS; sweep++)
		propagate(graph, cluster);
	return cluster;
}
