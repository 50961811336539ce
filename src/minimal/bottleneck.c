/*
 * bottleneck.c
 *		Finds at once many nodes without which two others can't be k-edge-connected.
 *
 * Cut nodes come from one depth-first walk with low points (Hopcroft and Tarjan 1973).
 *
 * For vital nodes, take one path out of a flow of k units.  If every way to send that unit again
 * passes some node, the edges from what is reached before it, to all but it, are full.  With no net
 * flow back from the node they are at most k - 1, and so a cut once the node is gone.  All such
 * nodes are on the path, and one sweep along it finds them.  Without either search, paths or
 * chains of cliques take more than ten times as long.
 */
#include "minimal/bottleneck.h"

#include "graph/loop.h"

typedef struct Step
{
	int32 order; /* from 1; 0 before the walk comes */
	int32 low;   /* the least order that the node's subtree has an edge to */
	int32 parent;
	int32 arcs_done;
	bool wanted_below;
} Step;

/* Linear time. */
void
find_cut_nodes(Network *network, int32 root, const bool *wanted, IntList *found)
{
	const Graph *graph = &network->graph;
	Step *steps = NEW_ZEROED(Step, graph->node_count);
	int32 count = 1;

	network->work += graph->offsets[graph->node_count];
	steps[root] = (Step){count, count, NO_NODE, 0, true};
	for (int32 node = root; node != NO_NODE;)
	{
		Step *step = &steps[node];
		NodeList list = graph_neighbors(graph, node);

		if (step->arcs_done < list.count)
		{
			int32 head = list.nodes[step->arcs_done++];

			if (steps[head].order > 0)
				step->low = Min(step->low, steps[head].order);
			else if (network->present[head])
			{
				check_interrupts_at(++count);
				steps[head] = (Step){count, count, node, 0, wanted[head]};
				node = head;
			}
			continue;
		}
		node = step->parent;
		if (node == NO_NODE)
			break;
		steps[node].low = Min(steps[node].low, step->low);
		steps[node].wanted_below |= step->wanted_below;
		if (step->wanted_below && step->low >= steps[node].order)
			int_list_add(found, node);
	}
	smcs_free(steps);
}

/* A node's place in a sweep, unless it is its position further along the path. */
#define UNREACHED (-1)
#define REACHED 0

typedef struct Sweep
{
	Network *network;
	int32 *place; /* by node */
	int64 *path;  /* its arcs */
	int32 length;
	int32 *arcs_done; /* by node: those before have no flow, or were on an earlier path */
	int32 *queue;
} Sweep;

/* Follows flow that no earlier path has, and leaves out the loops that it makes. */
static void
trace_path(Sweep *sweep, int32 source, int32 sink)
{
	const Graph *graph = &sweep->network->graph;

	for (int32 node = 0; node < graph->node_count; node++)
		sweep->place[node] = UNREACHED;
	sweep->place[source] = sweep->length = 0;
	for (int32 node = source; node != sink;)
	{
		int64 arc = graph->offsets[node] + sweep->arcs_done[node]++;

		check_interrupts_at(++sweep->network->work);
		if (sweep->network->flow[arc] <= 0)
			continue;
		node = graph->neighbors[arc];
		if (sweep->place[node] == UNREACHED)
		{
			sweep->path[sweep->length++] = arc;
			sweep->place[node] = sweep->length;
		}
		while (sweep->length > sweep->place[node])
			sweep->place[graph->neighbors[sweep->path[--sweep->length]]] = UNREACHED;
	}
}

static void
push_on_path(Sweep *sweep, int8 amount)
{
	for (int32 i = 0; i < sweep->length; i++)
	{
		check_interrupts_at(i);
		network_push(sweep->network, sweep->path[i], amount);
	}
}

/* Reaches all that it can from a node without the path; returns the furthest position it met. */
static int32
explore(Sweep *sweep, int32 start)
{
	Network *network = sweep->network;
	const Graph *graph = &network->graph;
	int32 furthest = 0;
	int32 count = 1;

	sweep->place[start] = REACHED;
	sweep->queue[0] = start;
	for (int32 next = 0; next < count; next++)
	{
		int32 node = sweep->queue[next];

		smcs_check_interrupts();
		network->work += graph_neighbors(graph, node).count;
		for (int64 arc = graph->offsets[node]; arc < graph->offsets[node + 1]; arc++)
		{
			int32 head = graph->neighbors[arc];

			if (network->flow[arc] > 0 || !network->present[head])
				continue;
			furthest = Max(furthest, sweep->place[head]);
			if (sweep->place[head] == UNREACHED)
			{
				sweep->place[head] = REACHED;
				sweep->queue[count++] = head;
			}
		}
	}
	return furthest;
}

static int32
flow_to_reached(const Sweep *sweep, int32 node)
{
	const Graph *graph = &sweep->network->graph;
	int32 flow = 0;

	for (int64 arc = graph->offsets[node]; arc < graph->offsets[node + 1]; arc++)
		if (sweep->place[graph->neighbors[arc]] == REACHED)
			flow += sweep->network->flow[arc];
	return flow;
}

static void
sweep_path(Sweep *sweep, int32 source, IntList *found)
{
	int32 furthest = explore(sweep, source);

	for (int32 position = 1; position < sweep->length; position++)
	{
		int32 node = sweep->network->graph.neighbors[sweep->path[position - 1]];
		int32 met;

		if (furthest <= position && flow_to_reached(sweep, node) <= 0)
			int_list_add(found, node);
		met = explore(sweep, node);
		furthest = Max(furthest, met);
	}
}

/* One flow of k units and k walks over the graph. */
void
find_vital_nodes(Network *network, int32 source, int32 sink, IntList *found)
{
	int32 count = network->graph.node_count;
	Sweep sweep;

	network_reset(network, sink);
	if (network_link(network, source, PG_INT64_MAX) != LINKED)
		smcs_fail(FAILURE_INTERNAL, "a candidate answer lacks its connectivity");

	/* One edge proves a link of 1 with no flow. */
	if (network->used_count == 0)
		return;
	sweep = (Sweep){.network = network,
					.place = NEW_ARRAY(int32, count),
					.path = NEW_ARRAY(int64, count),
					.arcs_done = NEW_ZEROED(int32, count),
					.queue = NEW_ARRAY(int32, count)};
	for (int32 unit = 0; unit < network->k; unit++)
	{
		trace_path(&sweep, source, sink);
		push_on_path(&sweep, -1);
		sweep_path(&sweep, source, found);
		push_on_path(&sweep, 1);
	}
	smcs_free(sweep.place);
	smcs_free(sweep.path);
	smcs_free(sweep.arcs_done);
	smcs_free(sweep.queue);
}
