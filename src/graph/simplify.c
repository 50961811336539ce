/*
 * simplify.c
 *		Turns rows of two node numbers into a simple graph and a count of rows for each edge.
 *
 * As many rows as fit in memory are listed at their lower ends, and each list is sorted, which puts
 * an edge's rows side by side.  That gives a run: distinct edges in order, with their counts.  Runs
 * are merged in pairs, so repeats take no memory and are written once more at most.
 */
#include "graph/simplify.h"

#include "graph/loop.h"
#include "graph/sort.h"

/* Row counts below this are tallied.  Few edges can have more, so those counts are listed. */
#define TALLIED_ROWS 256

/* A row, its entry in a list, and some room for its run. */
#define SORTING_BYTES_PER_ROW 13

/* Each run costs a sweep over the nodes, so it has a row for this many of them at least. */
#define MOST_NODES_PER_ROW 4

typedef struct RowTally
{
	int64 edges_with[TALLIED_ROWS];
	int32 *large; /* each count less LARGE_BIAS, so that it fits */
	int64 large_count;
	int64 large_room;
} RowTally;

#define LARGE_BIAS (INT64CONST(1) << 31)

typedef struct Sorter
{
	Spill *spill;
	int32 node_count;
	Spool *rows;
	int64 row_count;
	int32 *rank;
	int64 rows_per_run;

	/* Of the last run, which has all edges */
	RowTally tally;
	int32 *degrees;
	int64 edge_count;
} Sorter;

/* As in a KeyedGraph */
typedef struct Run
{
	Spool *lists;
	Spool *row_counts;
} Run;

typedef struct RunWriter
{
	Sorter *sorter; /* NULL unless this is the last run */
	SpoolWriter *lists;
	SpoolWriter *row_counts;
	int32 node; /* of the list in hand */
} RunWriter;

typedef struct RunReader
{
	EdgeReader *edges;
	SpoolReader *row_counts;
	int32 position;
	int64 key; /* the next edge, as a number that orders it, or NO_MORE_EDGES */
} RunReader;

#define NO_MORE_EDGES PG_INT64_MAX

static inline void
tally_edge(RowTally *tally, uint32 rows)
{
	if (rows < TALLIED_ROWS)
	{
		tally->edges_with[rows]++;
		return;
	}
	RESERVE(tally->large, tally->large_room, tally->large_count + 1);
	tally->large[tally->large_count++] = (int32) (rows - LARGE_BIAS);
}

static RunWriter
begin_run(Sorter *sorter, int64 most_edges, bool is_last)
{
	int64 most_words = most_edges + Min(most_edges, sorter->node_count);
	RunWriter writer = {is_last ? sorter : NULL, .node = NO_NODE};

	if (is_last)
		sorter->degrees = NEW_ZEROED(int32, sorter->node_count);
	writer.lists = spool_writer_begin(sorter->spill, most_words * (int64) sizeof(int32));
	writer.row_counts = spool_writer_begin(sorter->spill, most_edges);
	return writer;
}

static pg_attribute_always_inline void
write_edge(RunWriter *writer, int32 u, int32 v, uint32 rows)
{
	if (u != writer->node)
	{
		spool_put(writer->lists, &(int32){~u}, sizeof(int32));
		writer->node = u;
	}
	spool_put(writer->lists, &v, sizeof(int32));
	put_row_count(writer->row_counts, rows);
	if (writer->sorter == NULL)
		return;
	tally_edge(&writer->sorter->tally, rows);
	writer->sorter->degrees[u]++;
	writer->sorter->degrees[v]++;
	writer->sorter->edge_count++;
}

static Run
end_run(RunWriter *writer)
{
	Spool *lists = spool_writer_end(writer->lists);

	return (Run){lists, spool_writer_end(writer->row_counts)};
}

/* How many entries from `start` on, before `end`, are the same. */
static inline int64
run_length(const int32 *values, int64 start, int64 end)
{
	int64 next = start + 1;

	while (next < end && values[next] == values[start])
		next++;
	return next - start;
}

/* Some rows, with their nodes' numbers and the lower one first.  The last ones free the source. */
static Edge *
load_rows(Sorter *sorter, int64 first, int32 count)
{
	bool are_last = first + count == sorter->row_count;
	const int32 *rank = sorter->rank;
	Edge *rows;

	if (count == sorter->row_count)
		rows = spool_take(sorter->rows);
	else
	{
		rows = NEW_ARRAY(Edge, count);
		spool_read(sorter->rows, first * (int64) sizeof(Edge), rows, count * (int64) sizeof(Edge));
		if (are_last)
			spool_free(sorter->rows);
	}
	for (int32 i = 0; i < count; i++)
	{
		Edge row = rank != NULL ? (Edge){rank[rows[i].u], rank[rows[i].v]} : rows[i];

		check_interrupts_at(i);
		if (rank != NULL && i + PREFETCH_DISTANCE < count)
		{
			prefetch(&rank[rows[i + PREFETCH_DISTANCE].u]);
			prefetch(&rank[rows[i + PREFETCH_DISTANCE].v]);
		}
		rows[i] = (Edge){Min(row.u, row.v), Max(row.u, row.v)};
	}
	if (are_last)
		smcs_free(sorter->rank);
	return rows;
}

/* Lists each row at its lower end, and frees the rows.  Leaves where each list ends in `ends`. */
static int32 *
list_upward(Edge *rows, int32 count, int32 *ends, int32 node_count)
{
	int32 *lists = NEW_ARRAY(int32, count);

	for (int32 i = 0; i < count; i++)
	{
		check_interrupts_at(i);
		prefetch(&ends[rows[Min(i + PREFETCH_DISTANCE, count - 1)].u]);
		ends[rows[i].u]++;
	}
	lengths_to_starts(ends, node_count);
	for (int32 i = 0; i < count; i++)
	{
		check_interrupts_at(i);
		prefetch(&ends[rows[Min(i + 2 * PREFETCH_DISTANCE, count - 1)].u]);
		prefetch(&lists[ends[rows[Min(i + PREFETCH_DISTANCE, count - 1)].u]]);
		lists[ends[rows[i].u]++] = rows[i].v;
	}
	smcs_free(rows);
	return lists;
}

static Run
sort_in_memory(Sorter *sorter, int64 first, int32 count)
{
	Edge *rows = load_rows(sorter, first, count);
	int32 *ends = NEW_ZEROED(int32, sorter->node_count);
	int32 *lists = list_upward(rows, count, ends, sorter->node_count);
	RunWriter writer = begin_run(sorter, count, count == sorter->row_count);

	for (int32 u = 0, i = 0; u < sorter->node_count; u++)
	{
		check_interrupts_at(u);
		sort_list(lists + i, ends[u] - i, sorter->node_count);
		for (int32 repeats; i < ends[u]; i += repeats)
		{
			if (writer.sorter != NULL)
				prefetch(&sorter->degrees[lists[Min(i + PREFETCH_DISTANCE, count - 1)]]);
			repeats = (int32) run_length(lists, i, ends[u]);
			write_edge(&writer, u, lists[i], repeats);
		}
	}
	smcs_free(ends);
	smcs_free(lists);
	return end_run(&writer);
}

static pg_attribute_always_inline void
step(RunReader *reader)
{
	EdgeReader *edges = reader->edges;

	if (++reader->position >= edges->count)
	{
		reader->position = 0;
		reader->key = NO_MORE_EDGES;
		if (!edge_reader_next(edges))
			return;
	}
	reader->key = (int64) edges->edges[reader->position].u << 32 | edges->edges[reader->position].v;
}

/* Frees the two runs. */
static Run
merge(Sorter *sorter, const Run runs[2], bool is_last)
{
	RunWriter writer = begin_run(sorter, 0, is_last);
	RunReader readers[2];

	for (int side = 0; side < 2; side++)
	{
		readers[side] = (RunReader){edge_reader_begin(runs[side].lists),
									spool_reader_begin(runs[side].row_counts)};
		step(&readers[side]);
	}
	for (int64 key; (key = Min(readers[0].key, readers[1].key)) != NO_MORE_EDGES;)
	{
		RunReader *reader = &readers[readers[1].key < readers[0].key];
		int64 rows = get_row_count(reader->row_counts);

		step(reader);
		if (readers[1].key == key)
		{
			rows += get_row_count(readers[1].row_counts);
			step(&readers[1]);
			if (rows > PG_UINT32_MAX)
				smcs_fail(FAILURE_LIMIT, "an edge has more than %u rows", PG_UINT32_MAX);
		}
		write_edge(&writer, (int32) (key >> 32), (int32) key, (uint32) rows);
	}
	for (int side = 0; side < 2; side++)
	{
		smcs_free(readers[side].edges);
		smcs_free(readers[side].row_counts);
		spool_free(runs[side].lists);
		spool_free(runs[side].row_counts);
	}
	return end_run(&writer);
}

static Run
sort_rows(Sorter *sorter, int64 first, int64 count)
{
	int64 run_count = (count + sorter->rows_per_run - 1) / sorter->rows_per_run;
	int64 half = run_count / 2 * sorter->rows_per_run;
	Run runs[2];

	if (run_count <= 1)
		return sort_in_memory(sorter, first, (int32) count);
	runs[0] = sort_rows(sorter, first, half);
	runs[1] = sort_rows(sorter, first + half, count - half);
	return merge(sorter, runs, count == sorter->row_count);
}

/* Sets usual_rows, the lowest count in a tie, and returns how many edges have it. */
static int64
choose_usual_rows(KeyedGraph *result, RowTally *tally)
{
	int64 most = 0;

	result->usual_rows = 1;
	for (uint32 rows = 1; rows < TALLIED_ROWS; rows++)
		if (tally->edges_with[rows] > most)
		{
			most = tally->edges_with[rows];
			result->usual_rows = rows;
		}
	if (tally->large != NULL)
		sort_nodes(tally->large, tally->large_count);
	for (int64 i = 0, edges; i < tally->large_count; i += edges)
	{
		edges = run_length(tally->large, i, tally->large_count);
		if (edges > most)
		{
			most = edges;
			result->usual_rows = (uint32) (tally->large[i] + LARGE_BIAS);
		}
	}
	smcs_free(tally->large);
	return most;
}

void
simplify_rows(KeyedGraph *result, Spill *spill, int32 node_count, Spool *rows, int32 *rank)
{
	int64 node_bytes = node_count * (int64) sizeof(int32);
	int64 fitting = (spill_room(spill) - 2 * node_bytes) / SORTING_BYTES_PER_ROW;
	Sorter sorter = {.spill = spill,
					 .node_count = node_count,
					 .rows = rows,
					 .row_count = spool_size(rows) / (int64) sizeof(Edge),
					 .rank = rank,
					 .rows_per_run =
						 Min(Max(fitting, node_count / MOST_NODES_PER_ROW + 1), PG_INT32_MAX / 2)};
	Run run = sort_rows(&sorter, 0, sorter.row_count);

	for (int32 node = 0; node < node_count; node++)
		if (sorter.degrees[node] > MAX_DEGREE)
			smcs_fail(FAILURE_LIMIT, "a node has more than %d neighbors", MAX_DEGREE);
	result->graph = (SpooledGraph){spill, node_count, sorter.edge_count, run.lists,
								   spool_of_block(spill, sorter.degrees, node_bytes)};
	result->row_counts = run.row_counts;
	result->unusual_count = sorter.edge_count - choose_usual_rows(result, &sorter.tally);
}
