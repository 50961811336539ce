/*
 * simplify.c
 *		Turns rows of two node numbers into a simple graph and a count of rows for each edge.
 *
 * Nothing is sorted by comparison.  Rows are listed at their higher end, and reading those lists in
 * order lists them at their lower end, ascending, with an edge's rows side by side.  Reading these
 * in turn writes the graph.
 */
#include "graph/simplify.h"

#include "graph/scatter.h"
#include "graph/sort.h"

/* Row counts below this are tallied.  Few edges can have more, so those counts are listed. */
#define TALLIED_ROWS 256

typedef struct RowTally
{
	int64 edges_with[TALLIED_ROWS];
	int32 *large; /* each count less LARGE_BIAS, so that it fits */
	int64 large_count;
	int64 large_room;
} RowTally;

#define LARGE_BIAS (INT64CONST(1) << 31)

/* Lists with room for what will be scattered into them, given the lengths at offsets + 1. */
static void
begin_lists(Graph *lists, Scatter *scatter)
{
	lists->neighbors = NEW_ARRAY(int32, lengths_to_starts(lists->offsets + 1, lists->node_count));
	scatter_begin(scatter, lists->offsets + 1, lists->neighbors);
}

static Graph
no_lists(int32 node_count)
{
	return (Graph){node_count, NEW_ZEROED(int64, (size_t) node_count + 1), NULL};
}

/* Each row once, in the list of its lower end, ascending.  Frees the rows. */
static Graph
list_upward(int32 node_count, Edge *rows, int64 row_count)
{
	Graph down = no_lists(node_count);
	Graph up = no_lists(node_count);
	Scatter scatter;

	for (int64 i = 0; i < row_count; i++)
	{
		Edge ahead = rows[Min(i + PREFETCH_DISTANCE, row_count - 1)];

		check_interrupts_at(i);
		prefetch(&down.offsets[Max(ahead.u, ahead.v) + 1]);
		prefetch(&up.offsets[Min(ahead.u, ahead.v) + 1]);
		down.offsets[Max(rows[i].u, rows[i].v) + 1]++;
		up.offsets[Min(rows[i].u, rows[i].v) + 1]++;
	}
	begin_lists(&down, &scatter);
	for (int64 i = 0; i < row_count; i++)
		scatter_append(&scatter, Max(rows[i].u, rows[i].v), Min(rows[i].u, rows[i].v));
	scatter_flush(&scatter);
	smcs_free(rows);

	begin_lists(&up, &scatter);
	for (int32 v = 0; v < node_count; v++)
		for (int64 i = down.offsets[v], end = down.offsets[v + 1]; i < end; i++)
			scatter_append(&scatter, down.neighbors[i], v);
	scatter_flush(&scatter);
	graph_free(&down);
	return up;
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

static inline void
tally_edge(RowTally *tally, int64 rows)
{
	if (rows < TALLIED_ROWS)
	{
		tally->edges_with[rows]++;
		return;
	}
	if (rows > PG_UINT32_MAX)
		smcs_fail(FAILURE_LIMIT, "an edge has more than %u rows", PG_UINT32_MAX);
	RESERVE(tally->large, tally->large_room, tally->large_count + 1);
	tally->large[tally->large_count++] = (int32) (rows - LARGE_BIAS);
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

/* Sets the degrees, at offsets + 1, and usual_rows.  Returns how many edges are unusual. */
static int64
count_edges(KeyedGraph *result, const Graph *up)
{
	int64 *degree = result->graph.offsets + 1;
	int64 last = up->offsets[up->node_count] - 1;
	RowTally tally = {0};
	int64 edge_count = 0;

	for (int32 u = 0; u < up->node_count; u++)
	{
		int64 before = edge_count;

		smcs_check_interrupts();
		for (int64 i = up->offsets[u], end = up->offsets[u + 1], rows; i < end; i += rows)
		{
			prefetch(&degree[up->neighbors[Min(i + PREFETCH_DISTANCE, last)]]);
			rows = run_length(up->neighbors, i, end);
			tally_edge(&tally, rows);
			degree[up->neighbors[i]]++;
			edge_count++;
		}
		degree[u] += edge_count - before;
		if (degree[u] > MAX_DEGREE)
			smcs_fail(FAILURE_LIMIT, "a node has more than %d neighbors", MAX_DEGREE);
	}
	return edge_count - choose_usual_rows(result, &tally);
}

void
simplify_rows(KeyedGraph *result, int32 node_count, Edge *rows, int64 row_count)
{
	Graph up = list_upward(node_count, rows, row_count);
	Scatter scatter;

	result->graph = no_lists(node_count);
	result->unusual = NEW_ARRAY(EdgeRows, count_edges(result, &up));
	result->unusual_count = 0;

	/* By its turn, a node's list has all its lower neighbours. */
	begin_lists(&result->graph, &scatter);
	for (int32 u = 0; u < node_count; u++)
		for (int64 i = up.offsets[u], end = up.offsets[u + 1], count; i < end; i += count)
		{
			int32 v = up.neighbors[i];

			count = run_length(up.neighbors, i, end);
			if (count != result->usual_rows)
				result->unusual[result->unusual_count++] = (EdgeRows){u, v, (uint32) count};
			scatter_append(&scatter, u, v);
			scatter_append(&scatter, v, u);
		}
	scatter_flush(&scatter);
	graph_free(&up);
}
