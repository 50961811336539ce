/*
 * test_spilling.c
 *		A build that is short of memory gives the very pages of one that is not, within its bounds.
 */
#include "unit.h"

#include "shapes.h"
#include "update/apply.h"

#define LONGEST_ID 40000

typedef enum IdStyle
{
	IDS_CLOSE,
	IDS_SCATTERED,
	IDS_TEXT,
	IDS_UUID,
	ID_STYLES
} IdStyle;

typedef struct Rows
{
	EdgeList list;
	IdStyle style;
} Rows;

/* The header and all pages, each after its place and length. */
typedef struct Image
{
	char *bytes;
	int64 size;
	int64 room;
	int64 page_count;
} Image;

/* A few texts are longer than any buffer. */
static NodeKey
id_of(IdStyle style, int32 node, char *buffer)
{
	if (style == IDS_CLOSE || style == IDS_SCATTERED)
		return (NodeKey){.integer =
							 style == IDS_CLOSE ? node : (node - 7) * INT64CONST(1000000007)};
	return (NodeKey){0, buffer,
					 snprintf(buffer, LONGEST_ID + 1, "%0*d",
							  style == IDS_UUID    ? 16
							  : node % 1000 == 250 ? LONGEST_ID
												   : 1,
							  node)};
}

static GraphIndex *
build(const Rows *rows)
{
	static char buffers[2][LONGEST_ID + 1];
	Collector *collector = collector_create(rows->style == IDS_UUID   ? NODE_UUID
											: rows->style == IDS_TEXT ? NODE_TEXT
																	  : NODE_INTEGER);
	KeyedGraph graph;

	for (int64 i = 0; i < rows->list.count; i++)
	{
		NodeKey source = id_of(rows->style, rows->list.edges[i].u, buffers[0]);
		NodeKey target = id_of(rows->style, rows->list.edges[i].v, buffers[1]);

		collector_add(collector, &source, &target);
	}
	graph = collector_finish(collector);
	return graph_index_build(&graph);
}

static void
add_bytes(Image *image, const void *bytes, int32 length)
{
	RESERVE(image->bytes, image->room, image->size + length);
	memcpy(image->bytes + image->size, bytes, length);
	image->size += length;
}

static void
add_page(void *image, int32 array, int32 page_number, const char *page, int32 length)
{
	add_bytes(image, (int32[]){array, page_number, length}, 3 * sizeof(int32));
	add_bytes(image, page, length);
	((Image *) image)->page_count++;
}

static Image
image_of(GraphIndex *index)
{
	Image image = {NEW_ARRAY(char, 0)};
	int32 length;
	char *header = graph_index_header(index, &length);

	add_bytes(&image, header, length);
	graph_index_visit_dirty(index, add_page, &image);
	CHECK(image.page_count == graph_index_count_dirty(index), "pages are miscounted");
	return image;
}

static void
check_same(GraphIndex *index, GraphIndex *expected, int seed)
{
	Image ours = image_of(index);
	Image theirs = image_of(expected);

	CHECK(ours.size == theirs.size && memcmp(ours.bytes, theirs.bytes, ours.size) == 0,
		  "seed %d: the pages differ", seed);
	smcs_free(ours.bytes);
	smcs_free(theirs.bytes);
}

static void
fail_on_problem(void *seed, const char *problem)
{
	CHECK(false, "seed %d: %s", *(int *) seed, problem);
}

/* Gives some edges a few more rows, and one of them hundreds. */
static void
repeat_rows(EdgeList *list, int32 most, pg_prng_state *random)
{
	for (int64 i = list->count - 1; i >= 0 && most > 0; i--)
		for (int32 more = i == 0 ? 300 : random_between(random, 0, most); more > 0; more--)
			add_edge(list, list->edges[i].v, list->edges[i].u);
	shuffle_edges(list, random);
}

static Rows
shape_rows(int seed, int32 max_nodes)
{
	pg_prng_state random = seeded_random(seed);
	Rows rows = {shape_edges(seed, max_nodes), (IdStyle) random_between(&random, 0, ID_STYLES - 1)};

	repeat_rows(&rows.list, random_between(&random, 0, 2), &random);
	return rows;
}

/* With no memory to spare, every step takes as many batches as it allows. */
static void
check_limits(const Rows *rows, int seed, int limit_count)
{
	pg_prng_state random = seeded_random(seed);
	size_t before = unit_bytes();
	GraphIndex *expected = build(rows);
	int32 peak = (int32) (unit_peak_bytes() - before);

	CHECK(unit_file_traffic() == 0, "seed %d: a build with room used files", seed);
	for (int i = 0; i < limit_count; i++)
	{
		GraphIndex *index;

		unit_spill_beyond(i == 0 ? 0 : random_between(&random, peak / 4, peak));
		index = build(rows);
		CHECK(i > 0 || rows->list.count == 0 || unit_file_traffic() > 0, "seed %d: no files", seed);
		check_same(index, expected, seed);
		graph_index_limit_cache(index, 8 * PAGE_BYTES);
		if (i == 0)
			graph_index_compare(index, expected, fail_on_problem, &seed);
	}
	unit_reset();
}

static void
test_small_shapes(void)
{
	for (int seed = 0; seed < 600; seed++)
	{
		Rows rows = shape_rows(seed, 2 + seed % 131);

		check_limits(&rows, seed, 2);
	}
}

static void
test_large_shapes(void)
{
	for (int seed = 0; seed < 40; seed++)
	{
		Rows rows = shape_rows(seed, 3000);

		check_limits(&rows, seed, 3);
	}
}

/* Low nodes are chosen far more often, which gives hubs and many shells. */
static EdgeList
skewed_edges(int32 nodes, int64 edges)
{
	pg_prng_state random = seeded_random(nodes);
	EdgeList list = {.node_count = nodes};

	while (list.count < edges)
	{
		double u = pg_prng_double(&random);
		double v = pg_prng_double(&random);

		add_edge(&list, (int32) (u * u * u * u * nodes), (int32) (v * v * v * v * nodes));
	}
	shuffle_edges(&list, &random);
	return list;
}

static void
test_changes(void)
{
	for (int seed = 0; seed < ID_STYLES; seed++)
	{
		Rows rows = {skewed_edges(5000, 20000), (IdStyle) seed};
		GraphIndex *indexes[2] = {build(&rows)};

		unit_spill_beyond(0);
		indexes[1] = build(&rows);
		CHECK(unit_file_bytes() > graph_index_summary(indexes[1]).bytes / 2, "no pages in files");
		graph_index_limit_cache(indexes[1], PAGE_BYTES);
		for (int side = 0; side < 2; side++)
		{
			Updater *updater = updater_create(indexes[side], PG_INT32_MAX, PG_INT32_MAX);
			static char buffers[2][LONGEST_ID + 1];

			for (int32 i = 0; i < 40; i++)
			{
				Edge edge = i % 2 ? rows.list.edges[i] : (Edge){i, 4980 + i};

				CHECK(updater_apply(updater, id_of(rows.style, edge.u, buffers[0]),
									id_of(rows.style, edge.v, buffers[1]),
									i % 2 ? -1 : 1) == APPLY_DONE,
					  "seed %d: change %d", seed, i);
			}
			CHECK(updater_finish(updater) == APPLY_DONE, "seed %d: the end", seed);
		}
		check_same(indexes[1], indexes[0], seed);
		CHECK(graph_index_source(indexes[1]) == NULL &&
				  graph_index_cached_bytes(indexes[1]) <= PAGE_BYTES,
			  "seed %d: a source, or too many pages kept", seed);
		unit_reset();
	}
}

#define BYTES_PER_NODE 50
#define FIXED_BYTES 600000

static void
check_bounded(const char *name, const Rows *rows, int64 id_bytes)
{
	GraphIndex *expected = build(rows);
	int64 allowed = FIXED_BYTES + rows->list.node_count * (BYTES_PER_NODE + id_bytes);
	size_t before = unit_bytes();
	GraphIndex *index;

	unit_spill_beyond(allowed / 8 * 7);
	index = build(rows);
	CHECK((int64) (unit_peak_bytes() - before) <= allowed, "%s: %zu bytes, not " INT64_FORMAT, name,
		  unit_peak_bytes() - before, allowed);
	check_same(index, expected, 0);
	unit_reset();
}

static void
test_memory(void)
{
	pg_prng_state random = seeded_random(1);
	Rows rows = {skewed_edges(70000, 500000), IDS_SCATTERED};

	check_bounded("hubs", &rows, 0);
	rows = (Rows){skewed_edges(70000, 300000), IDS_UUID};
	check_bounded("uuids", &rows, 16 + sizeof(int32));
	rows = (Rows){0};
	add_tree(&rows.list, 70000, &random);
	check_bounded("a tree", &rows, 0);
	rows = (Rows){skewed_edges(500, 2000)};
	repeat_rows(&rows.list, 1000, &random);
	check_bounded("many repeats", &rows, 0);
}

int
main(void)
{
	unit_run("small graphs of every shape", test_small_shapes);
	unit_run("larger ones, whose arrays fill pages", test_large_shapes);
	unit_run("changes to an index that lies in files", test_changes);
	unit_run("memory follows the nodes and their ids, not the rows", test_memory);
	return unit_finish();
}
