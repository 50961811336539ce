/*
 * brute.c
 *		Right answers for small graphs, from the definitions, sharing no code with the product.
 */
#include "brute.h"

#include "unit.h"

/* A stretch of an array of nodes. */
typedef struct Part
{
	int32 start;
	int32 count;
} Part;

int32 *
brute_all_connectivities(const Graph *graph)
{
	uint32 sets;
	int32 *inside; /* edges within each set */
	int32 *result;

	CHECK(graph->node_count <= BRUTE_MAX_NODES, "too many nodes for brute force");
	sets = 1U << graph->node_count;
	inside = NEW_ZEROED(int32, sets);
	result = NEW_ZEROED(int32, sets);
	for (uint32 set = 1; set < sets; set++)
	{
		NodeList list = graph_neighbors(graph, __builtin_ctz(set));
		uint32 rest = set & (set - 1);

		inside[set] = inside[rest];
		for (int32 i = 0; i < list.count; i++)
			inside[set] += (rest >> list.nodes[i] & 1) != 0;
		result[set] = inside[set];
		for (uint32 side = rest; side != 0; side = (side - 1) & rest)
			result[set] = Min(result[set], inside[set] - inside[side] - inside[set ^ side]);
	}
	smcs_free(inside);
	return result;
}

/* The number of edges between each two of the nodes, by their positions. */
static int32 *
weight_matrix(const Graph *graph, const int32 *nodes, int32 count)
{
	int32 *weights = NEW_ZEROED(int32, (size_t) count * count);
	int32 *position = NEW_ZEROED(int32, graph->node_count); /* plus one */

	for (int32 i = 0; i < count; i++)
		position[nodes[i]] = i + 1;
	for (int32 i = 0; i < count; i++)
	{
		NodeList list = graph_neighbors(graph, nodes[i]);

		for (int32 j = 0; j < list.count; j++)
			if (position[list.nodes[j]] > 0)
				weights[i * count + position[list.nodes[j]] - 1]++;
	}
	smcs_free(position);
	return weights;
}

/* Sets the last two groups of a maximum-adjacency order, and returns the last one's degree. */
static int32
last_two(const int32 *weights, const int32 *group, int32 count, Edge *pair)
{
	int32 *pull = NEW_ARRAY(int32, count); /* -1 once ordered */
	int32 degree = 0;

	for (int32 i = 0; i < count; i++)
		pull[i] = group[i] == i ? 0 : -1;
	for (int32 next = 0; pull[next] >= 0;)
	{
		*pair = (Edge){pair->v, next};
		degree = pull[next];
		pull[next] = -1;
		for (int32 i = 0; i < count; i++)
		{
			if (pull[i] >= 0)
				pull[i] += weights[pair->v * count + i];
			if (pull[i] > pull[next])
				next = i;
		}
	}
	smcs_free(pull);
	return degree;
}

/* The size of a minimum cut of two or more nodes.  Marks one side, by position. */
static int32
minimum_cut(const Graph *graph, const int32 *nodes, int32 count, bool *side)
{
	int32 *weights = weight_matrix(graph, nodes, count);
	int32 *group = NEW_ARRAY(int32, count);
	int32 best = PG_INT32_MAX;

	for (int32 i = 0; i < count; i++)
		group[i] = i;
	for (int32 left = count; left > 1 && best > 0; left--)
	{
		Edge pair = {0, 0};
		int32 cut = last_two(weights, group, count, &pair);

		for (int32 i = 0; i < count; i++)
		{
			if (cut < best)
				side[i] = group[i] == pair.v;
			if (group[i] == pair.v)
				group[i] = pair.u;
			weights[pair.u * count + i] += weights[pair.v * count + i];
			weights[i * count + pair.u] = weights[pair.u * count + i];
		}
		best = Min(best, cut);
	}
	smcs_free(weights);
	smcs_free(group);
	return best;
}

int32
brute_connectivity(const Graph *graph, const int32 *nodes, int32 count)
{
	bool *side = NEW_ZEROED(bool, count);
	int32 cut = count < 2 ? 0 : minimum_cut(graph, nodes, count, side);

	smcs_free(side);
	return cut;
}

/* Moves the marked nodes to the front and counts them. */
static int32
move_side_first(int32 *nodes, int32 count, const bool *side)
{
	int32 moved = 0;

	for (int32 i = 0; i < count; i++)
		if (side[i])
		{
			int32 node = nodes[i];

			nodes[i] = nodes[moved];
			nodes[moved++] = node;
		}
	return moved;
}

/* A set better connected than a part's minimum cut lies on one side of that cut. */
int32 *
brute_pair_connectivities(const Graph *graph)
{
	int32 count = graph->node_count;
	int32 *result = NEW_ZEROED(int32, (size_t) count * count);
	int32 *order = NEW_ARRAY(int32, count);
	bool *side = NEW_ZEROED(bool, count);
	Part *stack = NEW_ARRAY(Part, count + 1);
	int32 depth = 0;

	for (int32 node = 0; node < count; node++)
		order[node] = node;
	stack[depth++] = (Part){0, count};
	while (depth > 0)
	{
		Part part = stack[--depth];
		int32 *nodes = order + part.start;
		int32 cut;
		int32 moved;

		if (part.count < 2)
			continue;
		cut = minimum_cut(graph, nodes, part.count, side);
		for (int32 i = 0; i < part.count; i++)
			for (int32 j = 0; j < part.count; j++)
				result[nodes[i] * count + nodes[j]] = Max(result[nodes[i] * count + nodes[j]], cut);
		moved = move_side_first(nodes, part.count, side);
		stack[depth++] = (Part){part.start, moved};
		stack[depth++] = (Part){part.start + moved, part.count - moved};
	}
	smcs_free(order);
	smcs_free(side);
	smcs_free(stack);
	return result;
}

void
brute_kecc_label(const Graph *graph, int32 k, int32 *label)
{
	int32 *pairs = brute_pair_connectivities(graph);

	for (int32 u = 0; u < graph->node_count; u++)
	{
		label[u] = 0;
		while (label[u] < u && pairs[u * graph->node_count + label[u]] < k)
			label[u]++;
	}
	smcs_free(pairs);
}
