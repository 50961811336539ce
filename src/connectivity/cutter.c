/*
 * cutter.c
 *		A graph being cut into pieces along cuts of fewer than k edges.
 *
 * Edges are never deleted from the lists: one counts while neither of its ends stands aside, and a
 * node's degree is kept as that within its own piece.  Pieces are disjoint, so one array of n nodes
 * holds all that wait.
 */
#include "connectivity/cutter.h"

#include "graph/loop.h"
#include "port/pg_bitutils.h"

/* Passes that a piece's nodes go through before cuts are sought where the last ones were. */
#define PASSES_BEFORE_HUNT 2

/* Lists are classed by the highest bit of their length. */
#define LENGTH_CLASSES 32

void
cutter_begin(Cutter *cutter, const Graph *graph, int32 k)
{
	size_t count = graph->node_count;
	int32 *arrays = NEW_ARRAY(int32, 4 * count);

	*cutter = (Cutter){.graph = graph,
					   .k = k,
					   .nodes = NEW_ARRAY(CutNode, count),
					   .piece = {.passes = -1},
					   .stacked = arrays,
					   .piece_nodes = arrays + count,
					   .light = arrays + 2 * count,
					   .fresh = arrays + 3 * count};
	for (int32 node = 0; node < graph->node_count; node++)
	{
		check_interrupts_at(node);
		cutter->nodes[node] = (CutNode){.degree = graph_neighbors(graph, node).count};
		cutter->piece_nodes[node] = node;
	}
	cutter_push_piece(cutter, (NodeList){cutter->piece_nodes, graph->node_count});
}

void
cutter_end(Cutter *cutter)
{
	if (cutter->flow != NULL)
		preflow_free(cutter->flow);
	smcs_free(cutter->pieces);
	smcs_free(cutter->nodes);
	smcs_free(cutter->stacked);
}

Preflow *
cutter_flow(Cutter *cutter)
{
	if (cutter->flow == NULL)
		cutter->flow = preflow_create(cutter->graph, cutter->nodes, cutter->k);
	return cutter->flow;
}

/* The first level covers a clique of connectivity k twice over. */
int64
cutter_budget(const Cutter *cutter, int level)
{
	int64 k = Min(cutter->k, 1 << 14);
	int64 budget = 2 * k * k + 64;

	for (int i = 0; i < level; i++)
		budget *= LEVEL_RATIO;
	return level == SEARCH_LEVELS - 1 ? PG_INT64_MAX : budget;
}

void
cutter_wait(Cutter *cutter, int32 node, int level)
{
	CutNode *state = &cutter->nodes[node];

	if (state->is_waiting)
		return;
	state->is_waiting = true;
	state->next_waiting = cutter->waiting_levels >> level & 1 ? cutter->waiting[level] : NO_NODE;
	cutter->waiting[level] = node;
	cutter->waiting_levels |= 1U << level;
}

static inline int32
pop_fresh(Cutter *cutter)
{
	const int32 *queue = cutter->fresh + cutter->fresh_start;

	prefetch_neighbors(cutter->graph, queue,
					   Min(cutter->fresh_count, cutter->piece.size - cutter->fresh_start),
					   cutter->nodes, sizeof(CutNode));
	cutter->fresh_count--;
	if (++cutter->fresh_start == cutter->piece.size)
		cutter->fresh_start = 0;
	cutter->nodes[queue[0]].is_fresh = false;
	return queue[0];
}

static inline int32
pop_waiting(Cutter *cutter, int level)
{
	int32 node = cutter->waiting[level];

	cutter->nodes[node].is_waiting = false;
	cutter->waiting[level] = cutter->nodes[node].next_waiting;
	if (cutter->waiting[level] == NO_NODE)
		cutter->waiting_levels &= ~(1U << level);
	return node;
}

int32
cutter_next_fresh(Cutter *cutter)
{
	while (cutter->fresh_count > 0)
	{
		int32 node = pop_fresh(cutter);

		smcs_check_interrupts();
		if (cutter->nodes[node].standing == STANDING_OPEN)
			return node;
	}
	return NO_NODE;
}

int32
cutter_next_test(Cutter *cutter, int *level)
{
	int32 node = cutter_next_fresh(cutter);

	*level = LEVEL_FRESH;
	while (node == NO_NODE && cutter->waiting_levels != 0)
	{
		smcs_check_interrupts();
		*level = pg_rightmost_one_pos32(cutter->waiting_levels);
		node = pop_waiting(cutter, *level);
		if (cutter->nodes[node].standing != STANDING_OPEN)
			node = NO_NODE;
	}
	return node;
}

void
cutter_forget_group(Cutter *cutter)
{
	int level;

	for (int32 node; (node = cutter_next_test(cutter, &level)) != NO_NODE;)
		cutter->nodes[node].attachment = 0;
	cutter->fresh_start = 0;
	cutter->boundary = 0;
	if (cutter->flow != NULL)
		preflow_clear(cutter->flow);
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
		if (cutter->is_hunting)
			cutter_freshen(cutter, list.nodes[i]);
		else
			neighbor->is_wounded = true;
	}
}

/* Drops the light nodes.  One that feeds others stays until a test finds it out. */
static void
peel(Cutter *cutter)
{
	for (int32 i = 0; i < cutter->light_count; i++)
	{
		int32 node = cutter->light[i];
		const CutNode *state = &cutter->nodes[node];

		prefetch_neighbors(cutter->graph, cutter->light + i, cutter->light_count - i, cutter->nodes,
						   sizeof(CutNode));
		if (state->standing != STANDING_OPEN ||
			(state->is_carrier && preflow_feeds_others(cutter->flow, node)))
			continue;
		cutter_close_node(cutter, node, STANDING_ASIDE);
		delete_edges(cutter, node);
	}
	cutter->light_count = 0;
}

void
cutter_push_piece(Cutter *cutter, NodeList side)
{
	if (side.count < 2)
		return;
	RESERVE(cutter->pieces, cutter->piece_room, cutter->piece_count + 1);
	cutter->pieces[cutter->piece_count++] = (Piece){side.count, cutter->piece.passes + 1};
	memcpy(cutter->stacked + cutter->stacked_count, side.nodes, side.count * sizeof(int32));
	cutter->stacked_count += side.count;
}

void
cutter_remove(Cutter *cutter, NodeList side, bool has_edges_out)
{
	for (int32 i = 0; i < side.count; i++)
	{
		check_interrupts_at(i);
		cutter_close_node(cutter, side.nodes[i], STANDING_ASIDE);
	}
	for (int32 i = 0; i < side.count && has_edges_out; i++)
		delete_edges(cutter, side.nodes[i]);
	peel(cutter);
}

void
cutter_split_reached(Cutter *cutter)
{
	cutter_push_piece(cutter, preflow_reached(cutter->flow));
	cutter_remove(cutter, preflow_reached(cutter->flow), true);
}

/*
 * One cut can open the next, as along a ladder of cliques, and a pass would find only a few.  So
 * search around the nodes that lost edges, until as much work as a pass has gone by with no cut.
 */
static void
hunt(Cutter *cutter)
{
	int64 allowance = cutter->volume;
	int level;

	for (int32 i = 0; i < cutter->piece.size; i++)
	{
		CutNode *state = &cutter->nodes[cutter->piece_nodes[i]];

		check_interrupts_at(i);
		if (state->is_wounded)
			cutter_freshen(cutter, cutter->piece_nodes[i]);
		state->is_wounded = false;
	}
	cutter->is_hunting = true;
	for (int32 node; (node = cutter_next_test(cutter, &level)) != NO_NODE;)
	{
		int64 budget = cutter_budget(cutter, Max(level, 0));

		if (budget > allowance / cutter->k)
			break;
		allowance -= budget * cutter->k;
		if (preflow_find_local_cut(cutter_flow(cutter), node, budget))
		{
			cutter_split_reached(cutter);
			allowance = cutter->volume;
		}
		else
			cutter_wait(cutter, node, Max(level, 0) + 1);
	}
	cutter->is_hunting = false;
	cutter_forget_group(cutter);
}

static inline int
length_class(const Graph *graph, int32 node)
{
	return pg_leftmost_one_pos32(graph_neighbors(graph, node).count | 1);
}

/* Copies nodes, in descending order of the logarithm of their lists' lengths. */
static void
copy_longest_first(const Graph *graph, NodeList source, int32 *target)
{
	int32 start[LENGTH_CLASSES] = {0};

	for (int32 i = 0; i < source.count; i++)
	{
		check_interrupts_at(i);
		start[length_class(graph, source.nodes[i])]++;
	}
	for (int32 i = 0, end = source.count; end > 0; i++)
		start[i] = end -= start[i];
	for (int32 i = 0; i < source.count; i++)
	{
		check_interrupts_at(i);
		target[start[length_class(graph, source.nodes[i])]++] = source.nodes[i];
	}
}

bool
cutter_open_piece(Cutter *cutter)
{
	if (cutter->piece_count == 0)
		return false;
	cutter->piece = cutter->pieces[--cutter->piece_count];
	cutter->stacked_count -= cutter->piece.size;
	cutter->open_count = cutter->piece.size;
	cutter->volume = 0;
	copy_longest_first(cutter->graph,
					   (NodeList){cutter->stacked + cutter->stacked_count, cutter->piece.size},
					   cutter->piece_nodes);
	for (int32 i = 0; i < cutter->piece.size; i++)
	{
		CutNode *state = &cutter->nodes[cutter->piece_nodes[i]];

		check_interrupts_at(i);
		state->standing = STANDING_OPEN;
		cutter->volume += state->degree;
		if (state->degree < cutter->k)
			cutter->light[cutter->light_count++] = cutter->piece_nodes[i];
	}
	peel(cutter);
	if (cutter->piece.passes >= PASSES_BEFORE_HUNT)
		hunt(cutter);
	return true;
}
