/*
 * cascade.c
 *		Removes nodes from a graph, with all that then fall below degree k, and can take that back.
 *
 * Between calls every present node has degree at least k, and every present neighbour of a needed
 * node of degree k is needed too.  So a removal that can't succeed soon meets a needed node.
 */
#include "search/cascade.h"

Cascade
cascade_create(const Graph *graph, int32 k)
{
	int32 count = graph->node_count;
	NodeSet weak = {0};
	Cascade cascade = {.graph = graph,
					   .k = k,
					   .present = NEW_ARRAY(bool, count),
					   .needed = NEW_ZEROED(bool, count),
					   .degree = NEW_ARRAY(int32, count),
					   .removed = NEW_ARRAY(int32, count),
					   .proven = NEW_ARRAY(int32, count),
					   .tightened = NEW_ARRAY(int32, count)};

	for (int32 node = 0; node < count; node++)
	{
		cascade.present[node] = true;
		cascade.degree[node] = graph_neighbors(graph, node).count;
		if (cascade.degree[node] < k)
			set_append(&weak, node);
	}
	cascade_remove(&cascade, set_list(&weak));
	set_free(&weak);
	return cascade;
}

void
cascade_free(Cascade *cascade)
{
	smcs_free(cascade->present);
	smcs_free(cascade->needed);
	smcs_free(cascade->degree);
	smcs_free(cascade->removed);
	smcs_free(cascade->proven);
	smcs_free(cascade->tightened);
}

static inline NodeList
read_list(Cascade *cascade, int32 node)
{
	NodeList list = graph_neighbors(cascade->graph, node);

	smcs_check_interrupts();
	cascade->work += list.count;
	return list;
}

static void
prove(Cascade *cascade, NodeList nodes)
{
	for (int32 i = 0; i < nodes.count; i++)
		if (cascade_is_open(cascade, nodes.nodes[i]))
		{
			cascade->needed[nodes.nodes[i]] = true;
			cascade->proven[cascade->proven_count++] = nodes.nodes[i];
		}
}

static void
need_all(Cascade *cascade, NodeList nodes)
{
	int32 next = cascade->proven_count;

	prove(cascade, nodes);
	for (; next < cascade->proven_count; next++)
		if (cascade->degree[cascade->proven[next]] == cascade->k)
			prove(cascade, read_list(cascade, cascade->proven[next]));
}

void
cascade_need(Cascade *cascade, int32 node)
{
	need_all(cascade, (NodeList){&node, 1});
}

static inline void
take_out(Cascade *cascade, int32 node)
{
	cascade->present[node] = false;
	cascade->removed[cascade->removed_count++] = node;
}

bool
cascade_remove(Cascade *cascade, NodeList nodes)
{
	CascadeMark mark = cascade_mark(cascade);
	int32 next = mark.removed_count;
	int32 tightened = 0;
	int32 k = cascade->k;
	bool blocked = false;

	for (int32 i = 0; i < nodes.count; i++)
		take_out(cascade, nodes.nodes[i]);
	while (!blocked && next < cascade->removed_count)
	{
		NodeList list = read_list(cascade, cascade->removed[next++]);

		for (int32 i = 0; i < list.count; i++)
		{
			int32 node = list.nodes[i];
			int32 degree = --cascade->degree[node];

			if (degree > k || !cascade->present[node])
				continue;
			if (!cascade->needed[node])
			{
				if (degree < k)
					take_out(cascade, node);
			}
			else if (degree == k)
				cascade->tightened[tightened++] = node;
			else
				blocked = true;
		}
	}
	if (blocked)
	{
		/* These have not lowered their neighbours' degrees yet. */
		while (cascade->removed_count > next)
			cascade->present[cascade->removed[--cascade->removed_count]] = true;
		cascade_undo(cascade, mark);
		return false;
	}
	while (tightened > 0)
		need_all(cascade, read_list(cascade, cascade->tightened[--tightened]));
	return true;
}

bool
cascade_settle(Cascade *cascade, int32 node)
{
	if (!cascade_is_open(cascade, node))
		return false;
	if (cascade_remove(cascade, (NodeList){&node, 1}))
		return true;
	cascade_need(cascade, node);
	return false;
}

void
cascade_undo(Cascade *cascade, CascadeMark mark)
{
	while (cascade->proven_count > mark.proven_count)
		cascade->needed[cascade->proven[--cascade->proven_count]] = false;
	while (cascade->removed_count > mark.removed_count)
	{
		int32 node = cascade->removed[--cascade->removed_count];
		NodeList list = read_list(cascade, node);

		cascade->present[node] = true;
		for (int32 i = 0; i < list.count; i++)
			cascade->degree[list.nodes[i]]++;
	}
}
