/*
 * decompose_clock.c
 *		Times decompose() alone on a file of edges, and writes the graph for ECo-Decompose.
 *
 * Prints lines of a name, a tab and a value.  decompose_seconds is the median of the repeats.
 */
#include "unit.h"

#include <time.h>

#include "connectivity/decompose.h"
#include "loaded.h"
#include "tsv.h"

#define MAX_REPEATS 99

static double
now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return (double) time.tv_sec + (double) time.tv_nsec / 1e9;
}

static FILE *
open_file(const char *path, const char *mode)
{
	FILE *file = fopen(path, mode);

	CHECK(file != NULL, "could not open %s: %m", path);
	return file;
}

static void
write_integers(const char *folder, const char *name, const int32 *values, size_t count)
{
	char path[MAXPGPATH];
	FILE *file;

	snprintf(path, sizeof(path), "%s/%s", folder, name);
	file = open_file(path, "wb");
	CHECK(fwrite(values, sizeof(int32), count, file) == count && fclose(file) == 0,
		  "could not write %s: %m", path);
}

/* b_degree.bin has an integer's size, the counts of nodes and list entries, then the degrees. */
static void
write_peer_input(const Graph *graph, const char *folder)
{
	int64 entries = graph->offsets[graph->node_count];
	int32 *degrees = NEW_ARRAY(int32, graph->node_count + 3);

	CHECK(entries <= PG_INT32_MAX, "too many edges for the format of ECo-Decompose");
	degrees[0] = sizeof(int32);
	degrees[1] = graph->node_count;
	degrees[2] = (int32) entries;
	for (int32 node = 0; node < graph->node_count; node++)
		degrees[node + 3] = graph_neighbors(graph, node).count;
	write_integers(folder, "b_degree.bin", degrees, graph->node_count + 3);
	write_integers(folder, "b_adj.bin", graph->neighbors, entries);
	smcs_free(degrees);
}

static int
compare_seconds(const void *a, const void *b)
{
	return (*(const double *) a > *(const double *) b) -
		   (*(const double *) a < *(const double *) b);
}

static void
measure(const char *path, long repeats, const char *peer_folder)
{
	FILE *file = open_file(path, "r");
	LoadedGraph graph = load_collected(tsv_collect(file));
	Hierarchy hierarchy = {0};
	double seconds[MAX_REPEATS];
	int32 highest = 0;

	fclose(file);
	if (peer_folder != NULL)
		write_peer_input(&graph.graph, peer_folder);
	for (long i = 0; i < repeats; i++)
	{
		double start;

		hierarchy_free(&hierarchy);
		start = now();
		hierarchy = decompose(&graph.graph);
		seconds[i] = now() - start;
	}
	qsort(seconds, repeats, sizeof(double), compare_seconds);
	printf("decompose_seconds\t%.6f\n", seconds[repeats / 2]);

	for (int32 component = 0; component < hierarchy.component_count; component++)
		highest = Max(highest, hierarchy.connectivity[component]);
	printf("nodes\t%d\n", graph.graph.node_count);
	printf("edges\t" INT64_FORMAT "\n", graph.graph.offsets[graph.graph.node_count] / 2);
	printf("components\t%d\n", hierarchy.component_count);
	printf("max_connectivity\t%d\n", highest);
	printf("peak_bytes\t%zu\n", unit_peak_bytes());
}

int
main(int argc, char **argv)
{
	const char *peer_folder = NULL;
	long repeats = 1;
	int i = 1;

	for (; i + 2 < argc; i += 2)
	{
		if (strcmp(argv[i], "--repeats") == 0)
			repeats = strtol(argv[i + 1], NULL, 10);
		else if (strcmp(argv[i], "--peer-input") == 0)
			peer_folder = argv[i + 1];
		else
			break;
	}
	if (i != argc - 1 || repeats < 1 || repeats > MAX_REPEATS)
	{
		fprintf(stderr,
				"usage: decompose_clock [--repeats 1..%d] [--peer-input FOLDER] EDGES.tsv\n",
				MAX_REPEATS);
		return 2;
	}
	measure(argv[i], repeats, peer_folder);
	return 0;
}
