/*
 * test_collector.c
 *		The collector gives the graph, ids and row counts of its rows, in whatever order they come.
 */
#include "unit.h"

#include "loaded.h"
#include "shapes.h"

#define UUID_BYTES 16
#define LONGEST_ID 48

typedef enum IdStyle
{
	IDS_CONSECUTIVE,
	IDS_GAPPED,
	IDS_SPARSE,
	IDS_LOWEST,
	IDS_HIGHEST,
	IDS_BOTH_EXTREMES,
	IDS_ONE_FAR,
	IDS_SHORT_TEXT,
	IDS_PREFIXED_TEXT,
	IDS_UUID,
	ID_STYLES
} IdStyle;

/* A graph, ids that ascend with its nodes, and rows for its edges. */
typedef struct Sample
{
	uint64 seed;
	NodeKind kind;
	Graph graph;
	NodeKey *keys;
	uint32 *rows; /* by list entry, at the edge's lower end */
} Sample;

static int64
integer_id(IdStyle style, int64 node, int64 count)
{
	switch (style)
	{
		case IDS_GAPPED:
			return INT64CONST(5000000000000) + 7 * node + node % 5;
		case IDS_SPARSE:
			return 100003 * (node - 9);
		case IDS_LOWEST:
			return PG_INT64_MIN + node;
		case IDS_HIGHEST:
			return PG_INT64_MAX - (count - 1 - node);
		case IDS_BOTH_EXTREMES:
			return node < count / 2 ? PG_INT64_MIN + node : PG_INT64_MAX - (count - 1 - node);
		case IDS_ONE_FAR:
			return node == count - 1 ? INT64CONST(1) << 32 : node;
		default:
			return node - 20;
	}
}

/* Short texts begin with the empty one, and have zero bytes, high bytes and prefixes of others. */
static NodeKey
string_id(IdStyle style, int32 node)
{
	char *bytes = NEW_ZEROED(char, LONGEST_ID);
	int32 group = node / 3;

	if (style == IDS_PREFIXED_TEXT)
		return (NodeKey){0, bytes,
						 snprintf(bytes, LONGEST_ID, "user-%05d-of-a-tenant-%d", group, node % 3)};
	bytes[0] = (char) (group / 16);
	bytes[1] = (char) (group % 16 * 16);
	if (style == IDS_SHORT_TEXT)
		return (NodeKey){0, bytes, (group > 0 ? 2 : 0) + node % 3};
	bytes[UUID_BYTES - 1] = (char) (node % 3 * 100);
	return (NodeKey){0, bytes, UUID_BYTES};
}

static Sample
make_sample(uint64 seed, int32 max_nodes, uint32 common_rows)
{
	pg_prng_state random = seeded_random(seed);
	IdStyle style = (IdStyle) random_between(&random, 0, ID_STYLES - 1);
	EdgeList list = shape_edges(seed, max_nodes);
	Sample sample = {seed, style < IDS_SHORT_TEXT ? NODE_INTEGER : NODE_TEXT};

	for (int32 node = 0; node < list.node_count; node++)
		add_edge(&list, node, (node + 1) % list.node_count);
	sample.graph = simple_graph(&list);
	if (style == IDS_UUID)
		sample.kind = NODE_UUID;
	sample.keys = NEW_ARRAY(NodeKey, list.node_count);
	for (int32 node = 0; node < list.node_count; node++)
		sample.keys[node] = sample.kind == NODE_INTEGER
								? (NodeKey){.integer = integer_id(style, node, list.node_count)}
								: string_id(style, node);
	sample.rows = NEW_ARRAY(uint32, sample.graph.offsets[list.node_count]);
	for (int64 i = 0; i < sample.graph.offsets[list.node_count]; i++)
		sample.rows[i] = common_rows + (pg_prng_bool(&random) ? random_between(&random, -1, 1) : 0);
	return sample;
}

/* Draws the rows in random order and direction.  An odd seed leaves no memory to spare. */
static LoadedGraph
collect(const Sample *sample, uint64 order_seed, size_t *bytes_before)
{
	const Graph *graph = &sample->graph;
	pg_prng_state random = seeded_random(order_seed);
	EdgeList rows = {0};
	Collector *collector;

	for (int32 u = 0; u < graph->node_count; u++)
		for (int64 i = graph->offsets[u]; i < graph->offsets[u + 1]; i++)
			for (uint32 row = 0; u < graph->neighbors[i] && row < Max(sample->rows[i], 1); row++)
				add_edge(&rows, u, graph->neighbors[i]);
	*bytes_before = unit_bytes();
	if (order_seed % 2 == 1)
		unit_spill_beyond(0);
	collector = collector_create(sample->kind);
	while (rows.count > 0)
	{
		Edge *row = &rows.edges[random_between(&random, 0, (int32) rows.count - 1)];
		bool turned = pg_prng_bool(&random);

		collector_add(collector, &sample->keys[turned ? row->v : row->u],
					  &sample->keys[turned ? row->u : row->v]);
		*row = rows.edges[--rows.count];
	}
	return load_collected(collector);
}

static void
check_keys(const Sample *sample, const LoadedGraph *result)
{
	int64 offset = 0;

	CHECK(result->kind == sample->kind, "seed " UINT64_FORMAT ": kind", sample->seed);
	for (int32 node = 0; node < sample->graph.node_count; node++)
	{
		NodeKey key = {.integer = result->key_values[node]};

		if (result->kind != NODE_INTEGER)
		{
			CHECK(result->key_values[node] == offset, "seed " UINT64_FORMAT ": layout",
				  sample->seed);
			memcpy(&key.length, result->key_bytes + offset, sizeof(int32));
			key.bytes = result->key_bytes + offset + sizeof(int32);
			offset += (int64) sizeof(int32) + key.length;
		}
		CHECK(node_key_compare(key, sample->keys[node]) == 0, "seed " UINT64_FORMAT ": id of %d",
			  sample->seed, node);
	}
	CHECK(result->key_byte_count == offset, "seed " UINT64_FORMAT ": byte count", sample->seed);
}

static void
check_rows(const Sample *sample, const LoadedGraph *result, uint32 common_rows)
{
	const Graph *graph = &sample->graph;
	int64 *edges_with = NEW_ZEROED(int64, common_rows + 2);
	int64 next = 0;

	for (int32 u = 0; u < graph->node_count; u++)
		for (int64 i = graph->offsets[u]; i < graph->offsets[u + 1]; i++)
		{
			EdgeRows edge = {u, graph->neighbors[i], Max(sample->rows[i], 1)};

			edges_with[edge.rows] += u < edge.v;
			CHECK(u > edge.v || result->rows[next++] == edge.rows,
				  "seed " UINT64_FORMAT ": rows of edge %d-%d", sample->seed, u, edge.v);
		}
	CHECK(result->unusual_count == next - edges_with[result->usual_rows] && result->usual_rows >= 1,
		  "seed " UINT64_FORMAT ": the count of unusual edges", sample->seed);
	for (uint32 rows = 1; rows < common_rows + 2; rows++)
		CHECK(edges_with[rows] < edges_with[result->usual_rows] + (rows >= result->usual_rows),
			  "seed " UINT64_FORMAT ": %u rows are more usual", sample->seed, rows);
	smcs_free(edges_with);
}

static void
check_sample(uint64 seed, int32 max_nodes, uint32 common_rows)
{
	Sample sample = make_sample(seed, max_nodes, common_rows);
	const Graph *graph = &sample.graph;
	int32 count = graph->node_count;

	for (uint64 order = 0; order < 2; order++)
	{
		size_t bytes;
		LoadedGraph result = collect(&sample, 2 * seed + order, &bytes);

		CHECK(result.graph.node_count == count &&
				  memcmp(result.graph.offsets, graph->offsets, (count + 1) * sizeof(int64)) == 0 &&
				  memcmp(result.graph.neighbors, graph->neighbors,
						 graph->offsets[count] * sizeof(int32)) == 0,
			  "seed " UINT64_FORMAT ": another graph", seed);
		check_keys(&sample, &result);
		check_rows(&sample, &result, common_rows);
		graph_free(&result.graph);
		smcs_free(result.key_values);
		smcs_free(result.key_bytes);
		smcs_free(result.rows);
		CHECK(unit_bytes() == bytes && unit_file_bytes() == 0,
			  "seed " UINT64_FORMAT ": memory or files left", seed);
	}
	unit_reset();
}

static void
test_small(void)
{
	for (int32 seed = 0; seed < 600; seed++)
		check_sample(seed, 4 + seed % 70, 1 + seed % 7 / 3);
}

static void
test_large(void)
{
	for (int32 seed = 0; seed < 36; seed++)
		check_sample(seed, 2500, 1);
}

static void
test_many_rows(void)
{
	for (int32 seed = 0; seed < 60; seed++)
		check_sample(seed, 8, 254 + seed % 5);
}

static void
test_no_rows(void)
{
	for (int kind = NODE_INTEGER; kind <= NODE_UUID; kind++)
	{
		LoadedGraph result = load_collected(collector_create((NodeKind) kind));

		CHECK(result.graph.node_count == 0 && result.graph.offsets[0] == 0 &&
				  result.usual_rows == 1 && result.unusual_count == 0,
			  "kind %d", kind);
	}
}

/* Among so many strings, some share all 32 bits of their hash. */
static void
test_hash_collisions(void)
{
	Collector *collector = collector_create(NODE_TEXT);
	const int32 count = 200000;

	for (int32 node = 0; node < count; node += 2)
	{
		char source[LONGEST_ID];
		char target[LONGEST_ID];

		collector_add(collector, &(NodeKey){0, source, snprintf(source, LONGEST_ID, "%d", node)},
					  &(NodeKey){0, target, snprintf(target, LONGEST_ID, "%d", node + 1)});
	}
	CHECK(load_collected(collector).graph.node_count == count, "two ids became one node");
}

int
main(void)
{
	unit_run("small graphs with every style of id", test_small);
	unit_run("graphs that outgrow the first hash table", test_large);
	unit_run("hundreds of rows for each edge", test_many_rows);
	unit_run("no rows", test_no_rows);
	unit_run("ids with equal hashes stay apart", test_hash_collisions);
	return unit_finish();
}
