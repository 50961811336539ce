/*
 * generate.c
 *		Writes a seeded graph as tab-separated rows, one for each edge, with shuffled ids and order.
 */
#include "shapes.h"

#include <math.h>

#define POWER_LAW_EXPONENT 2.3
#define REWIRED_SHARE 0.05

typedef struct Generator
{
	const char *name;
	const char *arguments;
	int32 defaults[2];
	void (*make)(EdgeList *list, const int32 *sizes, pg_prng_state *random);
} Generator;

/* Leaves each edge once. */
static void
drop_repeats(EdgeList *list)
{
	Graph graph = simple_graph(list);

	list->count = 0;
	for (int32 u = 0; u < graph.node_count; u++)
		for (int64 i = graph.offsets[u]; i < graph.offsets[u + 1] && graph.neighbors[i] < u; i++)
			add_edge(list, u, graph.neighbors[i]);
	graph_free(&graph);
}

/* Node i comes with a chance in proportion to (i + 1) ^ (-1 / (exponent - 1)). */
static int32
power_law_node(int32 count, pg_prng_state *random)
{
	double power = 1 - 1 / (POWER_LAW_EXPONENT - 1);
	double top = pow(count + 1, power);
	int32 node = (int32) pow(1 + pg_prng_double(random) * (top - 1), 1 / power) - 1;

	return Min(node, count - 1);
}

/* Chung and Lu's model, after one edge from each node so that none is left out. */
static void
make_power_law(EdgeList *list, const int32 *sizes, pg_prng_state *random)
{
	int32 count = sizes[0];
	int64 edges = Min(sizes[1], (int64) count * (count - 1) / 4);

	add_nodes(list, count);
	for (int32 node = 0; node < count; node++)
		add_edge(list, node, power_law_node(count, random));
	do
	{
		/* A few too many, since some will be repeats; any surplus goes at random. */
		while (list->count < edges + edges / 32)
		{
			int32 u = power_law_node(count, random);

			add_edge(list, u, power_law_node(count, random));
		}
		drop_repeats(list);
	} while (list->count < edges);
	shuffle_edges(list, random);
	list->count = edges;
}

/* Cliques of random sizes and a random edge from each node, after the SSCA#2 benchmark. */
static void
make_ssca(EdgeList *list, const int32 *sizes, pg_prng_state *random)
{
	while (list->node_count < sizes[0])
	{
		int32 size = random_between(random, 1, sizes[1]);

		add_clique(list, Min(size, sizes[0] - list->node_count));
	}
	for (int32 node = 0; node < sizes[0]; node++)
		add_edge(list, node, random_between(random, 0, sizes[0] - 1));
}

/* Watts and Strogatz's ring, with each end of each edge moved to a random node now and then. */
static void
make_small_world(EdgeList *list, const int32 *sizes, pg_prng_state *random)
{
	add_nodes(list, sizes[0]);
	for (int32 node = 0; node < sizes[0]; node++)
		for (int32 step = 1; step <= sizes[1]; step++)
		{
			int32 ends[2] = {node, (node + step) % sizes[0]};

			for (int end = 0; end < 2; end++)
				if (pg_prng_double(random) < REWIRED_SHARE)
					ends[end] = random_between(random, 0, sizes[0] - 1);
			add_edge(list, ends[0], ends[1]);
		}
}

/* Erdos and Renyi's graph with a given number of edges. */
static void
make_random(EdgeList *list, const int32 *sizes, pg_prng_state *random)
{
	int64 edges = Min(sizes[1], (int64) sizes[0] * (sizes[0] - 1) / 4);

	add_nodes(list, sizes[0]);
	while (list->count < edges)
	{
		while (list->count < edges)
		{
			int32 u = random_between(random, 0, sizes[0] - 1);

			add_edge(list, u, random_between(random, 0, sizes[0] - 1));
		}
		drop_repeats(list);
	}
}

/* Cliques of six and random links.  Contracted, they have a 5-core from 3.4 links a clique on. */
static void
make_linked_cliques(EdgeList *list, const int32 *sizes, pg_prng_state *random)
{
	int32 cliques = sizes[0] / 6;

	add_clique_chain(list, cliques, 6, 0);
	link_ranges(list, 0, 0, list->node_count, (int64) cliques * sizes[1] / 100, random);
}

/* Random groups with six edges a node, and 2.6 random links for each group. */
static void
make_sparse_groups(EdgeList *list, const int32 *sizes, pg_prng_state *random)
{
	int32 groups = sizes[0] / sizes[1];

	for (int32 group = 0; group < groups; group++)
	{
		int32 first = add_nodes(list, sizes[1]);

		for (int32 u = 1; u < sizes[1]; u++)
			for (int32 v = 0; v < u; v++)
				if (pg_prng_double(random) < 6.0 / sizes[1])
					add_edge(list, first + u, first + v);
	}
	link_ranges(list, 0, 0, list->node_count, (int64) groups * 260 / 100, random);
}

static void
make_grid(EdgeList *list, const int32 *sizes, pg_prng_state *random)
{
	add_grid(list, sizes[0], sizes[0], sizes[1] / 100.0, random);
}

static void
make_torus(EdgeList *list, const int32 *sizes, pg_prng_state *random)
{
	add_torus(list, sizes[0], sizes[1]);
}

static void
make_ladder(EdgeList *list, const int32 *sizes, pg_prng_state *random)
{
	add_grid(list, sizes[1], sizes[0] / sizes[1], 1, random);
}

static void
make_path(EdgeList *list, const int32 *sizes, pg_prng_state *random)
{
	add_path(list, sizes[0]);
}

static void
make_cycle(EdgeList *list, const int32 *sizes, pg_prng_state *random)
{
	add_circulant(list, sizes[0], sizes[1]);
}

static void
make_star(EdgeList *list, const int32 *sizes, pg_prng_state *random)
{
	add_star(list, sizes[0]);
}

static void
make_ring(EdgeList *list, const int32 *sizes, pg_prng_state *random)
{
	add_clique_ring(list, sizes[0] / sizes[1], sizes[1], 1);
}

/* Each clique has a random link to the next for every four of its nodes. */
static void
make_loose_ring(EdgeList *list, const int32 *sizes, pg_prng_state *random)
{
	add_loose_ring(list, sizes[0] / sizes[1], sizes[1], (sizes[1] + 2) / 4, random);
}

static void
make_prism(EdgeList *list, const int32 *sizes, pg_prng_state *random)
{
	add_prism(list, sizes[0] / sizes[1], sizes[1]);
}

static void
make_clique(EdgeList *list, const int32 *sizes, pg_prng_state *random)
{
	add_clique(list, sizes[0]);
}

static void
make_triangles(EdgeList *list, const int32 *sizes, pg_prng_state *random)
{
	add_clique_chain(list, sizes[0], 3, 0);
}

static void
make_regular(EdgeList *list, const int32 *sizes, pg_prng_state *random)
{
	add_regular(list, sizes[0], sizes[1], random);
}

static const Generator generators[] = {
	{"powerlaw", "NODES EDGES", {1700000, 11000000}, make_power_law},
	{"ssca", "NODES LARGEST_CLIQUE", {262144, 64}, make_ssca},
	{"smallworld", "NODES REACH", {200000, 5}, make_small_world},
	{"random", "NODES EDGES", {200000, 1000000}, make_random},
	{"linked", "NODES LINKS_PER_100", {1000000, 340}, make_linked_cliques},
	{"groups", "NODES GROUP_SIZE", {100000, 30}, make_sparse_groups},
	{"grid", "SIDE PERCENT_KEPT", {1000, 75}, make_grid},
	{"torus", "ROWS COLUMNS", {1000, 1000}, make_torus},
	{"ladder", "NODES RAILS", {1000000, 2}, make_ladder},
	{"path", "NODES", {1000000}, make_path},
	{"cycle", "NODES REACH", {1000000, 1}, make_cycle},
	{"star", "NODES", {1000000}, make_star},
	{"ring", "NODES CLIQUE_SIZE", {1000000, 5}, make_ring},
	{"loosering", "NODES CLIQUE_SIZE", {40000, 10}, make_loose_ring},
	{"prism", "NODES CLIQUE_SIZE", {40000, 4}, make_prism},
	{"clique", "NODES", {3000}, make_clique},
	{"triangles", "COUNT", {1000000}, make_triangles},
	{"regular", "NODES DEGREE", {1000000, 4}, make_regular},
};

static int
usage(void)
{
	fprintf(stderr, "usage: generate [--seed N] KIND [SIZE [SIZE]]\n");
	for (size_t i = 0; i < lengthof(generators); i++)
		fprintf(stderr,
				generators[i].defaults[1] ? "  %-10s %-21s default %d %d\n"
										  : "  %-10s %-21s default %d\n",
				generators[i].name, generators[i].arguments, generators[i].defaults[0],
				generators[i].defaults[1]);
	return 2;
}

/* 0 for anything but a whole number from 1 to MAX_NODES. */
static int32
parse_size(const char *text)
{
	char *end;
	long value = strtol(text, &end, 10);

	return *end == '\0' && value > 0 && value <= MAX_NODES ? (int32) value : 0;
}

int
main(int argc, char **argv)
{
	bool seeded = argc > 2 && strcmp(argv[1], "--seed") == 0;
	int32 seed = seeded ? parse_size(argv[2]) : 1;
	int first = seeded ? 3 : 1;
	pg_prng_state random = seeded_random(seed);
	const Generator *generator = NULL;
	EdgeList list = {0};
	int32 sizes[2];

	for (size_t i = 0; i < lengthof(generators) && first < argc; i++)
		if (strcmp(argv[first], generators[i].name) == 0)
			generator = &generators[i];
	if (generator == NULL || seed == 0 || argc > first + 3)
		return usage();
	memcpy(sizes, generator->defaults, sizeof(sizes));
	for (int i = 0; first + 1 + i < argc; i++)
	{
		sizes[i] = parse_size(argv[first + 1 + i]);
		if (sizes[i] == 0 || generator->defaults[i] == 0)
			return usage();
	}

	generator->make(&list, sizes, &random);
	drop_repeats(&list);
	shuffle_edges(&list, &random);
	for (int64 i = 0; i < list.count; i++)
		printf("%d\t%d\n", list.edges[i].u + 1, list.edges[i].v + 1);
	return fflush(stdout) != 0 || ferror(stdout);
}
