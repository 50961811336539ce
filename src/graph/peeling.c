/*
 * peeling.c
 *		A graph's cores, as the order in which repeatedly removing a lightest node takes it apart.
 *
 * Each shell begins with a sweep over the nodes that are left, in place of a bucket queue.  A node
 * is swept no more often than it has edges, and an edge costs one decrement and no branch.
 *
 * A graph that doesn't fit is peeled in rounds, each with the lists of the lightest nodes left.  A
 * node that becomes light while its list is not in memory is put off to the next round, by when k
 * may have risen.  To stop at the first such node would take thousands of rounds, and a shell need
 * not be exact: it is enough that k never falls and that no node has more than k later neighbours.
 * Then the first node of a k-edge-connected subgraph, and so all of it, is in shell k or higher.
 */
#include "graph/peeling.h"

#include "graph/loop.h"

/* A round goes on until it has removed or put off 1 in this many of the entries that it loaded, */
#define LEAST_PROGRESS 4

/* and until it has put off 1 entry for this many that the last shell removed. */
#define MOST_PUT_OFF 32

/* This many entries of `later` go to its spool together. */
#define LATER_BUFFER (SPOOL_BUFFER_BYTES / (int64) sizeof(int32))

typedef struct Peeler
{
	Graph graph; /* a list that is not in memory is empty */
	Peeling result;
	int32 shell_room;
	int32 *degree;    /* among the nodes that are left; at most 0 for one that is removed */
	int32 *survivors; /* a superset of the nodes that are left, but for those put off */
	int32 survivor_count;
	int32 removed; /* positions filled */
	int32 queued;  /* those, and the nodes that wait behind them */
	int64 later_size;
	int64 later_room;

	/* List entries, in this round */
	int64 entries_removed;
	int64 entries_put_off;
} Peeler;

/* Queues the nodes with a degree from `least` to k. */
static void
sweep(Peeler *peeler, int32 least, int32 k)
{
	int32 queued = peeler->removed;
	int32 kept = 0;

	for (int32 i = 0, count = peeler->survivor_count; i < count; i++)
	{
		int32 node = peeler->survivors[i];
		int32 degree = peeler->degree[node];

		check_interrupts_at(i);
		peeler->result.order[queued] = node;
		queued += (degree >= least) & (degree <= k);
		peeler->survivors[kept] = node;
		kept += degree > k;
	}
	peeler->queued = queued;
	peeler->survivor_count = kept;
}

static void
flush_later(Peeler *peeler)
{
	spool_append(peeler->result.spooled_later, peeler->result.later,
				 peeler->later_size * (int64) sizeof(int32));
	peeler->later_size = 0;
}

static void
remove_queued(Peeler *peeler, int32 k)
{
	const Graph *graph = &peeler->graph;
	int32 *degree = peeler->degree;
	int32 *order = peeler->result.order;
	int32 queued = peeler->queued;

	for (int32 next = peeler->removed; next < queued; next++)
	{
		int32 node = order[next];
		NodeList list = graph_neighbors(graph, node);
		int32 count = 0;
		int32 *later;

		smcs_check_interrupts();
		prefetch_neighbors(graph, order + next, queued - next, degree, sizeof(int32));
		if (list.count < degree[node])
		{
			peeler->entries_put_off += degree[node];
			continue;
		}
		if (peeler->later_size + degree[node] >= peeler->later_room)
			flush_later(peeler);
		later = peeler->result.later + peeler->later_size;
		degree[node] = 0;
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
		order[peeler->removed] = node;
		peeler->result.later_count[peeler->removed++] = count;
		peeler->later_size += count;
		peeler->entries_removed += list.count;
	}
}

/* Goes on from the shell in hand, with the nodes that have `least` edges or more. */
static void
peel_round(Peeler *peeler, int32 least)
{
	int32 node_count = peeler->graph.node_count;
	int64 loaded = peeler->graph.offsets[node_count];
	Peeling *result = &peeler->result;

	peeler->survivor_count = node_count;
	for (int32 node = 0; node < node_count; node++)
		peeler->survivors[node] = node;
	peeler->entries_removed = peeler->entries_put_off = 0;
	for (;; least = ++result->max_core)
	{
		int32 k = result->max_core;
		int64 before = peeler->entries_removed;

		if (result->spooled_later != NULL)
			RESERVE(result->later, peeler->later_room, LATER_BUFFER + k);
		sweep(peeler, least, k);
		remove_queued(peeler, k);
		RESERVE(result->shell_start, peeler->shell_room, k + 2);
		result->shell_start[k + 1] = peeler->removed;
		if (peeler->removed == node_count || peeler->survivor_count == 0 ||
			(peeler->entries_put_off > (peeler->entries_removed - before) / MOST_PUT_OFF &&
			 peeler->entries_put_off + peeler->entries_removed >= loaded / LEAST_PROGRESS))
			return;
	}
}

/* The loops write one entry past those that they keep. */
static Peeler
begin_peeling(int32 node_count)
{
	Peeler peeler = {.shell_room = 2};

	peeler.result.shell_start = NEW_ZEROED(int32, peeler.shell_room);
	peeler.result.order = NEW_ARRAY(int32, node_count + 1);
	peeler.result.later_count = NEW_ARRAY(int32, node_count);
	peeler.degree = NEW_ARRAY(int32, node_count);
	peeler.survivors = NEW_ARRAY(int32, node_count);
	return peeler;
}

static Peeling
end_peeling(Peeler *peeler)
{
	smcs_free(peeler->degree);
	smcs_free(peeler->survivors);
	return peeler->result;
}

Peeling
peel_graph(const Graph *graph)
{
	Peeler peeler = begin_peeling(graph->node_count);

	peeler.graph = *graph;
	peeler.later_room = graph->offsets[graph->node_count] / 2 + 1;
	peeler.result.later = NEW_ARRAY(int32, peeler.later_room);
	for (int32 node = 0; node < graph->node_count; node++)
	{
		check_interrupts_at(node);
		peeler.degree[node] = graph_neighbors(graph, node).count;
	}
	peel_round(&peeler, 0);
	return end_peeling(&peeler);
}

/* The highest degree such that the lists of all lower ones fit.  Takes those from `room`. */
static int32
heaviest_to_load(const Peeler *peeler, int64 *room)
{
	int32 *nodes_with = peeler->survivors; /* by degree, and free between rounds */
	int32 count = peeler->graph.node_count;
	int32 degree = 1;

	memset(nodes_with, 0, count * sizeof(int32));
	for (int32 node = 0; node < count; node++)
	{
		check_interrupts_at(node);
		nodes_with[Max(peeler->degree[node], 0)]++;
	}
	for (; degree < count && (int64) degree * nodes_with[degree] <= *room; degree++)
		*room -= (int64) degree * nodes_with[degree];
	return degree;
}

/* Loads the lists of the lightest nodes that are left, as many as fit, and counts their entries. */
static int64
load_lightest(Peeler *peeler, const SpooledGraph *source)
{
	int32 count = source->node_count;
	int64 room = Max(spill_room(source->spill) / (int64) sizeof(int32), count);
	int32 heaviest = heaviest_to_load(peeler, &room);
	int64 *cursors = peeler->graph.offsets + 1;
	int64 entries = 0;

	for (int32 node = 0; node < count; node++)
	{
		int32 degree = peeler->degree[node];

		check_interrupts_at(node);
		cursors[node] = degree > 0 ? CURSOR_SKIP : CURSOR_GONE;
		if (degree <= 0 || degree > heaviest || (degree == heaviest && degree > room))
			continue;
		room -= degree == heaviest ? degree : 0;
		cursors[node] = entries;
		entries += degree;
	}
	peeler->graph.neighbors = NEW_ARRAY(int32, entries);
	if (entries > 0)
		spooled_graph_load(source, cursors, peeler->graph.neighbors);
	for (int32 node = 0; node < count; node++)
		cursors[node] = Max(cursors[node], cursors[node - 1]);
	return entries;
}

Peeling
peel_spooled_graph(const SpooledGraph *graph, Graph *whole)
{
	int32 count = graph->node_count;
	Peeler peeler = begin_peeling(count);
	int64 edges_left = graph->edge_count;

	*whole = (Graph){0};
	peeler.graph = (Graph){count, NEW_ARRAY(int64, (size_t) count + 1)};
	peeler.graph.offsets[0] = 0;
	peeler.result.spooled_later = spool_create(graph->spill);
	spool_read(graph->degrees, 0, peeler.degree, count * (int64) sizeof(int32));
	while (edges_left > 0)
	{
		bool is_whole = load_lightest(&peeler, graph) == 2 * graph->edge_count;

		spool_expect(peeler.result.spooled_later, graph->edge_count * (int64) sizeof(int32));
		peel_round(&peeler, 1);
		flush_later(&peeler);
		edges_left =
			graph->edge_count - spool_size(peeler.result.spooled_later) / (int64) sizeof(int32);
		if (is_whole)
			*whole = peeler.graph;
		else
			smcs_free(peeler.graph.neighbors);
	}
	if (whole->offsets == NULL)
		smcs_free(peeler.graph.offsets);
	smcs_free(peeler.result.later);
	peeler.result.later = NULL;
	return end_peeling(&peeler);
}

void
peeling_free(Peeling *peeling)
{
	smcs_free(peeling->shell_start);
	smcs_free(peeling->order);
	smcs_free(peeling->later_count);
	smcs_free(peeling->later);
	if (peeling->spooled_later != NULL)
		spool_free(peeling->spooled_later);
	*peeling = (Peeling){0};
}
