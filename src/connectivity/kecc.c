/*
 * kecc.c
 *		The maximal k-edge-connected subgraphs, by growing a group with local tests.
 *
 * The graph is cut into pieces, only ever along cuts of fewer than k edges.  Within a piece, a
 * group starts as one node and takes in each neighbour that has k edge-disjoint paths from it.  The
 * cheapest proof is tried first: k edges, then paths of two edges, then a flow (preflow.h).  A flow
 * that falls short shows a cut, whose far side becomes a piece.  The group is complete when fewer
 * than k edges leave it.  If all the nodes on its paths have joined it, it is a component; if not,
 * it too becomes a piece.
 *
 * A search that uses up its budget waits, with four times the budget, until no cheaper one is
 * left.  So a cut costs time in proportion to its smaller side, whichever side the group is on.
 *
 * A pass over a piece is near linear on the graphs tried, and few pieces need more than three.  The
 * worst case is O(n) passes of O(k n m) time.  Memory is O(n) besides the edges that carry flow.
 */
#include "connectivity/kecc.h"

#include "connectivity/bridges.h"
#include "connectivity/preflow.h"
#include "graph/loop.h"
#include "graph/union_find.h"
#include "port/pg_bitutils.h"

/* The last level has no budget. */
#define SEARCH_LEVELS 16

/* Passes that a piece's nodes go through before cuts are sought where the last ones were. */
#define PASSES_BEFORE_HUNT 2

typedef struct Piece
{
	int32 size;
	int32 passes;
} Piece;

typedef struct Cutter
{
	const Graph *graph;
	int32 k;
	int32 *label;
	CutNode *nodes;
	Preflow *flow; /* NULL until the first search */

	/* Pieces still to do, and their nodes */
	Piece *pieces;
	int32 piece_count;
	int32 piece_room;
	int32 *stacked;
	int32 stacked_count;

	/* The piece at hand */
	Piece piece;
	int32 *piece_nodes;
	int32 *light; /* open nodes whose degree fell below k */
	int32 light_count;
	bool is_hunting;

	/* The group */
	int32 *members;
	int32 member_count;
	int32 members_scanned;
	int64 boundary;  /* edges from scanned members to open nodes */
	int32 *borrowed; /* nodes that were open when a path through them brought another in */
	int32 borrowed_count;
	int32 *helpers; /* the middle nodes of two-edge paths */

	/* Its neighbours: a ring of those not tested since they gained an edge, and stacks by level */
	int32 *fresh;
	int32 fresh_start;
	int32 fresh_count;
	int32 waiting[SEARCH_LEVELS];
	uint32 waiting_levels; /* a bit for each stack that isn't empty */
} Cutter;

/* Queues */

static inline void
push_fresh(Cutter *cutter, int32 node)
{
	int32 place = cutter->fresh_start + cutter->fresh_count++;

	cutter->nodes[node].is_fresh = true;
	cutter->fresh[place < cutter->piece.size ? place : place - cutter->piece.size] = node;
}

static inline int32
pop_fresh(Cutter *cutter)
{
	int32 node = cutter->fresh[cutter->fresh_start];

	prefetch_lists(cutter->graph, cutter->fresh + cutter->fresh_start,
				   Min(cutter->fresh_count, cutter->piece.size - cutter->fresh_start));
	cutter->fresh_count--;
	if (++cutter->fresh_start == cutter->piece.size)
		cutter->fresh_start = 0;
	cutter->nodes[node].is_fresh = false;
	return node;
}

static void
push_waiting(Cutter *cutter, int32 node, int level)
{
	CutNode *state = &cutter->nodes[node];

	if (state->is_waiting)
		return;
	state->is_waiting = true;
	state->next_waiting = cutter->waiting_levels >> level & 1 ? cutter->waiting[level] : NO_NODE;
	cutter->waiting[level] = node;
	cutter->waiting_levels |= 1U << level;
}

/* Takes a node from the lowest level. */
static int32
pop_waiting(Cutter *cutter, int *level)
{
	int32 node;

	*level = pg_rightmost_one_pos32(cutter->waiting_levels);
	node = cutter->waiting[*level];
	cutter->nodes[node].is_waiting = false;
	cutter->waiting[*level] = cutter->nodes[node].next_waiting;
	if (cutter->waiting[*level] == NO_NODE)
		cutter->waiting_levels &= ~(1U << *level);
	return node;
}

/* Empties the queues, and clears what their nodes know of the group. */
static void
empty_queues(Cutter *cutter)
{
	while (cutter->fresh_count > 0 || cutter->waiting_levels != 0)
	{
		int level;
		int32 node = cutter->fresh_count > 0 ? pop_fresh(cutter) : pop_waiting(cutter, &level);

		cutter->nodes[node].attachment = 0;
	}
	cutter->fresh_start = 0;
	cutter->boundary = 0;
}

/* The first level covers a clique of connectivity k twice over. */
static int64
search_budget(const Cutter *cutter, int level)
{
	int64 k = Min(cutter->k, 1 << 14);

	return level == SEARCH_LEVELS - 1 ? PG_INT64_MAX : (2 * k * k + 64) << (2 * level);
}

static Preflow *
need_flow(Cutter *cutter)
{
	if (cutter->flow == NULL)
		cutter->flow = preflow_create(cutter->graph, cutter->nodes, cutter->k);
	return cutter->flow;
}

/* Cutting */

static inline void
close_node(Cutter *cutter, int32 node, Standing standing)
{
	CutNode *state = &cutter->nodes[node];

	cutter->boundary -= state->attachment;
	state->attachment = 0;
	state->standing = standing;
	if (cutter->flow != NULL)
		preflow_detach(cutter->flow, node);
}

/* Deletes the edges from a node that was set aside to the rest of the piece. */
static void
delete_edges(Cutter *cutter, int32 node)
{
	NodeList list = graph_neighbors(cutter->graph, node);

	smcs_check_interrupts();
	for (int32 i = 0; i < list.count; i++)
	{
		CutNode *neighbor = &cutter->nodes[list.nodes[i]];

		if (neighbor->standing == STANDING_ASIDE)
			continue;
		cutter->nodes[node].degree--;
		if (neighbor->degree-- == cutter->k)
			cutter->light[cutter->light_count++] = list.nodes[i];
		if (!cutter->is_hunting)
			neighbor->is_wounded = true;
		else if (!neighbor->is_fresh)
			push_fresh(cutter, list.nodes[i]);
	}
}

/* Drops the light nodes.  One that feeds others stays until a test finds it out. */
static void
peel(Cutter *cutter)
{
	while (cutter->light_count > 0)
	{
		int32 node = cutter->light[--cutter->light_count];

		if (cutter->nodes[node].standing != STANDING_OPEN ||
			(cutter->flow != NULL && preflow_feeds_others(cutter->flow, node)))
			continue;
		close_node(cutter, node, STANDING_ASIDE);
		delete_edges(cutter, node);
	}
}

static void
push_piece(Cutter *cutter, NodeList side)
{
	if (side.count < 2)
		return;
	RESERVE(cutter->pieces, cutter->piece_room, cutter->piece_count + 1);
	cutter->pieces[cutter->piece_count++] = (Piece){side.count, cutter->piece.passes + 1};
	memcpy(cutter->stacked + cutter->stacked_count, side.nodes, side.count * sizeof(int32));
	cutter->stacked_count += side.count;
}

/* Takes one side of a cut below k out of the piece. */
static void
cut_off(Cutter *cutter, NodeList side, bool has_edges_out)
{
	for (int32 i = 0; i < side.count; i++)
		close_node(cutter, side.nodes[i], STANDING_ASIDE);
	for (int32 i = 0; i < side.count && has_edges_out; i++)
		delete_edges(cutter, side.nodes[i]);
	peel(cutter);
}

static void
cut_off_reached(Cutter *cutter)
{
	push_piece(cutter, preflow_reached(cutter->flow));
	cut_off(cutter, preflow_reached(cutter->flow), true);
}

/*
 * One cut can open the next, as along a ladder of cliques, and a pass would find only a few.  So
 * look around the nodes that lost edges, for as long as that keeps paying.
 */
static void
hunt(Cutter *cutter, int64 volume)
{
	int64 allowance = volume;

	cutter->is_hunting = true;
	for (int32 i = 0; i < cutter->piece.size; i++)
	{
		if (cutter->nodes[cutter->piece_nodes[i]].is_wounded)
			push_waiting(cutter, cutter->piece_nodes[i], 0);
		cutter->nodes[cutter->piece_nodes[i]].is_wounded = false;
	}
	while (cutter->fresh_count > 0 || cutter->waiting_levels != 0)
	{
		int level = 0;
		int32 node = cutter->fresh_count > 0 ? pop_fresh(cutter) : pop_waiting(cutter, &level);
		int64 budget = search_budget(cutter, level);

		if (cutter->nodes[node].standing != STANDING_OPEN)
			continue;
		if (budget > allowance / cutter->k)
			break;
		allowance -= budget * cutter->k;
		if (preflow_find_local_cut(need_flow(cutter), node, budget))
		{
			cut_off_reached(cutter);
			allowance = volume;
		}
		else
			push_waiting(cutter, node, level + 1);
	}
	empty_queues(cutter);
	cutter->is_hunting = false;
}

/* Growing */

static inline void
join(Cutter *cutter, int32 node)
{
	cutter->members[cutter->member_count++] = node;
	close_node(cutter, node, STANDING_GROUP);
}

static inline void
borrow(Cutter *cutter, NodeList list)
{
	for (int32 i = 0; i < list.count; i++)
	{
		CutNode *state = &cutter->nodes[list.nodes[i]];

		cutter->borrowed[cutter->borrowed_count] = list.nodes[i];
		cutter->borrowed_count += state->standing == STANDING_OPEN && !state->is_borrowed;
		state->is_borrowed |= state->standing == STANDING_OPEN;
	}
}

/* Forgets the borrowed nodes, and says whether all of them have joined. */
static bool
return_borrowed(Cutter *cutter)
{
	bool all_joined = true;

	while (cutter->borrowed_count > 0)
	{
		CutNode *state = &cutter->nodes[cutter->borrowed[--cutter->borrowed_count]];

		all_joined &= state->standing == STANDING_GROUP;
		state->is_borrowed = false;
	}
	return all_joined;
}

/* Counts the edges of new members, and takes in every node that k of them reach. */
static void
scan_members(Cutter *cutter)
{
	for (; cutter->members_scanned < cutter->member_count; cutter->members_scanned++)
	{
		const int32 *queue = cutter->members + cutter->members_scanned;
		NodeList list = graph_neighbors(cutter->graph, queue[0]);

		smcs_check_interrupts();
		prefetch_neighbors(cutter->graph, queue, cutter->member_count - cutter->members_scanned,
						   cutter->nodes, sizeof(CutNode));
		for (int32 i = 0; i < list.count; i++)
		{
			CutNode *neighbor = &cutter->nodes[list.nodes[i]];

			if (neighbor->standing != STANDING_OPEN)
				continue;
			cutter->boundary++;
			if (++neighbor->attachment == cutter->k)
				join(cutter, list.nodes[i]);
			else if (!neighbor->is_fresh)
				push_fresh(cutter, list.nodes[i]);
		}
	}
}

/* Padberg and Rinaldi's (1990) test by common neighbours, between the group and a node. */
static void
test_short_paths(Cutter *cutter, int32 node)
{
	NodeList list = graph_neighbors(cutter->graph, node);
	int32 needed = cutter->k - cutter->nodes[node].attachment;
	int32 found = 0;

	smcs_check_interrupts();
	for (int32 i = 0; i < list.count && found < needed; i++)
	{
		int32 *attachment = &cutter->nodes[list.nodes[i]].attachment;
		bool helps = *attachment > 0;

		*attachment -= helps;
		cutter->helpers[found] = list.nodes[i];
		found += helps;
	}
	for (int32 i = 0; i < found; i++)
		cutter->nodes[cutter->helpers[i]].attachment++;
	if (found < needed)
		push_waiting(cutter, node, 0);
	else
	{
		borrow(cutter, (NodeList){cutter->helpers, found});
		join(cutter, node);
	}
}

static void
test_flow(Cutter *cutter, int32 node, int level)
{
	switch (preflow_pull(need_flow(cutter), node, search_budget(cutter, level)))
	{
		case PULL_ENOUGH:
			borrow(cutter, preflow_new_carriers(cutter->flow));
			join(cutter, node);
			break;
		case PULL_CUT:
			cut_off_reached(cutter);
			break;
		case PULL_GAVE_UP:
			push_waiting(cutter, node, level + 1);
			break;
	}
}

/* Every open node with an edge from the group is in a queue, so one is while the boundary lasts. */
static void
grow(Cutter *cutter)
{
	for (scan_members(cutter); cutter->boundary >= cutter->k; scan_members(cutter))
	{
		int level = 0;
		bool is_fresh = cutter->fresh_count > 0;
		int32 node = is_fresh ? pop_fresh(cutter) : pop_waiting(cutter, &level);

		if (cutter->nodes[node].standing != STANDING_OPEN)
			continue;
		if (is_fresh)
			test_short_paths(cutter, node);
		else
			test_flow(cutter, node, level);
	}
}

/* Grows a group from an open node and takes it out of the piece. */
static void
settle_group(Cutter *cutter, int32 seed)
{
	NodeList group;
	bool has_edges_out;

	cutter->member_count = cutter->members_scanned = 0;
	join(cutter, seed);
	grow(cutter);
	group = (NodeList){cutter->members, cutter->member_count};
	has_edges_out = cutter->boundary > 0;
	if (!return_borrowed(cutter))
		push_piece(cutter, group);
	else
		for (int32 i = 0; i < group.count; i++)
			cutter->label[group.nodes[i]] = seed;
	empty_queues(cutter);
	if (cutter->flow != NULL)
		preflow_clear(cutter->flow);
	cut_off(cutter, group, has_edges_out);
}

static void
settle_piece(Cutter *cutter)
{
	const int32 *nodes = cutter->piece_nodes;
	int32 heaviest = nodes[0];
	int64 volume = 0;

	for (int32 i = 0; i < cutter->piece.size; i++)
	{
		CutNode *state = &cutter->nodes[nodes[i]];

		check_interrupts_at(i);
		state->standing = STANDING_OPEN;
		volume += state->degree;
		if (state->degree < cutter->k)
			cutter->light[cutter->light_count++] = nodes[i];
		if (state->degree > cutter->nodes[heaviest].degree)
			heaviest = nodes[i];
	}
	peel(cutter);
	if (cutter->piece.passes >= PASSES_BEFORE_HUNT)
		hunt(cutter, volume);
	if (cutter->nodes[heaviest].standing == STANDING_OPEN)
		settle_group(cutter, heaviest);
	for (int32 i = 0; i < cutter->piece.size; i++)
		if (cutter->nodes[nodes[i]].standing == STANDING_OPEN)
			settle_group(cutter, nodes[i]);
}

static void
label_by_cutting(const Graph *graph, int32 k, int32 *label)
{
	size_t count = graph->node_count;
	int32 *arrays = NEW_ARRAY(int32, 6 * count + Min(k, graph->offsets[count]));
	Cutter cutter = {.graph = graph,
					 .k = k,
					 .label = label,
					 .nodes = NEW_ARRAY(CutNode, count),
					 .piece = {graph->node_count, 0},
					 .stacked = arrays,
					 .piece_nodes = arrays + count,
					 .light = arrays + 2 * count,
					 .members = arrays + 3 * count,
					 .fresh = arrays + 4 * count,
					 .borrowed = arrays + 5 * count,
					 .helpers = arrays + 6 * count};

	for (int32 node = 0; node < graph->node_count; node++)
	{
		check_interrupts_at(node);
		cutter.nodes[node] = (CutNode){.degree = graph_neighbors(graph, node).count};
		cutter.piece_nodes[node] = label[node] = node;
	}
	for (settle_piece(&cutter); cutter.piece_count > 0; settle_piece(&cutter))
	{
		cutter.piece = cutter.pieces[--cutter.piece_count];
		cutter.stacked_count -= cutter.piece.size;
		memcpy(cutter.piece_nodes, cutter.stacked + cutter.stacked_count,
			   cutter.piece.size * sizeof(int32));
	}
	if (cutter.flow != NULL)
		preflow_free(cutter.flow);
	smcs_free(cutter.pieces);
	smcs_free(cutter.nodes);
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
		label_by_cutting(graph, k, label);
}
