/*
 * branchings.c
 *		Grows k trees from a group at once, no two of which use an edge in the same direction.
 *
 * Each tree is a color, and the group has them all.  In a sweep over the piece, each node takes one
 * color that it lacks over each edge that has brought it none yet.  Every color of a node then came
 * into any set around it by an edge of its own, so a node with k colors is behind no smaller cut.
 * This is the easy direction of Edmonds's theorem on disjoint branchings.
 *
 * Choices are greedy and may strand a node, but where a few steps reach everything, a few sweeps
 * settle most nodes.  A sweep reads the lists in order and two bytes for each neighbour, at a tenth
 * of the cost of a search.  Where colors spread slowly, as in a mesh, the sweeps stop early.
 */
#include "connectivity/branchings.h"

#include "graph/loop.h"

/* With more, nodes have so many edges that searches find the group quickly. */
#define MAX_COLORS 16

/* Only this many of a node's edges can bring it a color. */
#define MAX_EDGES 32

/* A sweep is worth another if it colors 1 in this many nodes, or half as many again as the last. */
#define FRUITFUL_SHARE 16

/* A node that lacks a color. */
typedef struct Taker
{
	int32 node;
	uint32 unused; /* a bit for each place in its list that may still bring one */
} Taker;

/* One of some colors, or none of none.  `turn` varies the choice, so that no color lags. */
static inline uint32
pick_color(uint32 offered, uint32 turn)
{
	uint32 doubled = (offered | offered << MAX_COLORS) & turn;
	uint32 lowest = doubled & -doubled;

	return (Colors) (lowest | lowest >> MAX_COLORS);
}

/* Drops the takers that have all colors.  Returns how many nodes got a new one. */
static int32
sweep(const Cutter *cutter, Colors *colors, Taker *takers, int32 *count)
{
	const Graph *graph = cutter->graph;
	uint32 all = all_colors(cutter->k);
	int32 gainers = 0;
	int32 kept = 0;
	int32 turn = 0;

	for (int32 i = 0, end = *count; i < end; i++)
	{
		Taker taker = takers[i];
		const int32 *list = graph->neighbors + graph->offsets[taker.node];
		uint32 before = colors[taker.node];
		uint32 own = before;

		check_interrupts_at(i);
		if (i + PREFETCH_DISTANCE < end)
		{
			prefetch(&graph->offsets[takers[i + PREFETCH_DISTANCE].node]);
			prefetch(graph->neighbors + graph->offsets[takers[i + PREFETCH_DISTANCE / 2].node]);
		}
		for (uint32 rest = taker.unused; rest != 0; rest &= rest - 1)
		{
			int place = __builtin_ctz(rest);
			uint32 color = pick_color(colors[list[place]] & ~own, ~0U << turn);

			own |= color;
			taker.unused ^= (uint32) (color != 0) << place;
		}
		colors[taker.node] = (Colors) own;
		gainers += own != before;
		takers[kept] = taker;
		kept += own != all;
		turn = turn + 1 < cutter->k ? turn + 1 : 0;
	}
	*count = kept;
	return gainers;
}

/* Takes O(log n + k) sweeps at most. */
Colors *
grow_branchings(const Cutter *cutter)
{
	Colors *colors;
	Taker *takers;
	int32 open = 0;
	int32 count;

	if (cutter->k > MAX_COLORS)
		return NULL;
	colors = NEW_ZEROED(Colors, cutter->graph->node_count);
	takers = NEW_ARRAY(Taker, cutter->piece.size);
	for (int32 i = 0, attached = 0; i < cutter->piece.size; i++)
	{
		int32 node = cutter->piece_nodes[i];
		int32 edges = Min(graph_neighbors(cutter->graph, node).count, MAX_EDGES);
		Taker taker = {node, (uint32) ((UINT64CONST(1) << edges) - 1)};

		check_interrupts_at(i);
		if (cutter->nodes[node].standing == STANDING_GROUP)
			colors[node] = all_colors(cutter->k);
		if (cutter->nodes[node].standing != STANDING_OPEN)
			continue;

		/* The group's neighbours go first, so that they take the colors in turn. */
		takers[open++] = taker;
		if (cutter->nodes[node].attachment > 0)
		{
			takers[open - 1] = takers[attached];
			takers[attached++] = taker;
		}
	}
	count = open;
	for (int32 last = 0, gainers;; last = gainers)
	{
		gainers = sweep(cutter, colors, takers, &count);
		if (gainers <= open / FRUITFUL_SHARE && gainers <= last + last / 2)
			break;
	}
	smcs_free(takers);
	if (open - count > open / 256)
		return colors;
	smcs_free(colors);
	return NULL;
}
