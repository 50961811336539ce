/*
 * bridges.c
 *		The 2-edge-connected components.
 *
 * A depth-first search stacks the nodes that it enters.  When no edge from a node's subtree, other
 * than the one that led to it, reaches a lower place on the stack, that edge is a bridge, and the
 * nodes from there up are a component.
 */
#include "connectivity/bridges.h"

#include "graph/loop.h"

#define UNSEEN (-1)
#define LABELLED PG_INT32_MAX

/* A node on the search's path. */
typedef struct Step
{
	int32 node;
	int32 cursor; /* in its list */
	int32 parent; /* NO_NODE once the edge from there was passed over: a parallel one counts */
	int32 lowest; /* the lowest place that its subtree reaches */
} Step;

typedef struct BridgeSearch
{
	const Graph *graph;
	int32 *label;
	int32 *place; /* by node: on the stack, UNSEEN or LABELLED */
	int32 *stack;
	int32 height;
	Step *path;
} BridgeSearch;

static inline Step
enter(BridgeSearch *search, int32 node, int32 parent)
{
	search->place[node] = search->height;
	search->stack[search->height] = node;
	return (Step){node, 0, parent, search->height++};
}

/* Reads on in the step's list, up to the next unseen neighbour if there is one. */
static inline int32
next_child(const BridgeSearch *search, Step *step)
{
	NodeList list = graph_neighbors(search->graph, step->node);

	while (step->cursor < list.count)
	{
		int32 neighbor = list.nodes[step->cursor++];
		int32 place = search->place[neighbor];

		if (place == UNSEEN)
			return neighbor;
		if (neighbor == step->parent)
			step->parent = NO_NODE;
		else
			step->lowest = Min(step->lowest, place);
	}
	return NO_NODE;
}

static void
search_from(BridgeSearch *search, int32 root)
{
	int32 depth = 0;
	Step step = enter(search, root, NO_NODE);

	for (int64 moves = 0;; moves++)
	{
		int32 child = next_child(search, &step);
		int32 lowest = step.lowest;

		check_interrupts_at(moves);
		if (child != NO_NODE)
		{
			search->path[depth++] = step;
			step = enter(search, child, step.node);
			continue;
		}
		if (lowest == search->place[step.node])
			while (search->height > lowest)
			{
				int32 node = search->stack[--search->height];

				search->label[node] = step.node;
				search->place[node] = LABELLED;
			}
		if (depth == 0)
			return;
		step = search->path[--depth];
		step.lowest = Min(step.lowest, lowest);
	}
}

void
label_between_bridges(const Graph *graph, int32 *label)
{
	int32 count = graph->node_count;
	BridgeSearch search = {.graph = graph,
						   .place = NEW_ARRAY(int32, count),
						   .stack = NEW_ARRAY(int32, count),
						   .path = NEW_ARRAY(Step, count)};

	search.label = label;
	for (int32 node = 0; node < count; node++)
		search.place[node] = UNSEEN;
	for (int32 node = 0; node < count; node++)
		if (search.place[node] == UNSEEN)
			search_from(&search, node);
	smcs_free(search.place);
	smcs_free(search.stack);
	smcs_free(search.path);
}
