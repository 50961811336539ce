/*
 * update_clock.c
 *		Applies random changes to the index of a file of edges, and times that and reading lists.
 *
 * Half the changes delete a random edge, and half join the ends of two.  Lists are read in the
 * components around some random edges, in the changed index and in a fresh build of the same graph,
 * which must be equal.  Prints lines of a name, a tab and a value.  Times are the processor's.
 */
#include "unit.h"

#include <time.h>

#include "index/component_queries.h"
#include "model.h"
#include "tsv.h"

#define SAMPLED_EDGES 8
#define READING_ROUNDS 2

/* A small component is read again until this many lists have been. */
#define LEAST_LISTS 20000

static double
now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
	return (double) time.tv_sec + (double) time.tv_nsec / 1e9;
}

typedef struct Table
{
	GraphIndex *index;
	EdgeList edges; /* by the index's node numbers */
	pg_prng_state random;
} Table;

static void
list_edge(void *edges, int32 u, int32 v, int32 connectivity)
{
	add_edge(edges, u, v);
}

static Edge *
random_edge(Table *table)
{
	return &table->edges.edges[pg_prng_uint64_range(&table->random, 0, table->edges.count - 1)];
}

static Edge
draw_new_edge(Table *table)
{
	for (int tries = 0; tries < 100000; tries++)
	{
		Edge one = *random_edge(table);
		Edge other = *random_edge(table);
		Edge edge = {pg_prng_bool(&table->random) ? one.u : one.v,
					 pg_prng_bool(&table->random) ? other.u : other.v};

		if (edge.u != edge.v && graph_index_edge_rows(table->index, edge.u, edge.v) == 0)
			return edge;
	}
	smcs_fail(FAILURE_LIMIT, "the graph is too dense to add edges to");
}

static void
change_edge(Table *table, Updater *updater, Edge edge, int64 rows)
{
	NodeKey source = graph_index_key(table->index, edge.u);

	CHECK(updater_apply(updater, source, graph_index_key(table->index, edge.v), rows) == APPLY_DONE,
		  "a change failed");
}

/* All in one batch.  The list gains the new edges at the end, so that none of them is deleted. */
static void
apply_changes(Table *table, long count)
{
	GraphIndex *index = table->index;
	Updater *updater = updater_create(index, PG_INT64_MAX, PG_INT64_MAX);
	EdgeList added = {0};
	double start = now();

	for (long i = 0; i < count / 2 && table->edges.count > 1; i++)
	{
		Edge edge = draw_new_edge(table);
		Edge *drawn = random_edge(table);

		add_edge(&added, edge.u, edge.v);
		change_edge(table, updater, edge, 1);
		change_edge(table, updater, *drawn,
					-(int64) graph_index_edge_rows(index, drawn->u, drawn->v));
		*drawn = table->edges.edges[--table->edges.count];
	}
	printf("insertion_seconds\t%.6f\n", now() - start);
	start = now();
	CHECK(updater_finish(updater) == APPLY_DONE, "the deletions failed");
	printf("deletion_seconds\t%.6f\n", now() - start);
	for (int64 i = 0; i < added.count; i++)
		add_edge(&table->edges, added.edges[i].u, added.edges[i].v);
	printf("work\t" INT64_FORMAT "\n", updater_work_done(updater));
	printf("rebuild_work\t" INT64_FORMAT "\n", rebuild_work(index));
	printf("strays\t%d\n", index->header.stray_count);
	updater_free(updater);
}

static GraphIndex *
build_afresh(const Table *table)
{
	Collector *collector = collector_create(NODE_INTEGER);
	KeyedGraph graph;

	for (int64 i = 0; i < table->edges.count; i++)
	{
		Edge edge = table->edges.edges[i];
		NodeKey ends[2] = {graph_index_key(table->index, edge.u),
						   graph_index_key(table->index, edge.v)};

		for (uint32 row = edges_stored_rows(table->index, edge.u, edge.v); row > 0; row--)
			collector_add(collector, &ends[0], &ends[1]);
	}
	graph = collector_finish(collector);
	return graph_index_build(&graph);
}

/* The seconds to open a view around two ids and go through all its lists, for each list. */
static double
reading_seconds(GraphIndex *index, const NodeKey *ends)
{
	int32 nodes[2] = {graph_index_find(index, ends[0]), graph_index_find(index, ends[1])};
	int32 component = graph_index_common_component(index, nodes, 2);
	GraphView *view = graph_index_view(index, component);
	int32 count = view->node_count;
	int32 *members = NEW_ARRAY(int32, count);
	int64 lists = 0;
	int64 balance = 0;
	double elapsed;

	view->list_nodes(view, members);
	graph_index_view_free(view);
	elapsed = -now();
	for (; lists < LEAST_LISTS; lists += count)
	{
		view = graph_index_view(index, component);
		for (int32 i = 0; i < count; i++)
		{
			NodeList list = view->neighbors(view, members[i]);

			for (int32 j = 0; j < list.count; j++)
				balance += list.nodes[j] - members[i];
		}
		graph_index_view_free(view);
	}
	elapsed += now();
	CHECK(balance == 0, "a view lists an edge at only one end");
	smcs_free(members);
	return elapsed / (double) lists;
}

static void
compare_reading(Table *table, GraphIndex *fresh)
{
	GraphIndex *indexes[2] = {table->index, fresh};
	double totals[2] = {0};
	double worst = 0;

	for (int sample = 0; sample < SAMPLED_EDGES; sample++)
	{
		Edge edge = *random_edge(table);
		NodeKey ends[2] = {graph_index_key(table->index, edge.u),
						   graph_index_key(table->index, edge.v)};
		double best[2] = {0};

		for (int round = 0; round < 2 * READING_ROUNDS; round++)
		{
			double seconds = reading_seconds(indexes[round % 2], ends);

			best[round % 2] = round < 2 ? seconds : Min(best[round % 2], seconds);
		}
		totals[0] += best[0];
		totals[1] += best[1];
		worst = Max(worst, best[0] / best[1]);
	}
	printf("reshaped_list_seconds\t%.12f\n", totals[0] / SAMPLED_EDGES);
	printf("fresh_list_seconds\t%.12f\n", totals[1] / SAMPLED_EDGES);
	printf("worst_list_ratio\t%.3f\n", worst);
}

static void
reject_problem(void *context, const char *problem)
{
	CHECK(false, "the changed index is wrong: %s", problem);
}

int
main(int argc, char **argv)
{
	bool updates_only = argc > 1 && strcmp(argv[1], "--updates-only") == 0;
	long count = argc == 3 + updates_only ? strtol(argv[argc - 2], NULL, 10) : 0;
	Table table = {.random = seeded_random(1)};
	KeyedGraph graph;
	double start;
	FILE *file;

	if (count < 1)
	{
		fprintf(stderr, "usage: update_clock [--updates-only] CHANGES EDGES.tsv\n");
		return 2;
	}
	file = fopen(argv[argc - 1], "r");
	CHECK(file != NULL, "could not open %s: %m", argv[argc - 1]);
	graph = collector_finish(tsv_collect(file));
	fclose(file);
	start = now();
	table.index = graph_index_build(&graph);
	printf("build_seconds\t%.6f\n", now() - start);
	visit_connectivity_edges(table.index, list_edge, &table.edges);
	CHECK(table.edges.count > 0, "the file has no edges");
	apply_changes(&table, count);
	if (!updates_only)
	{
		GraphIndex *fresh = build_afresh(&table);

		graph_index_compare(table.index, fresh, reject_problem, NULL);
		compare_reading(&table, fresh);
	}
	return 0;
}
