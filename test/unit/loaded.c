/*
 * loaded.c
 *		What a collector has gathered, in plain arrays.
 */
#include "loaded.h"

static Graph
load_graph(const SpooledGraph *spooled)
{
	int32 count = spooled->node_count;
	int32 *degrees = spool_take(spooled->degrees);
	Graph graph = {count, NEW_ZEROED(int64, (size_t) count + 1),
				   NEW_ARRAY(int32, 2 * spooled->edge_count)};

	/* Each list's start becomes its end. */
	for (int32 node = 1; node < count; node++)
		graph.offsets[node + 1] = graph.offsets[node] + degrees[node - 1];
	spooled_graph_load(spooled, graph.offsets + 1, graph.neighbors);
	smcs_free(degrees);
	spool_free(spooled->lists);
	return graph;
}

LoadedGraph
load_collected(Collector *collector)
{
	KeyedGraph keyed = collector_finish(collector);
	SpoolReader *counts = spool_reader_begin(keyed.row_counts);
	LoadedGraph result = {.graph = load_graph(&keyed.graph),
						  .kind = keyed.keys.kind,
						  .key_values = spool_take(keyed.keys.values),
						  .key_byte_count = spool_size(keyed.keys.bytes),
						  .rows = NEW_ARRAY(uint32, keyed.graph.edge_count),
						  .usual_rows = keyed.usual_rows,
						  .unusual_count = keyed.unusual_count};

	result.key_bytes = spool_take(keyed.keys.bytes);
	for (int64 edge = 0; edge < keyed.graph.edge_count; edge++)
		result.rows[edge] = get_row_count(counts);
	smcs_free(counts);
	spool_free(keyed.row_counts);
	spill_end(keyed.graph.spill);
	return result;
}
