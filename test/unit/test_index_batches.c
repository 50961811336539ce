/*
 * test_index_batches.c
 *		Batches of changes leave an index equal to a fresh build, and cost what they change.
 */
#include "index/format.h"
#include "model.h"
#include "unit.h"

typedef EdgeList (*ShapeMaker)(uint64 seed);

static EdgeList
small_shape(uint64 seed)
{
	return shape_edges(seed, 40);
}

/* Children that are too large to expand at once, on a few links each. */
static EdgeList
large_children(uint64 seed)
{
	pg_prng_state random = seeded_random(seed);
	EdgeList edges = {0};

	for (int32 left = random_between(&random, 2, 4); left > 0; left--)
		add_circulant(&edges, random_between(&random, 10, 70), random_between(&random, 2, 3));
	add_tree(&edges, 12, &random);
	for (int32 left = random_between(&random, 3, 20); left > 0; left--)
	{
		int32 u = random_between(&random, 0, edges.node_count - 1);

		add_edge(&edges, u, random_between(&random, 0, edges.node_count - 1));
	}
	return edges;
}

/* Hubs that are skimmed, since they share only some of their many neighbours. */
static EdgeList
hubs(uint64 seed)
{
	pg_prng_state random = seeded_random(seed);
	int32 k = random_between(&random, 1, 3);
	EdgeList edges = {0};

	add_nodes(&edges, 2 * k);
	for (int32 i = 0; i < 330; i++)
	{
		int32 node = add_nodes(&edges, 1);
		int32 first = i < 160 ? 0 : i < 326 ? k : random_between(&random, 0, k);

		for (int32 hub = first; hub < first + k; hub++)
			add_edge(&edges, node, hub);
	}
	for (int32 hub = 0; hub < k; hub++)
		add_edge(&edges, hub, hub + k);
	return edges;
}

/* Paths, ladders and bands, which peel from their ends. */
static EdgeList
chains(uint64 seed)
{
	pg_prng_state random = seeded_random(seed);
	int32 length = random_between(&random, 100, 250);
	EdgeList edges = {0};

	add_nodes(&edges, length);
	for (int32 node = 0; node < length - 3; node++)
	{
		if (seed % 4 != 1 || node % 2 == 0)
			add_edge(&edges, node, node + 1);
		for (int32 step = 2; step <= (seed % 4 == 1 ? 2 : seed % 4); step++)
			add_edge(&edges, node, node + step);
	}
	return edges;
}

/* The same pages under the shorter header of format 1. */
static GraphIndex *
without_ranks(PageStore *store, GraphIndex *index)
{
	page_store_save(store, index);
	store->header_length -= 4 * sizeof(int64);
	index = page_store_open(store);
	CHECK(graph_index_is_bloated(index), "format 1 does not ask for a rebuild");
	return index;
}

/* SMCS_TEST_SCALE multiplies the number of seeds. */
static void
run_batches(ShapeMaker make, int32 seeds, int32 steps)
{
	const char *scale = getenv("SMCS_TEST_SCALE");

	for (int64 seed = 0; seed < seeds * (scale ? strtol(scale, NULL, 10) : 1); seed++)
	{
		EdgeList edges = make(seed);
		Model model = model_create(&edges, 3, seed);
		GraphIndex *index = model_build(&model);
		PageStore store = {0};

		if (seed % 5 == 4)
			index = without_ranks(&store, index);
		for (int32 step = 0; step < steps; step++)
		{
			double chance = pg_prng_double(&model.random);
			const char *problems;

			if (step % 3 == 2)
				model_remove_together(&model, index, chance * chance * chance);
			else
				CHECK(model_apply_batch(&model, index, random_between(&model.random, 1, 30),
										chance) == APPLY_DONE,
					  "seed %d: a batch failed", (int) seed);
			problems = model_problems(&model, index);
			CHECK(problems[0] == '\0', "seed %d, step %d: %s", (int) seed, step, problems);
		}
		unit_reset();
	}
}

static void
test_small(void)
{
	run_batches(small_shape, 120, 15);
}

static void
test_large_children(void)
{
	run_batches(large_children, 30, 12);
}

static void
test_hubs(void)
{
	run_batches(hubs, 15, 9);
}

static void
test_chains(void)
{
	run_batches(chains, 40, 6);
}

/* Applies a row to each of some edges, as one batch, and returns the work for each. */
static int64
work_for_each(GraphIndex *index, const Edge *edges, int32 count, int32 rows)
{
	Updater *updater = updater_create(index, PG_INT64_MAX, PG_INT64_MAX);

	for (int32 i = 0; i < count; i++)
		CHECK(updater_apply(updater, integer_id(edges[i].u), integer_id(edges[i].v), rows) ==
				  APPLY_DONE,
			  "a change failed");
	CHECK(updater_finish(updater) == APPLY_DONE, "the deletions failed");
	return updater_work_done(updater) / count;
}

static void
reject_problem(void *context, const char *problem)
{
	CHECK(false, "%s", problem);
}

/* The first 100 edges come, the last 320 go, and the index must end as a build of the rest. */
static void
measure_work(EdgeList edges, int64 *insertion, int64 *single, int64 *batched)
{
	pg_prng_state random = seeded_random(1);
	Graph graph = simple_graph(&edges);
	GraphIndex *index;

	edges.count = 0;
	for (int32 u = 0; u < graph.node_count; u++)
		for (int64 i = graph.offsets[u]; i < graph.offsets[u + 1] && graph.neighbors[i] < u; i++)
			add_edge(&edges, u, graph.neighbors[i]);
	shuffle_edges(&edges, &random);
	index = index_of_edges(&(EdgeList){.edges = edges.edges + 100, .count = edges.count - 100});
	*insertion = work_for_each(index, edges.edges, 100, 1);
	*single = 0;
	for (int32 i = 0; i < 20; i++)
		*single += work_for_each(index, edges.edges + --edges.count, 1, -1) / 20;
	edges.count -= 300;
	*batched = work_for_each(index, edges.edges + edges.count, 300, -1);
	graph_index_compare(index, index_of_edges(&edges), reject_problem, NULL);
}

/* Reading the whole graph would be over a million units of work. */
static void
test_expander(void)
{
	pg_prng_state random = seeded_random(1);
	EdgeList edges = {0};
	int64 insertion, single, batched;

	add_random(&edges, 30000, 160000, &random);
	measure_work(edges, &insertion, &single, &batched);
	CHECK(insertion < 2000 && single < 30000 && batched < single / 2,
		  "an insertion took %d, a deletion %d, and one of a batch %d", (int) insertion,
		  (int) single, (int) batched);
}

static void
test_mesh(void)
{
	pg_prng_state random = seeded_random(1);
	EdgeList edges = {0};
	int64 insertion, single, batched;

	add_grid(&edges, 200, 200, 0.7, &random);
	measure_work(edges, &insertion, &single, &batched);
	CHECK(insertion < 2000 && single < 5000 && batched < 5000,
		  "an insertion took %d, a deletion %d, and one of a batch %d", (int) insertion,
		  (int) single, (int) batched);
}

static void
test_chords(void)
{
	EdgeList edges = {0};
	GraphIndex *index;
	int64 work;

	add_path(&edges, 60000);
	index = index_of_edges(&edges);
	for (int32 i = 0; i < 20; i++)
		add_edge(&edges, 3000 * i, 3000 * i + 2 + 5 * i);
	work = work_for_each(index, edges.edges + edges.count - 20, 20, 1);
	CHECK(work < 30000, "a short chord on a long path took %d", (int) work);
	graph_index_compare(index, index_of_edges(&edges), reject_problem, NULL);
}

/* Two large children hang on two links, and gain a third. */
static void
test_large_child(void)
{
	EdgeList edges = {0};
	GraphIndex *index;
	int64 work;

	add_circulant(&edges, 30000, 3);
	add_circulant(&edges, 20000, 3);
	add_edge(&edges, 0, 30000);
	add_edge(&edges, 10000, 40000);
	index = index_of_edges(&edges);
	add_edge(&edges, 20000, 45000);
	work = work_for_each(index, edges.edges + edges.count - 1, 1, 1);
	CHECK(work < 5000, "joining a child of 20,000 nodes took %d", (int) work);
	graph_index_compare(index, index_of_edges(&edges), reject_problem, NULL);
}

/* A cycle of 1,000 merges with a component of 3,001 that has one child and one node of its own. */
static void
test_heir(void)
{
	EdgeList edges = {0};
	GraphIndex *index;

	add_circulant(&edges, 3000, 2);
	add_edge(&edges, 0, add_nodes(&edges, 1));
	add_edge(&edges, 1, 3000);
	add_circulant(&edges, 1000, 1);
	add_edge(&edges, 5, 3001);
	index = index_of_edges(&edges);
	add_edge(&edges, 6, 3500);
	work_for_each(index, edges.edges + edges.count - 1, 1, 1);
	CHECK(index->header.stray_count == 1, "%d nodes moved", index->header.stray_count);
	graph_index_compare(index, index_of_edges(&edges), reject_problem, NULL);
}

static void
test_memory_limit(void)
{
	EdgeList edges = {0};
	GraphIndex *index;
	Updater *updater;
	size_t before;

	add_circulant(&edges, 50000, 1);
	index = index_of_edges(&edges);
	before = unit_bytes();
	updater = updater_create(index, PG_INT64_MAX, 100000);
	updater_apply(updater, integer_id(0), integer_id(1), -1);
	CHECK(updater_finish(updater) == APPLY_OVER_BUDGET, "a whole cycle was read");
	CHECK(unit_bytes() < before + 100000, "the search took too much memory");
}

int
main(void)
{
	unit_run("batches on small graphs equal a fresh build", test_small);
	unit_run("likewise with large children", test_large_children);
	unit_run("likewise with hubs", test_hubs);
	unit_run("likewise with chains", test_chains);
	unit_run("changes to an expander read little of it, and less together", test_expander);
	unit_run("changes to a mesh stay local", test_mesh);
	unit_run("chords on a path stay local", test_chords);
	unit_run("a large child is read only where edges leave it", test_large_child);
	unit_run("a merge moves the component with fewer parts", test_heir);
	unit_run("a change gives up before it outgrows its memory", test_memory_limit);
	return unit_finish();
}
