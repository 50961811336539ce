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

/* Each row once, in the list of its lower end, ascending.  Frees the rows. */
static Graph
list_upward(int32 node_count, Edge *rows, int64 row_count)
{
	Scatter downward = scatter_begin(node_count);
	Scatter upward = scatter_begin(node_count);
	Graph down;

	for (int64 i = 0; i < row_count; i++)
	{
		Edge row = rows[i];

		check_interrupts_at(i);
		scatter_expect(&downward, Max(row.u, row.v), 1);
		scatter_expect(&upward, Min(row.u, row.v), 1);
	}
	scatter_allocate(&downward);
	for (int64 i = 0; i < row_count; i++)
	{
		check_interrupts_at(i);
		scatter_append(&downward, Max(rows[i].u, rows[i].v), Min(rows[i].u, rows[i].v));
	}
	smcs_free(rows);
	down = scatter_finish(&downward);

	scatter_allocate(&upward);
	for (int32 v = 0; v < node_count; v++)
	{
		smcs_check_interrupts();
		for (int64 i = down.offsets[v], end = down.offsets[v + 1]; i < end; i++)
			scatter_append(&upward, down.neighbors[i], v);
	}
	graph_free(&down);
	return scatter_finish(&upward);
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

/* Announces each edge at both ends and sets usual_rows.  Returns how many edges are unusual. */
static int64
count_edges(KeyedGraph *result, const Graph *up, Scatter *scatter)
{
	RowTally tally = {0};
	int64 edge_count = 0;

	for (int32 u = 0; u < up->node_count; u++)
	{
		int64 before = edge_count;

		smcs_check_interrupts();
		for (int64 i = up->offsets[u], end = up->offsets[u + 1], rows; i < end; i += rows)
		{
			rows = run_length(up->neighbors, i, end);
			tally_edge(&tally, rows);
			scatter_expect(scatter, up->neighbors[i], 1);
			edge_count++;
		}
		scatter_expect(scatter, u, edge_count - before);
	}
	return edge_count - choose_usual_rows(result, &tally);
}

void
simplify_rows(KeyedGraph *result, int32 node_count, Edge *rows, int64 row_count)
{
	Graph up = list_upward(node_count, rows, row_count);
	Scatter scatter = scatter_begin(node_count);

	result->unusual = NEW_ARRAY(EdgeRows, count_edges(result, &up, &scatter));
	result->unusual_count = 0;

	/* By its turn, a node's list has all its lower neighbours. */
	scatter_allocate(&scatter);
	for (int32 u = 0; u < node_count; u++)
	{
		smcs_check_interrupts();
		for (int64 i = up.offsets[u], end = up.offsets[u + 1], count; i < end; i += count)
		{
			int32 v = up.neighbors[i];

			count = run_length(up.neighbors, i, end);
			if (count != result->usual_rows)
				result->unusual[result->unusual_count++] = (EdgeRows){u, v, (uint32) count};
			scatter_append(&scatter, u, v);
			scatter_append(&scatter, v, u);
		}
	}
	graph_free(&up);
	result->graph = scatter_finish(&scatter);
	for (int32 node = 0; node < node_count; node++)
		if (graph_neighbors(&result->graph, node).count > MAX_DEGREE)
			smcs_fail(FAILURE_LIMIT, "a node has more than %d neighbors", MAX_DEGREE);
}
