/*
 * kecc.c
 *		The maximal k-edge-connected subgraphs, by growing a group with local tests.
 *
 * Within a piece of the graph (cutter.h), a group starts as one node and takes in each neighbour
 * that has k edge-disjoint paths from it.  The cheapest proof is tried first: k edges, then paths
 * of two edges, then a flow (preflow.h).  A flow that falls short shows a cut, whose far side
 * becomes a piece.  The group is complete when fewer than k edges leave it.  If all the nodes on
 * its paths have joined it, it is a component; if not, it too becomes a piece.
 *
 * A search that uses up its budget waits, with a larger one, behind the cheaper searches.  So the
 * cost of a cut follows its smaller side, whichever side the group is on.
 */
#include "connectivity/kecc.h"

#include "connectivity/bridges.h"
#include "connectivity/cutter.h"
#include "graph/loop.h"
#include "graph/union_find.h"

typedef struct Grower
{
	Cutter cutter;
	int32 *members;
	int32 member_count;
	int32 members_scanned; /* only their edges count as attachments yet */
	int32 *borrowed;       /* nodes that were open when a path through them brought another in */
	int32 borrowed_count;
	int32 *helpers;                /* the middle nodes of two-edge paths */
	int64 failures[SEARCH_LEVELS]; /* searches that gave up since one did not */
} Grower;

static inline void
join(Grower *grower, int32 node)
{
	grower->members[grower->member_count++] = node;
	cutter_close_node(&grower->cutter, node, STANDING_GROUP);
}

static inline void
borrow(Grower *grower, NodeList list)
{
	for (int32 i = 0; i < list.count; i++)
	{
		CutNode *state = &grower->cutter.nodes[list.nodes[i]];

		if (state->standing == STANDING_OPEN && !state->is_borrowed)
		{
			state->is_borrowed = true;
			grower->borrowed[grower->borrowed_count++] = list.nodes[i];
		}
	}
}

/* Forgets the borrowed nodes, and says whether all of them have joined. */
static bool
return_borrowed(Grower *grower)
{
	bool all_joined = true;

	while (grower->borrowed_count > 0)
	{
		CutNode *state = &grower->cutter.nodes[grower->borrowed[--grower->borrowed_count]];

		all_joined &= state->standing == STANDING_GROUP;
		state->is_borrowed = false;
	}
	return all_joined;
}

/* Counts the edges of new members, and takes in every node that k of them reach. */
static void
scan_members(Grower *grower)
{
	Cutter *cutter = &grower->cutter;

	for (; grower->members_scanned < grower->member_count; grower->members_scanned++)
	{
		const int32 *queue = grower->members + grower->members_scanned;
		NodeList list = graph_neighbors(cutter->graph, queue[0]);

		smcs_check_interrupts();
		prefetch_neighbors(cutter->graph, queue, grower->member_count - grower->members_scanned,
						   cutter->nodes, sizeof(CutNode));
		for (int32 i = 0; i < list.count; i++)
		{
			CutNode *neighbor = &cutter->nodes[list.nodes[i]];

			if (neighbor->standing != STANDING_OPEN)
				continue;
			cutter->boundary++;
			if (++neighbor->attachment == cutter->k)
				join(grower, list.nodes[i]);
			else
				cutter_freshen(cutter, list.nodes[i]);
		}
	}
}

/* The Padberg-Rinaldi test by common neighbours, between the group and a node. */
static void
test_short_paths(Grower *grower, int32 node)
{
	CutNode *nodes = grower->cutter.nodes;
	NodeList list = graph_neighbors(grower->cutter.graph, node);
	int32 needed = grower->cutter.k - nodes[node].attachment;
	int32 found = 0;

	/* Attachments are used up for the moment, so that parallel edges can't share one. */
	for (int32 i = 0; i < list.count && found < needed; i++)
	{
		bool helps = nodes[list.nodes[i]].attachment > 0;

		nodes[list.nodes[i]].attachment -= helps;
		grower->helpers[found] = list.nodes[i];
		found += helps;
	}
	for (int32 i = 0; i < found; i++)
		nodes[grower->helpers[i]].attachment++;
	if (found < needed)
		cutter_wait(&grower->cutter, node, 0);
	else
	{
		borrow(grower, (NodeList){grower->helpers, found});
		join(grower, node);
	}
}

static void
test_flow(Grower *grower, int32 node, int level)
{
	Cutter *cutter = &grower->cutter;
	Preflow *flow = cutter_flow(cutter);
	PullResult result;

	/* In a run of failures the levels take turns, each getting as much work as the one below. */
	while ((result = preflow_pull(flow, node, cutter_budget(cutter, level))) == PULL_GAVE_UP)
		if (++grower->failures[level++] % LEVEL_RATIO != 0)
		{
			cutter_wait(cutter, node, level);
			return;
		}
	memset(grower->failures, 0, sizeof(grower->failures));
	if (result == PULL_CUT)
		cutter_split_reached(cutter);
	else
	{
		borrow(grower, preflow_new_carriers(flow));
		join(grower, node);
	}
}

/* Grows a group from a node, if that is still open, and takes it out of the piece. */
static void
settle_group(Grower *grower, int32 seed, int32 *label)
{
	Cutter *cutter = &grower->cutter;
	NodeList group;
	bool has_edges_out;

	if (cutter->nodes[seed].standing != STANDING_OPEN)
		return;
	grower->member_count = grower->members_scanned = 0;
	join(grower, seed);

	/* Every node with an attachment is in a queue, so there is a next one to test. */
	for (scan_members(grower); cutter->boundary >= cutter->k; scan_members(grower))
	{
		int level;
		int32 node = cutter_next_test(cutter, &level);

		if (level == LEVEL_FRESH)
			test_short_paths(grower, node);
		else
			test_flow(grower, node, level);
	}

	group = (NodeList){grower->members, grower->member_count};
	if (return_borrowed(grower))
		for (int32 i = 0; i < group.count; i++)
			label[group.nodes[i]] = seed;
	else
		cutter_push_piece(cutter, group);
	has_edges_out = cutter->boundary > 0;
	cutter_forget_group(cutter);
	cutter_remove(cutter, group, has_edges_out);
}

static void
label_by_growing(const Graph *graph, int32 k, int32 *label)
{
	size_t count = graph->node_count;
	int32 *arrays = NEW_ARRAY(int32, 2 * count + Min(k, graph->offsets[count]));
	Grower grower = {.members = arrays, .borrowed = arrays + count, .helpers = arrays + 2 * count};
	Cutter *cutter = &grower.cutter;

	sets_reset(label, graph->node_count);
	cutter_begin(cutter, graph, k);

	/* Hubs go first, or every small group beside one would read its whole list. */
	while (cutter_open_piece(cutter))
		for (int32 i = 0; i < cutter->piece.size; i++)
			settle_group(&grower, cutter->piece_nodes[i], label);
	cutter_end(cutter);
	smcs_free(arrays);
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
