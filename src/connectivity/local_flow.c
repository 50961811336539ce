/*
 * local_flow.c
 *		Tests by local flows whether some nodes of a graph are k-edge-connected to one another.
 *
 * Each node in turn sends k units to those before it, the sinks.  As in Hao and Orlin (1994),
 * earlier flow stays: it runs between sinks, so it changes no cut between them and a new source,
 * and a long way round that was found once is reused in a few steps.  Paths of one and two edges
 * are taken first.  Longer ones are searched for from both ends at equal cost, so finding a cut
 * costs about twice its smaller side.
 *
 * preflow.c searches from one end only, which suits a large group of sinks but not the few here.
 * In this file's place it is as fast on dense graphs, but a minimal answer on a sparse small-world
 * graph takes twice as long or more.  Nor has it the flow by arc that bottleneck.c follows.
 */
#include "connectivity/local_flow.h"

#define NO_ARC (-1)

/* Paths of two edges are not sought through a node with more than this many times k edges. */
#define SHORT_PATH_DEGREE 32

Network *
network_create(const Graph *graph, const bool *present, int32 k)
{
	int32 count = graph->node_count;
	int64 arcs = graph->offsets[count];
	Network *network = NEW_ARRAY(Network, 1);
	int32 *filled = NEW_ZEROED(int32, count);

	*network = (Network){.graph = {count, graph->offsets, NEW_ARRAY(int32, arcs)},
						 .k = k,
						 .present = present,
						 .twin = NEW_ARRAY(int32, arcs),
						 .flow = NEW_ZEROED(int8, arcs),
						 .seen = NEW_ZEROED(int64, count),
						 .via = NEW_ARRAY(int64, count),
						 .near.nodes = NEW_ARRAY(int32, count),
						 .far.nodes = NEW_ARRAY(int32, count),
						 .work = 2 * arcs};

	/* Lists both arcs of an edge at once, so that each knows where the other is. */
	for (int32 u = 0; u < count; u++)
	{
		NodeList list = graph_neighbors(graph, u);

		smcs_check_interrupts();
		for (int32 i = 0; i < list.count; i++)
		{
			int32 v = list.nodes[i];

			if (v < u)
				continue;
			if (filled[u] == list.count || filled[v] == graph_neighbors(graph, v).count)
				smcs_fail(FAILURE_DAMAGED, "a neighbour list lacks an edge that another has");
			network->graph.neighbors[graph->offsets[u] + filled[u]] = v;
			network->graph.neighbors[graph->offsets[v] + filled[v]] = u;
			network->twin[graph->offsets[u] + filled[u]] = filled[v];
			network->twin[graph->offsets[v] + filled[v]++] = filled[u]++;
		}
		if (filled[u] < list.count)
			smcs_fail(FAILURE_DAMAGED, "a neighbour list lacks an edge that another has");
	}
	smcs_free(filled);
	return network;
}

void
network_free(Network *network)
{
	smcs_free(network->graph.neighbors);
	smcs_free(network->twin);
	smcs_free(network->flow);
	smcs_free(network->used);
	smcs_free(network->seen);
	smcs_free(network->via);
	smcs_free(network->near.nodes);
	smcs_free(network->far.nodes);
	smcs_free(network);
}

static inline int64
opposite(const Network *network, int64 arc)
{
	return network->graph.offsets[network->graph.neighbors[arc]] + network->twin[arc];
}

static void
add_sink(Network *network, int32 node)
{
	network->seen[node] = SINK;
	network->far.nodes[network->sink_count++] = node;
}

void
network_reset(Network *network, int32 sink)
{
	while (network->used_count > 0)
	{
		int64 arc = network->used[--network->used_count];

		network->flow[arc] = network->flow[opposite(network, arc)] = 0;
	}
	while (network->sink_count > 0)
		network->seen[network->far.nodes[--network->sink_count]] = 0;
	add_sink(network, sink);
}

void
network_push(Network *network, int64 arc, int8 amount)
{
	int64 back = opposite(network, arc);

	/* Past one entry for each arc, the list would grow with time, not with the graph. */
	if (unlikely(network->used_count > 2 * network->graph.offsets[network->graph.node_count]))
	{
		network->used_count = 0;
		for (int64 other = 0; other < network->graph.offsets[network->graph.node_count]; other++)
			if (network->flow[other] > 0)
				network->used[network->used_count++] = other;
	}
	RESERVE(network->used, network->used_room, network->used_count + 1);
	network->used[network->used_count++] = arc;
	network->flow[arc] = (int8) (network->flow[arc] + amount);
	network->flow[back] = (int8) -network->flow[arc];
}

/* An arc with room from a node to a sink, or NO_ARC. */
static int64
arc_to_sink(Network *network, int32 node)
{
	const Graph *graph = &network->graph;
	int64 start = graph->offsets[node];
	int64 end = Min(graph->offsets[node + 1], start + (int64) SHORT_PATH_DEGREE * network->k);
	int64 arc = start;

	while (arc < end && (network->seen[graph->neighbors[arc]] != SINK || network->flow[arc] > 0))
		arc++;
	network->work += arc - start;
	return arc < end ? arc : NO_ARC;
}

/* Sends what it can, up to k units, by paths of one and two edges; returns how much is left. */
static int32
send_by_short_paths(Network *network, int32 source)
{
	const Graph *graph = &network->graph;
	int64 start = graph->offsets[source];
	int64 end = graph->offsets[source + 1];
	int32 left = network->k;

	network->work += end - start;
	for (int64 arc = start; arc < end; arc++)
		left -= network->seen[graph->neighbors[arc]] == SINK;
	if (left <= 0)
		return 0;
	left = network->k;
	for (int64 arc = start; arc < end; arc++)
		while (left > 0 && network->seen[graph->neighbors[arc]] == SINK && network->flow[arc] < 1)
		{
			network_push(network, arc, 1);
			left--;
		}
	for (int64 arc = start; arc < end && left > 0; arc++)
	{
		int32 middle = graph->neighbors[arc];
		int64 onward;

		while (left > 0 && network->flow[arc] < 1 && network->present[middle] &&
			   (onward = arc_to_sink(network, middle)) != NO_ARC)
		{
			network_push(network, arc, 1);
			network_push(network, onward, 1);
			left--;
		}
	}
	return left;
}

/*
 * Reads the list of a frontier's next node.  Flow goes away from the source's frontier, direction
 * 1, and towards the sinks', direction -1.  Returns an arc into the other frontier, or NO_ARC.
 */
static pg_attribute_always_inline int64
advance(Network *network, Frontier *frontier, int8 direction)
{
	const Graph *graph = &network->graph;
	int32 node = frontier->nodes[frontier->next++];
	int64 end = graph->offsets[node + 1];
	int64 search = network->search;
	int64 *seen = network->seen;

	frontier->work += end - graph->offsets[node];
	for (int64 arc = graph->offsets[node]; arc < end; arc++)
	{
		int32 head = graph->neighbors[arc];

		if (network->flow[arc] == direction || !network->present[head])
			continue;
		if (seen[head] < search)
		{
			seen[head] = search + (direction < 0);
			network->via[head] = arc;
			frontier->nodes[frontier->count++] = head;
		}
		else if ((seen[head] > search) == (direction > 0))
			return arc;
	}
	return NO_ARC;
}

/* Pushes along the arcs by which a frontier reached a node. */
static void
push_along(Network *network, int32 node, int32 source, int8 direction)
{
	while (node != source && network->seen[node] != SINK)
	{
		network_push(network, network->via[node], direction);
		node = network->graph.neighbors[opposite(network, network->via[node])];
	}
}

static int64
work_after_next(const Network *network, const Frontier *frontier)
{
	return frontier->work + graph_neighbors(&network->graph, frontier->nodes[frontier->next]).count;
}

static Linkage
send_one_unit(Network *network, int32 source, int64 work_limit)
{
	Frontier *near = &network->near;
	Frontier *far = &network->far;
	int64 arc = NO_ARC;

	network->search += 2;
	network->seen[source] = network->search;
	*near = (Frontier){.nodes = near->nodes, .count = 1};
	*far = (Frontier){.nodes = far->nodes, .count = network->sink_count};
	near->nodes[0] = source;
	while (arc == NO_ARC && near->next < near->count && far->next < far->count &&
		   network->work + near->work + far->work <= work_limit)
	{
		smcs_check_interrupts();
		if (work_after_next(network, near) <= work_after_next(network, far))
			arc = advance(network, near, 1);
		else if ((arc = advance(network, far, -1)) != NO_ARC)
			arc = opposite(network, arc);
	}
	network->work += near->work + far->work;
	if (arc != NO_ARC)
	{
		network_push(network, arc, 1);
		push_along(network, network->graph.neighbors[arc], source, -1);
		push_along(network, network->graph.neighbors[opposite(network, arc)], source, 1);
		return LINKED;
	}
	if (near->next < near->count && far->next < far->count)
		return UNDECIDED;
	network->side = near->next == near->count ? (NodeList){near->nodes, near->count}
											  : (NodeList){far->nodes, far->count};
	return CUT_FOUND;
}

/* At most k searches of the graph. */
Linkage
network_link(Network *network, int32 source, int64 work_limit)
{
	smcs_check_interrupts();
	for (int32 left = send_by_short_paths(network, source); left > 0; left--)
	{
		Linkage linkage = send_one_unit(network, source, work_limit);

		if (linkage != LINKED)
			return linkage;
	}
	add_sink(network, source);
	return LINKED;
}
