/*
 * kecc.c
 *		The maximal k-edge-connected subgraphs, by growing groups with local tests.
 *
 * Within a piece of the graph (cutter.h), a group starts as one node and takes in each node that
 * has k edge-disjoint paths from it (grower.h).  A flow that falls short shows a cut, whose far
 * side becomes a piece.  The group is complete when fewer than k edges leave it.  If all the nodes
 * on its paths have joined it, it is a component; if not, it too becomes a piece.
 *
 * Growth is slow where edges lead far at random.  The first time in a piece, its small dense parts
 * are contracted, if it has enough of them (contraction.h); after that, branchings are tried.
 */
#include "connectivity/kecc.h"

#include "connectivity/bridges.h"
#include "connectivity/contraction.h"
#include "connectivity/grower.h"
#include "graph/loop.h"
#include "graph/union_find.h"

/*
 * Grows a group from an open node, and takes it out of the piece.  Returns false, with the group's
 * nodes open again, if growth is slow and `may_stop` allows.
 */
static bool
settle_group(Grower *grower, int32 seed, bool may_stop, int32 *label)
{
	Cutter *cutter = &grower->cutter;
	bool has_edges_out;

	grower_seed(grower, seed);
	for (Progress progress; (progress = grower_grow(grower)) != PROGRESS_COMPLETE;)
	{
		if (progress == PROGRESS_CUT)
			cutter_split_reached(cutter);
		else if (!may_stop)
			grower_branch(grower);
		else
		{
			grower_finish(grower);
			for (int32 i = 0; i < grower->member_count; i++)
				cutter_reopen_node(cutter, grower->members[i]);
			return false;
		}
	}
	has_edges_out = cutter->boundary > 0;
	if (grower_finish(grower))
		for (int32 i = 0; i < grower->member_count; i++)
			label[grower->members[i]] = seed;
	else
		cutter_push_piece(cutter, grower_members(grower));
	cutter_remove(cutter, grower_members(grower), has_edges_out);
	return true;
}

/* Labels all open nodes, if contracting pays.  That saves a share, so the depth is O(log m). */
static void
settle_by_contraction(Grower *grower, int32 *label)
{
	Contraction contraction;
	int32 *part_label;

	if (!contract_piece(grower, &contraction))
		return;
	part_label = NEW_ARRAY(int32, contraction.graph.node_count);
	kecc_label(&contraction.graph, grower->cutter.k, part_label);
	for (int32 part = 0; part < contraction.graph.node_count; part++)
	{
		int32 first = contraction.nodes[contraction.part_start[part_label[part]]];

		check_interrupts_at(part);
		for (int32 i = contraction.part_start[part]; i < contraction.part_start[part + 1]; i++)
			label[contraction.nodes[i]] = first;
	}
	smcs_free(part_label);
	contraction_free(&contraction);
}

/* Hubs go first, or every small group beside one would read its whole list. */
static void
settle_piece(Grower *grower, int32 *label)
{
	const Cutter *cutter = &grower->cutter;
	bool may_contract = true;

	for (int32 i = 0; cutter->open_count > 0;)
	{
		int32 seed = cutter->piece_nodes[i];

		if (cutter->nodes[seed].standing != STANDING_OPEN)
			i++;
		else if (!settle_group(grower, seed, may_contract, label))
		{
			settle_by_contraction(grower, label);
			may_contract = false;
		}
	}
}

static void
label_by_growing(const Graph *graph, int32 k, int32 *label)
{
	Grower grower;

	sets_reset(label, graph->node_count);
	grower_begin(&grower, graph, k);
	while (grower_open_piece(&grower))
		settle_piece(&grower, label);
	grower_end(&grower);
}

static void
label_connected(const Graph *graph, int32 *label)
{
	sets_reset(label, graph->node_count);
	for (int32 u = 0; u < graph->node_count; u++)
	{
		NodeList list = graph_neighbors(graph, u);

		smcs_check_interrupts();
		for (int32 i = 0; i < list.count; i++)
			if (list.nodes[i] < u)
				sets_join(label, u, list.nodes[i]);
	}

	/* A parent is below its child, so it has its root by then. */
	for (int32 u = 0; u < graph->node_count; u++)
		label[u] = label[label[u]];
}

/*
 * Near linear for k up to 2.  Above that the bound is O(n) passes of O(k n m) time, but a pass
 * whose searches stay local is linear, and few pieces need more than three.  Takes O(n) memory,
 * and some for each edge that carries flow.
 */
void
kecc_label(const Graph *graph, int32 k, int32 *label)
{
	if (graph->node_count == 0)
		return;
	if (k == 1)
		label_connected(graph, label);
	else if (k == 2)
		label_between_bridges(graph, label);
	else
		label_by_growing(graph, k, label);
}
