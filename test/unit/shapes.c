/*
 * shapes.c
 *		Seeded test graphs, among them those whose cores and components differ.
 */
#include "shapes.h"

#include <math.h>

#include "graph/sort.h"

typedef enum Shape
{
	SHAPE_RANDOM,
	SHAPE_CLIQUE_CHAIN,
	SHAPE_CLIQUE_RING,
	SHAPE_BIPARTITE,
	SHAPE_REGULAR,
	SHAPE_CIRCULANT,
	SHAPE_GRID,
	SHAPE_TORUS,
	SHAPE_TREE,
	SHAPE_CLUSTERS,
	SHAPE_SEPARATE_PARTS, /* this and the next are made of those before */
	SHAPE_LINKED_PARTS,
	SHAPE_COUNT
} Shape;

/* One seed in this many gives the graph with no node. */
#define EMPTY_PERIOD 97

pg_prng_state
seeded_random(uint64 seed)
{
	pg_prng_state random;

	pg_prng_seed(&random, seed);
	return random;
}

int32
random_between(pg_prng_state *random, int32 low, int32 high)
{
	return low + (int32) pg_prng_uint64_range(random, 0, high - low);
}

static int32
checked_size(int64 size)
{
	if (size > MAX_NODES)
		smcs_fail(FAILURE_LIMIT, "shape is too large");
	return (int32) size;
}

int32
add_nodes(EdgeList *list, int32 count)
{
	list->node_count = checked_size((int64) list->node_count + count);
	return list->node_count - count;
}

void
add_edge(EdgeList *list, int32 u, int32 v)
{
	if (u == v)
		return;
	RESERVE(list->edges, list->room, list->count + 1);
	list->edges[list->count++] = (Edge){u, v};
}

int32
add_clique(EdgeList *list, int32 size)
{
	int32 first = add_nodes(list, size);

	for (int32 u = 0; u < size; u++)
		for (int32 v = 0; v < u; v++)
			add_edge(list, first + u, first + v);
	return first;
}

int32
add_path(EdgeList *list, int32 size)
{
	int32 first = add_nodes(list, size);

	for (int32 u = 1; u < size; u++)
		add_edge(list, first + u - 1, first + u);
	return first;
}

int32
add_star(EdgeList *list, int32 size)
{
	return add_bipartite(list, Min(size, 1), Max(size - 1, 0));
}

int32
add_bipartite(EdgeList *list, int32 left, int32 right)
{
	int32 first = add_nodes(list, left + right);

	for (int32 u = 0; u < left; u++)
		for (int32 v = 0; v < right; v++)
			add_edge(list, first + u, first + left + v);
	return first;
}

int32
add_circulant(EdgeList *list, int32 size, int32 reach)
{
	int32 first = add_nodes(list, size);

	for (int32 u = 0; u < size; u++)
		for (int32 step = 1; step <= reach; step++)
			add_edge(list, first + u, first + (u + step) % size);
	return first;
}

int32
add_grid(EdgeList *list, int32 rows, int32 columns, double share, pg_prng_state *random)
{
	int32 first = add_nodes(list, checked_size((int64) rows * columns));

	for (int32 u = 0; u < rows * columns; u++)
	{
		if (u % columns > 0 && pg_prng_double(random) < share)
			add_edge(list, first + u - 1, first + u);
		if (u >= columns && pg_prng_double(random) < share)
			add_edge(list, first + u - columns, first + u);
	}
	return first;
}

int32
add_torus(EdgeList *list, int32 rows, int32 columns)
{
	int32 first = add_nodes(list, checked_size((int64) rows * columns));

	for (int32 u = 0; u < rows * columns; u++)
	{
		add_edge(list, first + u, first + u - u % columns + (u + 1) % columns);
		add_edge(list, first + u, first + (u + columns) % (rows * columns));
	}
	return first;
}

static void
link_cliques(EdgeList *list, int32 one, int32 other, int32 size, int32 links)
{
	for (int32 i = 0; i < links; i++)
		add_edge(list, one + i % size, other + size - 1 - (i + i / size) % size);
}

int32
add_clique_chain(EdgeList *list, int32 cliques, int32 size, int32 links)
{
	int32 first = list->node_count;

	for (int32 i = 0; i < cliques; i++)
	{
		int32 clique = add_clique(list, size);

		if (i > 0)
			link_cliques(list, clique - size, clique, size, links);
	}
	return first;
}

int32
add_clique_ring(EdgeList *list, int32 cliques, int32 size, int32 links)
{
	int32 first = add_clique_chain(list, cliques, size, links);

	if (cliques > 1)
		link_cliques(list, list->node_count - size, first, size, links);
	return first;
}

int32
add_tree(EdgeList *list, int32 size, pg_prng_state *random)
{
	int32 first = add_nodes(list, size);

	for (int32 u = 1; u < size; u++)
		add_edge(list, first + random_between(random, 0, u - 1), first + u);
	return first;
}

void
link_ranges(EdgeList *list, int32 one, int32 other, int32 size, int64 edges, pg_prng_state *random)
{
	for (int64 i = 0; i < edges && size > 0; i++)
	{
		int32 u = random_between(random, one, Min(one + size, list->node_count) - 1);

		add_edge(list, u, random_between(random, other, Min(other + size, list->node_count) - 1));
	}
}

int32
add_loose_ring(EdgeList *list, int32 cliques, int32 size, int32 links, pg_prng_state *random)
{
	int32 first = add_clique_chain(list, cliques, size, 0);

	for (int32 i = 0; i < cliques; i++)
		link_ranges(list, first + i * size, first + (i + 1) % cliques * size, size, links, random);
	return first;
}

int32
add_prism(EdgeList *list, int32 cliques, int32 size)
{
	int32 first = add_clique_chain(list, cliques, size, 0);

	for (int32 i = 0; i < cliques * size; i++)
		add_edge(list, first + i, first + (i + size) % (cliques * size));
	return first;
}

int32
add_random(EdgeList *list, int32 size, int64 edges, pg_prng_state *random)
{
	int32 first = add_nodes(list, size);

	link_ranges(list, first, first, size, edges, random);
	return first;
}

static int32 *
random_permutation(int32 count, pg_prng_state *random)
{
	int32 *order = NEW_ZEROED(int32, count);

	for (int32 i = 0; i < count; i++)
	{
		int32 other = random_between(random, 0, i);

		order[i] = order[other];
		order[other] = i;
	}
	return order;
}

int32
add_regular(EdgeList *list, int32 size, int32 degree, pg_prng_state *random)
{
	int32 first = add_nodes(list, size);
	int32 *ends = random_permutation(checked_size((int64) size * degree), random);

	for (int32 i = 1; i < size * degree; i += 2)
		add_edge(list, first + ends[i - 1] / degree, first + ends[i] / degree);
	smcs_free(ends);
	return first;
}

int32
add_small_world(EdgeList *list, int32 size, int32 reach, double share, pg_prng_state *random)
{
	int32 first = add_nodes(list, size);

	for (int32 u = 0; u < size; u++)
		for (int32 step = 1; step <= reach; step++)
		{
			bool moves = pg_prng_double(random) < share;

			add_edge(list, first + u,
					 first + (moves ? random_between(random, 0, size - 1) : (u + step) % size));
		}
	return first;
}

int32
add_clusters(EdgeList *list, int32 size, pg_prng_state *random)
{
	int32 first = add_nodes(list, size);
	int32 width = random_between(random, 3, 12);
	int32 links = width;

	for (int32 start = first; start < first + size; start += width)
		link_ranges(list, start, start, width, random_between(random, width, 2 * width * width),
					random);
	for (; width < size; width *= 2, links = Max(links - 1, 2))
		for (int32 start = first; start + width < first + size; start += 2 * width)
			link_ranges(list, start, start + width, width, random_between(random, 0, links),
						random);
	return first;
}

void
shuffle_edges(EdgeList *list, pg_prng_state *random)
{
	int32 *number = random_permutation(list->node_count, random);

	for (int64 i = 0; i < list->count; i++)
	{
		int32 u = number[list->edges[i].u];
		int32 v = number[list->edges[i].v];
		uint64 other = pg_prng_uint64_range(random, 0, i);

		list->edges[i] = list->edges[other];
		list->edges[other] = pg_prng_bool(random) ? (Edge){u, v} : (Edge){v, u};
	}
	smcs_free(number);
}

Graph
simple_graph(const EdgeList *list)
{
	Graph graph = graph_from_edges(list->node_count, list->edges, list->count);
	int64 kept = 0;

	for (int32 node = 0; node < graph.node_count; node++)
	{
		int32 *nodes = graph.neighbors + graph.offsets[node];
		int32 count = sort_distinct_nodes(nodes, graph_neighbors(&graph, node).count);

		memmove(graph.neighbors + kept, nodes, count * sizeof(int32));
		graph.offsets[node] = kept;
		kept += count;
	}
	graph.offsets[graph.node_count] = kept;
	return graph;
}

/* Adds a shape that has no parts, of one to `size` nodes. */
static void
add_basic_shape(EdgeList *list, Shape shape, int32 size, pg_prng_state *random)
{
	int32 small = random_between(random, Min(size, 2), Min(size, 2 + (int32) sqrt(size)));
	int32 k = small - 1; /* the connectivity of a clique of that size */

	switch (shape)
	{
		case SHAPE_CLIQUE_CHAIN:
			add_clique_chain(list, size / small, small, k - random_between(random, 0, 1));
			break;
		case SHAPE_CLIQUE_RING:
			add_clique_ring(list, size / small, small, random_between(random, 1, k / 2 + 1));
			break;
		case SHAPE_BIPARTITE:
			add_bipartite(list, small, size - small);
			break;
		case SHAPE_REGULAR:
			add_regular(list, size, random_between(random, 2, 8), random);
			break;
		case SHAPE_CIRCULANT:
			add_circulant(list, size, random_between(random, 1, 4));
			break;
		case SHAPE_GRID:
			add_grid(list, small, size / small, 0.7 + 0.5 * pg_prng_double(random), random);
			break;
		case SHAPE_TORUS:
			add_torus(list, small, size / small);
			break;
		case SHAPE_TREE:
			add_tree(list, size, random);
			break;
		case SHAPE_CLUSTERS:
			add_clusters(list, size, random);
			break;
		default:
			add_random(list, size, random_between(random, 0, size * (small + 1)), random);
	}
}

EdgeList
shape_edges(uint64 seed, int32 max_nodes)
{
	pg_prng_state random = seeded_random(seed);
	Shape shape = (Shape) (seed % SHAPE_COUNT);
	int32 size = random_between(&random, (max_nodes + 1) / 2, max_nodes);
	EdgeList list = {0};
	Graph graph;

	if (size == 0 || seed % EMPTY_PERIOD == EMPTY_PERIOD - 1)
		return list;
	if (shape < SHAPE_SEPARATE_PARTS)
		add_basic_shape(&list, shape, size, &random);
	while (shape >= SHAPE_SEPARATE_PARTS && list.node_count < size)
	{
		int32 part = random_between(&random, 1, Min(size - list.node_count, size / 4 + 4));

		add_basic_shape(&list, (Shape) random_between(&random, 0, SHAPE_SEPARATE_PARTS - 1), part,
						&random);
	}
	if (shape == SHAPE_LINKED_PARTS)
		link_ranges(&list, 0, 0, size, random_between(&random, 1, size / 3 + 1), &random);

	graph = simple_graph(&list);
	list.count = 0;
	for (int32 u = 0; u < graph.node_count; u++)
		for (int64 i = graph.offsets[u]; i < graph.offsets[u + 1] && graph.neighbors[i] < u; i++)
			add_edge(&list, u, graph.neighbors[i]);
	graph_free(&graph);
	shuffle_edges(&list, &random);
	return list;
}

Graph
shape_graph(uint64 seed, int32 max_nodes)
{
	EdgeList list = shape_edges(seed, max_nodes);
	Graph graph = simple_graph(&list);

	smcs_free(list.edges);
	return graph;
}
