/*
 * decompose.c
 *		The hierarchy of k-edge-connected components, for all k at once.
 *
 * Levels go from the highest core number down, as in Chang and Wang (2022).  A k-edge-connected
 * component lies in the k-core and is a union of components of the level above and single nodes, so
 * each component is contracted as soon as it is found.  Level k adds shell k in the reverse of the
 * peeling order.  A node with k edges into one component joins it at once, which settles most of a
 * real graph.  The other edges stay pending, and kecc_label runs on the small graph that they form.
 * For a shell with most of the edges, as in a mesh, it runs on the graph itself.
 *
 * After level k fewer than k edges are pending for each contracted node.
 */
#include "connectivity/decompose.h"

#include "connectivity/kecc.h"
#include "graph/loop.h"
#include "graph/peeling.h"
#include "graph/union_find.h"

typedef struct Descent
{
	Peeling peeling;
	int64 later_left; /* entries of peeling.later not read yet, from its start */
	int32 *sets;      /* union-find: the components so far */

	/* Edges between different sets */
	Edge *pending;
	int64 pending_count;
	int64 pending_room;

	/* The pending edges' graph */
	int32 *local;  /* by root: its number there, or NO_NODE */
	int32 *global; /* the reverse */

	int32 *absorbed; /* nodes that ceased to be roots at this level */
	int32 absorbed_count;

	Hierarchy result;
	int32 *top; /* by root: its component of the last level that changed it */
} Descent;

static inline void
absorb(Descent *descent, int32 root, int32 into)
{
	descent->sets[root] = into;
	descent->absorbed[descent->absorbed_count++] = root;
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
		int64 start = descent->later_left - count;
		int32 kept = 0;
		bool same = true;
		Edge *edges;

		smcs_check_interrupts();
		prefetch(&descent->sets[peeling->order[Max(position - PREFETCH_DISTANCE, 0)]]);
		RESERVE(descent->pending, descent->pending_room, descent->pending_count + k);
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
		descent->later_left = start;
	}
}

static inline int32
local_number(Descent *descent, int32 root, int32 *count)
{
	if (descent->local[root] == NO_NODE)
	{
		descent->global[*count] = root;
		descent->local[root] = (*count)++;
	}
	return descent->local[root];
}

/* Contracts the k-edge-connected components of the pending edges, whose ends are roots. */
static void
contract_pending(Descent *descent, int32 k)
{
	Edge *edges = descent->pending;
	const int32 *global = descent->global;
	int32 count = 0;
	int64 kept = 0;
	int32 *label;
	Graph graph;

	for (int64 i = 0; i < descent->pending_count; i++)
	{
		check_interrupts_at(i);
		edges[i].u = local_number(descent, edges[i].u, &count);
		edges[i].v = local_number(descent, edges[i].v, &count);
	}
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

/* Contracts the k-edge-connected components of the whole graph, with no copy made of it. */
static void
contract_whole(Descent *descent, const Graph *graph, int32 k)
{
	int32 *label = descent->global;
	int64 kept = 0;

	kecc_label(graph, k, label);
	for (int32 node = 0; node < graph->node_count; node++)
	{
		int32 root = sets_find(descent->sets, node);
		int32 into = sets_find(descent->sets, label[node]);

		check_interrupts_at(node);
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

	for (int32 i = 0; i < descent->absorbed_count; i++)
	{
		int32 root = sets_find(descent->sets, descent->absorbed[i]);

		check_interrupts_at(i);
		if (result->deepest[root] == NO_COMPONENT || descent->top[root] < first)
		{
			int32 component = result->component_count++;

			result->parent[component] = NO_COMPONENT;
			result->connectivity[component] = k;
			adopt(descent, component, root);
			descent->top[root] = component;
		}
		adopt(descent, descent->top[root], descent->absorbed[i]);
	}
	descent->absorbed_count = 0;
}

/* Takes O(n + m) time besides kecc_label, which runs once for each level on what is pending. */
Hierarchy
decompose(const Graph *graph)
{
	int32 count = graph->node_count;
	Descent descent = {.peeling = peel_graph(graph), .later_left = graph->offsets[count] / 2};
	Hierarchy *result = &descent.result;

	/* Each component joins two sets or more, so there are fewer components than nodes. */
	*result =
		(Hierarchy){0, NEW_ARRAY(int32, count), NEW_ARRAY(int32, count), NEW_ARRAY(int32, count)};
	descent.sets = NEW_ARRAY(int32, count);
	descent.local = NEW_ARRAY(int32, count);
	descent.global = NEW_ARRAY(int32, count);
	descent.absorbed = NEW_ARRAY(int32, count);
	descent.top = NEW_ARRAY(int32, count);
	for (int32 node = 0; node < count; node++)
	{
		check_interrupts_at(node);
		descent.sets[node] = node;
		descent.local[node] = NO_NODE;
		result->deepest[node] = NO_COMPONENT;
	}

	for (int32 k = descent.peeling.max_core; k >= 1; k--)
	{
		bool is_bulk = shell_edges(&descent.peeling, k) > graph->offsets[count] / 4;

		if (is_bulk)
			contract_whole(&descent, graph, k);
		add_shell(&descent, k);
		if (!is_bulk && descent.pending_count >= k)
			contract_pending(&descent, k);
		record_level(&descent, k);
	}

	peeling_free(&descent.peeling);
	smcs_free(descent.sets);
	smcs_free(descent.pending);
	smcs_free(descent.local);
	smcs_free(descent.global);
	smcs_free(descent.absorbed);
	smcs_free(descent.top);
	result->parent = smcs_resize(result->parent, result->component_count, sizeof(int32));
	result->connectivity =
		smcs_resize(result->connectivity, result->component_count, sizeof(int32));
	return *result;
}

void
hierarchy_free(Hierarchy *hierarchy)
{
	smcs_free(hierarchy->parent);
	smcs_free(hierarchy->connectivity);
	smcs_free(hierarchy->deepest);
	*hierarchy = (Hierarchy){0};
}
