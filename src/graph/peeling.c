/*
 * peeling.c
 *		A graph's cores, as the order in which repeatedly removing a lightest node takes it apart.
 *
 * Each shell begins with a sweep over the nodes that are left, in place of a bucket queue.  A node
 * is swept no more often than it has edges, and an edge costs one decrement and no branch.
 */
#include "graph/peeling.h"

#include "graph/loop.h"

typedef struct Peeler
{
	const Graph *graph;
	Peeling result;
	int32 *degree;    /* among the nodes that are left; at most 0 for one that is removed */
	int32 *survivors; /* a superset of the nodes that are left */
	int32 survivor_count;
	int32 queued; /* positions filled */
	int64 later_size;
} Peeler;

/* Queues the nodes of degree k.  Any below that were removed with an earlier shell. */
static void
sweep(Peeler *peeler, int32 k)
{
	int32 queued = peeler->queued;
	int32 kept = 0;

	for (int32 i = 0, count = peeler->survivor_count; i < count; i++)
	{
		int32 node = peeler->survivors[i];
		int32 degree = peeler->degree[node];

		check_interrupts_at(i);
		peeler->result.order[queued] = node;
		queued += degree == k;
		peeler->survivors[kept] = node;
		kept += degree > k;
	}
	peeler->queued = queued;
	peeler->survivor_count = kept;
}

static void
remove_shell(Peeler *peeler, int32 k)
{
	const Graph *graph = peeler->graph;
	int32 *degree = peeler->degree;
	int32 *order = peeler->result.order;
	int32 *later = peeler->result.later + peeler->later_size;
	int32 queued = peeler->queued;

	for (int32 position = peeler->result.shell_start[k]; position < queued; position++)
	{
		NodeList list = graph_neighbors(graph, order[position]);
		int32 count = 0;

		smcs_check_interrupts();
		prefetch_neighbors(graph, order + position, queued - position, degree, sizeof(int32));
		degree[order[position]] = 0;
		for (int32 i = 0; i < list.count; i++)
		{
			int32 neighbor = list.nodes[i];
			int32 before = degree[neighbor]--;

			prefetch(&degree[list.nodes[Min(i + PREFETCH_DISTANCE, list.count - 1)]]);
			later[count] = neighbor;
			count += before > 0;
			order[queued] = neighbor;
			queued += before == k + 1;
		}
		peeler->result.later_count[position] = count;
		later += count;
	}
	peeler->later_size = later - peeler->result.later;
	peeler->queued = queued;
}

Peeling
peel_graph(const Graph *graph)
{
	int32 count = graph->node_count;
	Peeler peeler = {.graph = graph, .survivor_count = count};
	Peeling *result = &peeler.result;
	int32 shell_room = 0;

	/* The loops write one entry past those that they keep. */
	result->order = NEW_ARRAY(int32, count + 1);
	result->later = NEW_ARRAY(int32, graph->offsets[count] / 2 + 1);
	result->later_count = NEW_ARRAY(int32, count);
	peeler.degree = NEW_ARRAY(int32, count);
	peeler.survivors = NEW_ARRAY(int32, count);
	for (int32 node = 0; node < count; node++)
	{
		check_interrupts_at(node);
		peeler.degree[node] = graph_neighbors(graph, node).count;
		peeler.survivors[node] = node;
	}
	for (int32 k = 0; k == 0 || peeler.queued < count; k++)
	{
		RESERVE(result->shell_start, shell_room, k + 2);
		result->shell_start[k] = peeler.queued;
		result->max_core = k;
		sweep(&peeler, k);
		remove_shell(&peeler, k);
	}
	result->shell_start[result->max_core + 1] = count;
	smcs_free(peeler.degree);
	smcs_free(peeler.survivors);
	return *result;
}

void
peeling_free(Peeling *peeling)
{
	smcs_free(peeling->shell_start);
	smcs_free(peeling->order);
	smcs_free(peeling->later_count);
	smcs_free(peeling->later);
	*peeling = (Peeling){0};
}
