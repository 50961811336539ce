/*
 * bridges.c
 *		The 2-edge-connected components.
 *
 * Each edge outside a spanning forest closes a cycle, which is contracted; the tree edges that are
 * left are the bridges.  The forest is grown breadth first, because a queue can be prefetched and a
 * depth-first stack cannot.  Nodes go by their place in the queue, so a parent is below its child
 * and a contracted set's root is its topmost node.
 */
#include "connectivity/bridges.h"

#include "graph/loop.h"
#include "graph/union_find.h"

#define UNSEEN (-1)

typedef struct Forest
{
	const Graph *graph;
	int32 *place; /* by node */
	int32 *queue; /* this and the next two are by place */
	int32 *parent;
	int32 *sets;
	int32 count;
} Forest;

static inline void
enqueue(Forest *forest, int32 node, int32 parent)
{
	int32 place = forest->count++;

	forest->place[node] = forest->sets[place] = place;
	forest->queue[place] = node;
	forest->parent[place] = parent;
}

/* The later of two roots is no ancestor of the other, so its tree edge is on the cycle. */
static inline void
contract_cycle(Forest *forest, int32 u, int32 v)
{
	u = sets_find(forest->sets, u);
	v = sets_find(forest->sets, v);
	while (u != v)
	{
		int32 later = Max(u, v);

		u = Min(u, v);
		v = forest->sets[later] = sets_find(forest->sets, forest->parent[later]);
	}
}

static void
grow_tree(Forest *forest, int32 root)
{
	int32 place = forest->count;

	for (enqueue(forest, root, place); place < forest->count; place++)
	{
		NodeList list = graph_neighbors(forest->graph, forest->queue[place]);

		smcs_check_interrupts();
		prefetch_neighbors(forest->graph, forest->queue + place, forest->count - place,
						   forest->place, sizeof(int32));
		for (int32 i = 0; i < list.count; i++)
		{
			int32 other = forest->place[list.nodes[i]];

			if (other == UNSEEN)
				enqueue(forest, list.nodes[i], place);
			else if (other > place)
				contract_cycle(forest, place, other);
		}
	}
}

void
label_between_bridges(const Graph *graph, int32 *label)
{
	size_t count = graph->node_count;
	int32 *arrays = NEW_ARRAY(int32, 3 * count);
	Forest forest = {graph, label, arrays, arrays + count, arrays + 2 * count, 0};

	/* A node's label holds its place until the end. */
	for (int32 node = 0; node < graph->node_count; node++)
		label[node] = UNSEEN;
	for (int32 node = 0; node < graph->node_count; node++)
		if (label[node] == UNSEEN)
			grow_tree(&forest, node);
	for (int32 place = 0; place < graph->node_count; place++)
	{
		check_interrupts_at(place);
		label[forest.queue[place]] = forest.queue[sets_find(forest.sets, place)];
	}
	smcs_free(arrays);
}
