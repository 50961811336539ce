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
 * A circulation changes no cut either, so one may be kept from test to test.  In a ring, where any
 * two nodes need the long way round, it stands for that way everywhere: a unit that is sent against
 * it arrives in a few steps.  Cuts are the same in both directions, so a source then tries in turn
 * to send its units and to draw them, with doubling patience.  Leading it round a removal that
 * breaks the ring undoes it, so its changes are on trial until the removal stays.
 *
 * preflow.c searches from one end only, which suits a large group of sinks but not the few here.
 * In this file's place it is as fast on dense graphs, but a minimal answer on a sparse small-world
 * graph takes twice as long or more.  Nor has it the flow by arc that bottleneck.c follows.
 */
#include "connectivity/local_flow.h"

#include "graph/int_list.h"

#define NO_ARC (-1)

/* Paths of two edges are not sought through a node with more than this many times k edges. */
#define SHORT_PATH_DEGREE 32

/* The steps, times k, after which a source first turns round. */
#define FIRST_PATIENCE 16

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
						 .kept = NEW_ZEROED(int8, arcs),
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
	smcs_free(network->kept);
	smcs_free(network->used);
	smcs_free(network->changes);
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
	network->via[node] = network->sink_count;
	network->far.nodes[network->sink_count++] = node;
}

static void
forget_sinks(Network *network)
{
	while (network->sink_count > 0)
		network->seen[network->far.nodes[--network->sink_count]] = 0;
}

/* Makes the flow and the circulation the same. */
static void
copy_used(Network *network, int8 *to, const int8 *from)
{
	while (network->used_count > 0)
	{
		int64 arc = network->used[--network->used_count];

		to[arc] = from[arc];
		to[opposite(network, arc)] = (int8) -from[arc];
	}
}

void
network_reset(Network *network, int32 sink)
{
	copy_used(network, network->flow, network->kept);
	forget_sinks(network);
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
			if (network->flow[other] > network->kept[other])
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
 * 1, and towards the sinks', direction -1, all times `way`.  Returns an arc into the other
 * frontier, or NO_ARC.
 */
static pg_attribute_always_inline int64
advance(Network *network, Frontier *frontier, int8 direction, int8 way)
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

		if (network->flow[arc] == direction * way || !network->present[head])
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

void
network_move_sink(Network *network, int64 nearer)
{
	Frontier *near = &network->near;

	*near = (Frontier){.nodes = near->nodes, .count = 1};
	near->nodes[0] = network->far.nodes[0];
	forget_sinks(network);
	network->search += 2;
	network->seen[near->nodes[0]] = network->search;
	while (near->next < near->count && near->count < nearer)
	{
		smcs_check_interrupts();
		(void) advance(network, near, 1, 1);
	}
	network->work += near->work;
	add_sink(network, near->nodes[near->count - 1]);
}

/* Pushes along the arcs by which a frontier reached a node, and returns where they began. */
static int32
push_along(Network *network, int32 node, int32 source, int8 direction)
{
	while (node != source && network->seen[node] != SINK)
	{
		network_push(network, network->via[node], direction);
		node = network->graph.neighbors[opposite(network, network->via[node])];
	}
	return node;
}

static int64
work_after_next(const Network *network, const Frontier *frontier)
{
	return frontier->work + graph_neighbors(&network->graph, frontier->nodes[frontier->next]).count;
}

/* With a `way` of -1 it draws the unit instead.  Sets `sink` to the one at the other end. */
static Linkage
send_one_unit(Network *network, int32 source, int8 way, int64 work_limit, int32 *sink)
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
			arc = advance(network, near, 1, way);
		else if ((arc = advance(network, far, -1, way)) != NO_ARC)
			arc = opposite(network, arc);
	}
	network->work += near->work + far->work;
	if (arc != NO_ARC)
	{
		network_push(network, arc, way);
		*sink = push_along(network, network->graph.neighbors[arc], source, (int8) -way);
		push_along(network, network->graph.neighbors[opposite(network, arc)], source, way);
		return LINKED;
	}
	if (near->next < near->count && far->next < far->count)
		return UNDECIDED;
	network->side = near->next == near->count ? (NodeList){near->nodes, near->count}
											  : (NodeList){far->nodes, far->count};
	return CUT_FOUND;
}

/* At most k searches of the graph, or a few times that with a circulation. */
Linkage
network_link(Network *network, int32 source, int64 work_limit)
{
	int64 patience = network->circulates ? FIRST_PATIENCE * (int64) network->k : PG_INT64_MAX / 2;
	int8 way = 1;
	int32 sink;

	smcs_check_interrupts();
	for (int32 left = send_by_short_paths(network, source); left > 0; left--)
	{
		Linkage linkage;

		while ((linkage = send_one_unit(network, source, way,
										Min(work_limit, network->work + patience), &sink)) !=
			   LINKED)
		{
			if (linkage == CUT_FOUND || network->work > work_limit)
				return linkage;
			way = (int8) -way;
			left = 2 * network->k - left;
			patience *= 2;
		}
	}
	add_sink(network, source);
	return LINKED;
}

/* Fewer than k units have left the source, wherever they are, so a cut that they fill is real. */
bool
network_probe(Network *network, int32 source, int64 steps)
{
	for (int32 unit = 0; unit < network->k; unit++)
	{
		int32 sink;
		Linkage linkage = send_one_unit(network, source, 1, network->work + steps, &sink);

		if (linkage == CUT_FOUND)
			return true;
		if (linkage == UNDECIDED)
			push_along(network, network->near.nodes[network->near.count - 1], source, 1);
	}
	return false;
}

/* How much more flows out of a node than into it. */
static int32
net_outflow(Network *network, int32 node)
{
	const Graph *graph = &network->graph;
	int32 sum = 0;

	for (int64 arc = graph->offsets[node]; arc < graph->offsets[node + 1]; arc++)
		sum += network->flow[arc];
	network->work += graph_neighbors(graph, node).count;
	return sum;
}

static void
drop_sink(Network *network, int32 node)
{
	int32 last = network->far.nodes[--network->sink_count];

	network->far.nodes[network->via[node]] = last;
	network->via[last] = network->via[node];
	network->seen[node] = 0;
}

/* Makes a circulation of a flow that is one but at some nodes, which may repeat; keeps it. */
static bool
balance(Network *network, const IntList *nodes, int64 work_limit)
{
	forget_sinks(network);
	for (int32 i = 0; i < nodes->count; i++)
		if (!network_is_sink(network, nodes->items[i]) && net_outflow(network, nodes->items[i]) > 0)
			add_sink(network, nodes->items[i]);
	for (int32 i = 0; i < nodes->count; i++)
		for (int32 left = -net_outflow(network, nodes->items[i]); left > 0; left--)
		{
			int32 sink;

			if (send_one_unit(network, nodes->items[i], 1, work_limit, &sink) != LINKED)
				return false;
			if (net_outflow(network, sink) == 0)
				drop_sink(network, sink);
		}
	RESERVE(network->changes, network->change_room, network->change_count + network->used_count);
	for (int64 i = 0; i < network->used_count; i++)
		network->changes[network->change_count++] =
			(ArcFlow){network->used[i], network->kept[network->used[i]]};
	copy_used(network, network->kept, network->flow);
	return true;
}

void
network_keep_circulation(Network *network)
{
	IntList ends = {0};

	int_list_assign(&ends, (NodeList){network->far.nodes, network->sink_count});
	network->circulates |= balance(network, &ends, PG_INT64_MAX);
	int_list_free(&ends);
}

void
network_end_trial(Network *network, bool stays)
{
	while (!stays && network->change_count > 0)
	{
		ArcFlow old = network->changes[--network->change_count];
		int64 back = opposite(network, old.arc);

		network->kept[old.arc] = network->flow[old.arc] = old.flow;
		network->kept[back] = network->flow[back] = (int8) -old.flow;
	}
	network->change_count = 0;
}

bool
network_divert(Network *network, NodeList gone, int64 work_limit)
{
	const Graph *graph = &network->graph;
	IntList ends = {0};
	bool diverted;

	if (!network->circulates)
		return true;
	copy_used(network, network->flow, network->kept);
	for (int32 i = 0; i < gone.count; i++)
	{
		smcs_check_interrupts();
		for (int64 arc = graph->offsets[gone.nodes[i]]; arc < graph->offsets[gone.nodes[i] + 1];
			 arc++)
		{
			if (network->flow[arc] == 0)
				continue;
			network_push(network, arc, (int8) -network->flow[arc]);
			if (network->present[graph->neighbors[arc]])
				int_list_add(&ends, graph->neighbors[arc]);
		}
	}
	diverted = balance(network, &ends, work_limit);
	int_list_free(&ends);
	return diverted;
}
