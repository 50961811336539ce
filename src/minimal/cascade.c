/*
 * cascade.c
 *		Removes nodes, with all that then have fewer than k edges, and can take that back.
 *
 * Between calls every present node has degree at least k, and every present neighbour of a needed
 * node of degree k is needed too.  So a removal that can't succeed soon meets a needed node.
 *
 * Clusters may be watched like nodes.  An answer lies on one side of any cut of fewer than k edges,
 * so a cluster with fewer edges to the rest goes whole, unless it has a needed node.  That is sound
 * for any partition, and where the graph is made of dense groups it sees nearly every small cut.
 */
#include "minimal/cascade.h"

#include "minimal/cluster.h"

/* What finding clusters costs for each end of an edge, in steps. */
#define CLUSTER_WORK 8

/* A graph is made of its clusters if fewer than 1 in this many edges run between them. */
#define OUTWARD_SHARE 5

static inline NodeList
read_list(Cascade *cascade, int32 node)
{
	NodeList list = graph_neighbors(cascade->graph, node);

	smcs_check_interrupts();
	cascade->work += list.count;
	return list;
}

static inline void
set_needed(Cascade *cascade, int32 node, bool needed)
{
	cascade->needed[node] = needed;
	if (cascade->clusters != NULL)
		cascade->clusters[cascade->cluster_of[node]].needed += needed ? 1 : -1;
}

static void
prove(Cascade *cascade, NodeList nodes)
{
	for (int32 i = 0; i < nodes.count; i++)
		if (cascade_is_open(cascade, nodes.nodes[i]))
		{
			set_needed(cascade, nodes.nodes[i], true);
			cascade->proven[cascade->proven_count++] = nodes.nodes[i];
		}
}

/* Proves what follows from the degrees of the proven nodes from `next` on. */
static void
propagate_need(Cascade *cascade, int32 next)
{
	for (; next < cascade->proven_count; next++)
		if (cascade->degree[cascade->proven[next]] == cascade->k)
			prove(cascade, read_list(cascade, cascade->proven[next]));
}

void
cascade_need(Cascade *cascade, int32 node)
{
	int32 next = cascade->proven_count;

	prove(cascade, (NodeList){&node, 1});
	propagate_need(cascade, next);
}

static inline void
take_out(Cascade *cascade, int32 node)
{
	cascade->present[node] = false;
	cascade->removed[cascade->removed_count++] = node;
}

/* Deals with a cluster that has fewer than k edges out.  False if it parts needed nodes. */
static bool
cut_off(Cascade *cascade, const Cluster *cluster)
{
	if (cluster->needed > 0)
		return cluster->needed == cascade->proven_count;
	for (int32 node = cluster->first; node != NO_NODE; node = cascade->next_in_cluster[node])
	{
		cascade->work++;
		if (cascade->present[node])
			take_out(cascade, node);
	}
	return true;
}

/* Counts a node's edges into or out of the clusters' totals.  False if needed nodes are parted. */
static bool
count_outward(Cascade *cascade, int32 node, bool counted)
{
	NodeList list = read_list(cascade, node);
	int32 own = cascade->cluster_of[node];
	bool whole = true;

	cascade->counted[node] = counted;
	for (int32 i = 0; i < list.count; i++)
	{
		int32 ends[] = {own, cascade->cluster_of[list.nodes[i]]};

		if (ends[1] == own || !cascade->counted[list.nodes[i]])
			continue;
		cascade->is_border[node] = cascade->is_border[list.nodes[i]] = true;
		for (size_t end = 0; end < lengthof(ends); end++)
		{
			Cluster *cluster = &cascade->clusters[ends[end]];

			if (counted)
				cluster->outward++;
			else if (cluster->outward-- == cascade->k)
				whole &= cut_off(cascade, cluster);
		}
	}
	return whole;
}

/* Follows up the nodes taken out since the mark.  If a needed one would go, undoes it all. */
static bool
follow_up(Cascade *cascade, CascadeMark mark)
{
	int32 next = mark.removed_count;
	int32 tightened = 0;
	int32 k = cascade->k;
	bool blocked = false;

	while (!blocked && next < cascade->removed_count)
	{
		NodeList list = read_list(cascade, cascade->removed[next]);

		blocked = cascade->clusters && !count_outward(cascade, cascade->removed[next], false);
		next++;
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
		prove(cascade, read_list(cascade, cascade->tightened[--tightened]));
	propagate_need(cascade, mark.proven_count);
	return true;
}

/* Removes present nodes that aren't needed.  If a needed one would follow, does nothing: false. */
static bool
remove_nodes(Cascade *cascade, NodeList nodes)
{
	CascadeMark mark = cascade_mark(cascade);

	for (int32 i = 0; i < nodes.count; i++)
		take_out(cascade, nodes.nodes[i]);
	return follow_up(cascade, mark);
}

/* Takes out every present node that is not in `side`. */
static void
take_out_rest(Cascade *cascade, NodeList side)
{
	for (int32 i = 0; i < side.count; i++)
		cascade->present[side.nodes[i]] = false;
	for (int32 node = 0; node < cascade->graph->node_count; node++)
		if (cascade->present[node])
			take_out(cascade, node);
	for (int32 i = 0; i < side.count; i++)
		cascade->present[side.nodes[i]] = true;
	cascade->work += cascade->graph->node_count;
}

bool
cascade_shed(Cascade *cascade, NodeList side)
{
	CascadeMark mark = cascade_mark(cascade);
	int32 needed = 0;

	for (int32 i = 0; i < side.count; i++)
		needed += cascade->needed[side.nodes[i]];
	if (needed == 0)
		return remove_nodes(cascade, side);
	if (needed < cascade->proven_count)
		return false;
	take_out_rest(cascade, side);
	return follow_up(cascade, mark);
}

bool
cascade_settle(Cascade *cascade, int32 node)
{
	if (!cascade_is_open(cascade, node))
		return false;
	if (remove_nodes(cascade, (NodeList){&node, 1}))
		return true;
	cascade_need(cascade, node);
	return false;
}

void
cascade_undo(Cascade *cascade, CascadeMark mark)
{
	while (cascade->proven_count > mark.proven_count)
		set_needed(cascade, cascade->proven[--cascade->proven_count], false);
	while (cascade->removed_count > mark.removed_count)
	{
		int32 node = cascade->removed[--cascade->removed_count];
		NodeList list = read_list(cascade, node);

		cascade->present[node] = true;
		for (int32 i = 0; i < list.count; i++)
			cascade->degree[list.nodes[i]]++;
		if (cascade->clusters != NULL)
			count_outward(cascade, node, true);
	}
}

void
cascade_list_present(const Cascade *cascade, NodeList names, IntList *present)
{
	present->count = 0;
	for (int32 node = 0; node < names.count; node++)
		if (cascade->present[node])
			int_list_add(present, names.nodes[node]);
}

static void
watch_clusters(Cascade *cascade)
{
	int32 count = cascade->graph->node_count;
	int64 outward = 0;

	cascade->cluster_of = find_clusters(cascade->graph);
	cascade->work += CLUSTER_WORK * cascade->graph->offsets[count];
	if (cascade->cluster_of == NULL)
		return;
	cascade->clusters = NEW_ARRAY(Cluster, count);
	cascade->next_in_cluster = NEW_ARRAY(int32, count);
	cascade->counted = NEW_ZEROED(bool, count);
	cascade->is_border = NEW_ZEROED(bool, count);
	for (int32 i = 0; i < count; i++)
		cascade->clusters[i] = (Cluster){.first = NO_NODE};
	for (int32 node = 0; node < count; node++)
	{
		Cluster *cluster = &cascade->clusters[cascade->cluster_of[node]];

		cascade->next_in_cluster[node] = cluster->first;
		cluster->first = node;
		count_outward(cascade, node, true);
	}
	for (int32 i = 0; i < count; i++)
		outward += cascade->clusters[i].outward;
	cascade->is_clustered = outward < cascade->graph->offsets[count] / OUTWARD_SHARE;
}

bool
cascade_start(Cascade *cascade, const Search *search, const Graph *graph, int32 needed)
{
	int32 count = graph->node_count;
	bool possible = true;

	*cascade = (Cascade){.graph = graph,
						 .k = search->k,
						 .present = NEW_ARRAY(bool, count),
						 .needed = NEW_ZEROED(bool, count),
						 .degree = NEW_ARRAY(int32, count),
						 .removed = NEW_ARRAY(int32, count),
						 .proven = NEW_ARRAY(int32, count),
						 .tightened = NEW_ARRAY(int32, count)};
	if (search->cuts_matter)
		watch_clusters(cascade);
	for (int32 node = 0; node < count; node++)
	{
		cascade->present[node] = true;
		cascade->degree[node] = graph_neighbors(graph, node).count;
		if (node < needed)
		{
			prove(cascade, (NodeList){&node, 1});
			possible &= cascade->degree[node] >= search->k;
		}
		else if (cascade->degree[node] < search->k)
			take_out(cascade, node);
	}
	for (int32 i = 0; i < count && cascade->clusters != NULL; i++)
		if (cascade->clusters[i].outward < search->k)
			possible &= cut_off(cascade, &cascade->clusters[i]);
	if (!possible || !follow_up(cascade, (CascadeMark){0, needed}))
		return false;
	propagate_need(cascade, 0);
	return true;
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
	smcs_free(cascade->clusters);
	smcs_free(cascade->cluster_of);
	smcs_free(cascade->next_in_cluster);
	smcs_free(cascade->counted);
	smcs_free(cascade->is_border);
}
