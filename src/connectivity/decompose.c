/*
 * decompose.c
 *		The hierarchy of k-edge-connected components, for all k at once.
 *
 * Levels go from the highest core number down, as in Chang and Wang (2022).  A k-edge-connected
 * component lies in the k-core and is a union of components of the level above and single nodes, so
 * each component is contracted as soon as it is found.  Level k adds shell k in the reverse of the
 * peeling order.  A node with k edges into one component joins it at once, which settles most of a
 * real graph.  The other edges stay pending, and kecc_label runs on the small graph that they form.
 * For a shell with most of the edges, as in a mesh, it runs on the graph itself, if that is loaded.
 *
 * After level k fewer than k edges are pending for each contracted node.  All others are read once,
 * backwards, so they can come from a file.
 */
#include "connectivity/decompose.h"

#include "connectivity/kecc.h"
#include "graph/int_list.h"
#include "graph/loop.h"
#include "graph/peeling.h"
#include "graph/union_find.h"

/* Entries of peeling.later are read from its spool this many at a time. */
#define LATER_WINDOW (8 * SPOOL_BUFFER_BYTES / (int32) sizeof(int32))

/* The least that a search of the whole graph takes. */
#define SEARCH_BYTES_PER_NODE 64

typedef struct Descent
{
	Peeling peeling;
	int64 later_left;  /* entries of peeling.later not read yet, from its start */
	int64 later_start; /* the first of them that is in memory, at peeling.later[0] */
	int64 later_room;
	int32 *sets; /* union-find: the components so far */

	/* Edges between different sets */
	Edge *pending;
	int64 pending_count;
	int64 pending_room;

	/* The pending edges' graph */
	int32 *local;   /* by root: its number there, or NO_NODE */
	IntList global; /* the reverse */

	IntList absorbed; /* nodes that ceased to be roots at this level */

	Hierarchy result;
	int32 parent_room;
	int32 connectivity_room;
	int32 *top; /* by root: its component of the last level that changed it */
} Descent;

static inline void
absorb(Descent *descent, int32 root, int32 into)
{
	descent->sets[root] = into;
	int_list_add(&descent->absorbed, root);
}

/* Brings the last unread entries into memory: `count` of them at least. */
static void
load_later(Descent *descent, int32 count)
{
	int64 entries = Min(descent->later_left, Max(count, LATER_WINDOW));

	RESERVE(descent->peeling.later, descent->later_room, entries);
	descent->later_start = descent->later_left - entries;
	spool_read(descent->peeling.spooled_later, descent->later_start * (int64) sizeof(int32),
			   descent->peeling.later, entries * (int64) sizeof(int32));
}

static void
add_shell(Descent *descent, int32 k)
{
	const Peeling *peeling = &descent->peeling;

	for (int32 position = peeling->shell_start[k + 1] - 1; position >= peeling->shell_start[k];
		 position--)
	{
		int32 root = sets_find(descent->sets, peeling->order[position]);
		int32 count = peeling->later_count[position];
		int32 kept = 0;
		bool same = true;
		int64 start;
		Edge *edges;

		smcs_check_interrupts();
		prefetch(&descent->sets[peeling->order[Max(position - PREFETCH_DISTANCE, 0)]]);
		if (descent->later_left - count < descent->later_start)
			load_later(descent, count);
		descent->later_left -= count;
		start = descent->later_left - descent->later_start;
		RESERVE_TIGHTLY(descent->pending, descent->pending_room, descent->pending_count + k);
		edges = descent->pending + descent->pending_count;
		for (int32 i = 0; i < count; i++)
		{
			prefetch(&descent->sets[peeling->later[Max(start + i - 2 * PREFETCH_DISTANCE, 0)]]);
			edges[kept] = (Edge){root, sets_find(descent->sets, peeling->later[start + i])};
			same &= edges[kept].v == edges[0].v;
			kept += edges[kept].v != root;
		}
		if (kept == k && same)
			absorb(descent, root, edges[0].v);
		else
			descent->pending_count += kept;
	}
}

static inline int32
local_number(Descent *descent, int32 root)
{
	if (descent->local[root] == NO_NODE)
	{
		descent->local[root] = descent->global.count;
		int_list_add(&descent->global, root);
	}
	return descent->local[root];
}

/* Contracts the k-edge-connected components of the pending edges, whose ends are roots. */
static void
contract_pending(Descent *descent, int32 k)
{
	Edge *edges = descent->pending;
	const int32 *global;
	int32 count;
	int64 kept = 0;
	int32 *label;
	Graph graph;

	descent->global.count = 0;
	for (int64 i = 0; i < descent->pending_count; i++)
	{
		check_interrupts_at(i);
		edges[i].u = local_number(descent, edges[i].u);
		edges[i].v = local_number(descent, edges[i].v);
	}
	global = descent->global.items;
	count = descent->global.count;
	graph = graph_from_edges(count, edges, descent->pending_count);
	label = NEW_ARRAY(int32, count);
	kecc_label(&graph, k, label);
	graph_free(&graph);

	for (int32 node = 0; node < count; node++)
	{
		check_interrupts_at(node);
		descent->local[global[node]] = NO_NODE;
		if (label[node] != node)
			absorb(descent, global[node], global[label[node]]);
	}
	for (int64 i = 0; i < descent->pending_count; i++)
	{
		int32 u = label[edges[i].u];
		int32 v = label[edges[i].v];

		check_interrupts_at(i);
		if (u != v)
			edges[kept++] = (Edge){global[u], global[v]};
	}
	descent->pending_count = kept;
	smcs_free(label);
}

static int64
shell_edges(const Peeling *peeling, int32 k)
{
	int64 count = 0;

	for (int32 position = peeling->shell_start[k]; position < peeling->shell_start[k + 1];
		 position++)
		count += peeling->later_count[position];
	return count;
}

/* The shell that has most of the edges, or 0.  Shell 1 needs no search. */
static int32
bulk_shell(const Peeling *peeling, int64 edge_count)
{
	for (int32 k = 2; k <= peeling->max_core; k++)
		if (shell_edges(peeling, k) > edge_count / 2)
			return k;
	return 0;
}

/* Contracts the k-edge-connected components of the whole graph, with no copy made of it. */
static void
contract_whole(Descent *descent, const Graph *graph, int32 k)
{
	int32 *label = descent->local;
	int64 kept = 0;

	kecc_label(graph, k, label);
	for (int32 node = 0; node < graph->node_count; node++)
	{
		int32 root = sets_find(descent->sets, node);
		int32 into = sets_find(descent->sets, label[node]);

		check_interrupts_at(node);
		label[node] = NO_NODE;
		if (root != into)
			absorb(descent, root, into);
	}
	for (int64 i = 0; i < descent->pending_count; i++)
	{
		Edge edge = {sets_find(descent->sets, descent->pending[i].u),
					 sets_find(descent->sets, descent->pending[i].v)};

		check_interrupts_at(i);
		if (edge.u != edge.v)
			descent->pending[kept++] = edge;
	}
	descent->pending_count = kept;
}

/* Makes what a root stood for before this level a child of a component. */
static inline void
adopt(Descent *descent, int32 component, int32 root)
{
	if (descent->result.deepest[root] == NO_COMPONENT)
		descent->result.deepest[root] = component;
	else
		descent->result.parent[descent->top[root]] = component;
}

/* Adds a component for each set that grew at this level. */
static void
record_level(Descent *descent, int32 k)
{
	Hierarchy *result = &descent->result;
	int32 first = result->component_count;

	for (int32 i = 0; i < descent->absorbed.count; i++)
	{
		int32 root = sets_find(descent->sets, descent->absorbed.items[i]);

		check_interrupts_at(i);
		if (result->deepest[root] == NO_COMPONENT || descent->top[root] < first)
		{
			int32 component = result->component_count++;

			RESERVE(result->parent, descent->parent_room, component + 1);
			RESERVE(result->connectivity, descent->connectivity_room, component + 1);
			result->parent[component] = NO_COMPONENT;
			result->connectivity[component] = k;
			adopt(descent, component, root);
			descent->top[root] = component;
		}
		adopt(descent, descent->top[root], descent->absorbed.items[i]);
	}
	descent->absorbed.count = 0;
}

static Descent
begin_descent(Peeling peeling, int32 node_count, int64 edge_count)
{
	Descent descent = {.peeling = peeling,
					   .later_left = edge_count,
					   .later_start = peeling.spooled_later != NULL ? edge_count : 0,
					   .sets = NEW_ARRAY(int32, node_count),
					   .local = NEW_ARRAY(int32, node_count),
					   .top = NEW_ARRAY(int32, node_count),
					   .result.deepest = NEW_ARRAY(int32, node_count)};

	for (int32 node = 0; node < node_count; node++)
	{
		check_interrupts_at(node);
		descent.sets[node] = node;
		descent.local[node] = NO_NODE;
		descent.result.deepest[node] = NO_COMPONENT;
	}
	return descent;
}

/* `whole` is the graph if the search is to run on that, and else NULL. */
static void
add_level(Descent *descent, int32 k, const Graph *whole)
{
	if (whole != NULL)
		contract_whole(descent, whole, k);
	add_shell(descent, k);
	if (whole == NULL && descent->pending_count >= k)
		contract_pending(descent, k);
	record_level(descent, k);
}

static Hierarchy
end_descent(Descent *descent)
{
	Hierarchy *result = &descent->result;

	peeling_free(&descent->peeling);
	smcs_free(descent->sets);
	smcs_free(descent->pending);
	smcs_free(descent->local);
	int_list_free(&descent->global);
	int_list_free(&descent->absorbed);
	smcs_free(descent->top);
	result->parent = smcs_resize(result->parent, result->component_count, sizeof(int32));
	result->connectivity =
		smcs_resize(result->connectivity, result->component_count, sizeof(int32));
	return *result;
}

/* Takes O(n + m) time besides kecc_label, which runs once for each level on what is pending. */
Hierarchy
decompose(const Graph *graph)
{
	int64 edge_count = graph->offsets[graph->node_count] / 2;
	Descent descent = begin_descent(peel_graph(graph), graph->node_count, edge_count);
	int32 bulk = bulk_shell(&descent.peeling, edge_count);

	for (int32 k = descent.peeling.max_core; k >= 1; k--)
		add_level(&descent, k, k == bulk ? graph : NULL);
	return end_descent(&descent);
}

/* What the largest shell needs, if all of it joins what is pending now. */
static void
advise(const SpooledGraph *graph, const Descent *descent, int64 shell_nodes, int64 shell_edges)
{
	int64 pending = descent->pending_count;

	spill_advise(graph->spill,
				 build_memory_advice(graph->node_count, graph->edge_count,
									 shell_nodes + Min(descent->global.count, 2 * pending),
									 shell_edges + pending));
}

/* Frees the loaded graph, but keeps its lists if a copy and much else would fit beside them. */
static void
keep_if_roomy(SpooledGraph *graph, Graph *whole)
{
	int64 bytes = 2 * graph->edge_count * (int64) sizeof(int32);

	if (whole->neighbors != NULL &&
		smcs_memory_left(smcs_arena()) >
			2 * bytes + (int64) graph->node_count * SEARCH_BYTES_PER_NODE)
	{
		graph->whole_lists = spool_of_block(graph->spill, whole->neighbors, bytes);
		whole->neighbors = NULL;
	}
	graph_free(whole);
}

Hierarchy
decompose_spooled(SpooledGraph *graph)
{
	Descent descent = {0};
	int64 most_nodes = 0;
	int64 most_edges = 0;
	Peeling peeling;
	Graph whole;
	int32 bulk;

	advise(graph, &descent, 0, 0);
	peeling = peel_spooled_graph(graph, &whole);
	for (int32 k = 2; k <= peeling.max_core; k++)
	{
		most_nodes = Max(most_nodes, peeling.shell_start[k + 1] - peeling.shell_start[k]);
		most_edges = Max(most_edges, shell_edges(&peeling, k));
	}
	advise(graph, &descent, most_nodes, most_edges);

	/* With no room for that search, the shell may still do without one. */
	bulk = whole.offsets != NULL &&
				   spill_room(graph->spill) >= (int64) graph->node_count * SEARCH_BYTES_PER_NODE
			   ? bulk_shell(&peeling, graph->edge_count)
			   : 0;
	if (bulk == 0)
		keep_if_roomy(graph, &whole);
	descent = begin_descent(peeling, graph->node_count, graph->edge_count);
	for (int32 k = peeling.max_core; k >= 1; k--)
	{
		advise(graph, &descent, most_nodes, most_edges);
		add_level(&descent, k, k == bulk ? &whole : NULL);
		if (k == bulk)
			keep_if_roomy(graph, &whole);
	}
	return end_descent(&descent);
}

void
hierarchy_free(Hierarchy *hierarchy)
{
	smcs_free(hierarchy->parent);
	smcs_free(hierarchy->connectivity);
	smcs_free(hierarchy->deepest);
	*hierarchy = (Hierarchy){0};
}
