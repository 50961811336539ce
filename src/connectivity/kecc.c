/*
 * kecc.c
 *		The maximal k-edge-connected subgraphs, by maximum-adjacency contraction.
 *
 * A pass contracts nodes that no cut below k parts and drops groups of degree below k.  The edges
 * between groups are deleted, and passes repeat until one deletes nothing.
 */
#include "connectivity/kecc.h"

#include "graph/union_find.h"

typedef struct Pass
{
	int32 k;
	int32 *label;
	int32 *weight;
	int32 *stack;
	int32 *head;
	int32 *next;
	int32 *entry;
} Pass;

/* Drops light groups, and joins those that a maximum-adjacency order shows to be inseparable. */
static void
scan(Pass *pass, const Graph *graph)
{
	int32 *weight = pass->weight;
	int32 count = 0;
	int32 entries = 0;

	for (int32 u = 0; u < graph->node_count; u++)
		if ((weight[u] = graph_neighbors(graph, u).count) < pass->k)
			pass->stack[count++] = u;
	while (count > 0)
	{
		NodeList list = graph_neighbors(graph, pass->stack[--count]);

		for (int32 i = 0; i < list.count; i++)
			if (weight[list.nodes[i]]-- == pass->k)
				pass->stack[count++] = list.nodes[i];
	}
	for (int32 u = 0; u < graph->node_count; u++)
		weight[u] = weight[u] < pass->k ? -1 : 0;
	for (int32 start = 0; start < graph->node_count; start++)
	{
		int32 top = 0;

		for (int32 u = start; weight[u] >= 0;)
		{
			NodeList list = graph_neighbors(graph, u);

			smcs_check_interrupts();
			weight[u] = -1;
			for (int32 i = 0; i < list.count; i++)
			{
				int32 v = list.nodes[i];

				if (weight[v] < 0)
					continue;
				if (weight[v] < pass->k)
				{
					top = Max(top, weight[v] + 1);
					pass->entry[++entries] = v;
					pass->next[entries] = pass->head[++weight[v]];
					pass->head[weight[v]] = entries;
				}
				if (weight[v] == pass->k)
					sets_join(pass->label, u, v);
			}
			while (top > 0 && weight[u] < 0)
			{
				if (pass->head[top] == 0)
					top--;
				else
				{
					u = pass->entry[pass->head[top]];
					pass->head[top] = pass->next[pass->head[top]];
				}
			}
		}
	}
}

void
kecc_label(const Graph *graph, int32 k, int32 *label)
{
	int32 n = graph->node_count;
	int64 room = graph->offsets[n] / 2 + 1;
	Edge *edges = NEW_ARRAY(Edge, room);
	Edge *between = NEW_ARRAY(Edge, room);
	int64 count = 0;
	int64 before = -1;
	Pass pass = {k,
				 label,
				 NEW_ARRAY(int32, n),
				 NEW_ARRAY(int32, n),
				 NEW_ZEROED(int32, Min(k, room) + 1),
				 NEW_ARRAY(int32, room),
				 NEW_ARRAY(int32, room)};

	for (int32 u = 0; u < n; u++)
		for (int64 i = graph->offsets[u]; i < graph->offsets[u + 1]; i++)
			if (u < graph->neighbors[i])
				edges[count++] = (Edge){u, graph->neighbors[i]};
	while (count != before)
	{
		int64 left = count;

		before = count;
		memcpy(between, edges, count * sizeof(Edge));
		sets_reset(label, n);
		while (left > 0)
		{
			Graph round = graph_from_edges(n, between, left);
			int64 kept = 0;
			int32 joined = 0;

			scan(&pass, &round);
			graph_free(&round);
			for (int64 i = 0; i < left; i++)
			{
				Edge edge = {sets_find(label, between[i].u), sets_find(label, between[i].v)};

				joined |= edge.u != between[i].u || edge.v != between[i].v;
				if (edge.u != edge.v)
					between[kept++] = edge;
			}
			left = joined ? kept : 0;
		}
		count = 0;
		for (int64 i = 0; i < before; i++)
			if (sets_find(label, edges[i].u) == sets_find(label, edges[i].v))
				edges[count++] = edges[i];
	}
	for (int32 u = 0; u < n; u++)
		label[u] = sets_find(label, u);
	smcs_free(edges);
	smcs_free(between);
	smcs_free(pass.weight);
	smcs_free(pass.stack);
	smcs_free(pass.head);
	smcs_free(pass.next);
	smcs_free(pass.entry);
}
