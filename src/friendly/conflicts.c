/*
 * conflicts.c
 *		Conflicts in adjacency arrays with numbers of their own.
 *
 * A search asks about few nodes, so ids are translated only then.  A table thus costs no reading of
 * the graph's id map, and stays right when the graph is opened again with other numbers.
 */
#include "friendly/conflicts.h"

#include "graph/keyed_edges.h"
#include "graph/loop.h"
#include "graph/sort.h"

struct ConflictTable
{
	KeyedEdges pairs;
	Graph sides[2]; /* by ConflictSide; each lists a pair at one end only */
};

typedef struct TableView
{
	ConflictView view;
	const ConflictTable *table;
	NodeNames names;
	int32 *nodes;
	int32 room;
} TableView;

ConflictTable *
conflict_table_create(void)
{
	ConflictTable *table = NEW_ZEROED(ConflictTable, 1);

	table->pairs = keyed_edges_create();
	return table;
}

void
conflict_table_add(ConflictTable *table, NodeKey disliker, NodeKey disliked)
{
	int32 u = keyed_edges_number(&table->pairs, disliker);

	if (table->pairs.edge_count == PG_INT32_MAX)
		smcs_fail(FAILURE_LIMIT, "there are more than %d conflicts", PG_INT32_MAX);
	keyed_edges_add(&table->pairs, u, keyed_edges_number(&table->pairs, disliked));
}

static Graph
list_side(const KeyedEdges *pairs, ConflictSide side)
{
	Graph lists = {pairs->node_count, NEW_ZEROED(int64, pairs->node_count + 1),
				   NEW_ARRAY(int32, pairs->edge_count)};

	for (int64 i = 0; i < pairs->edge_count; i++)
	{
		check_interrupts_at(i);
		lists.offsets[side == DISLIKES ? pairs->edges[i].u : pairs->edges[i].v]++;
	}
	for (int32 node = 0; node < pairs->node_count; node++)
		lists.offsets[node + 1] += lists.offsets[node];
	for (int64 i = 0; i < pairs->edge_count; i++)
	{
		Edge pair =
			side == DISLIKES ? pairs->edges[i] : (Edge){pairs->edges[i].v, pairs->edges[i].u};

		check_interrupts_at(i);
		lists.neighbors[--lists.offsets[pair.u]] = pair.v;
	}
	return lists;
}

void
conflict_table_finish(ConflictTable *table)
{
	table->sides[DISLIKES] = list_side(&table->pairs, DISLIKES);
	table->sides[DISLIKED_BY] = list_side(&table->pairs, DISLIKED_BY);
	smcs_free(table->pairs.edges);
	table->pairs.edges = NULL;
}

static NodeList
table_opponents(ConflictView *base, int32 node, ConflictSide side)
{
	TableView *view = (TableView *) base;
	const KeyedEdges *pairs = &view->table->pairs;
	int32 number = keyed_edges_find(pairs, view->names.key(view->names.context, node));
	NodeList list;
	int32 count = 0;

	if (number == NO_NODE)
		return (NodeList){NULL, 0};
	list = graph_neighbors(&view->table->sides[side], number);
	RESERVE(view->nodes, view->room, Max(list.count, 1));
	for (int32 i = 0; i < list.count; i++)
	{
		smcs_check_interrupts();
		view->nodes[count] = view->names.find(view->names.context, pairs->keys[list.nodes[i]]);
		count += view->nodes[count] != NO_NODE;
	}
	return (NodeList){view->nodes, sort_distinct_nodes(view->nodes, count)};
}

ConflictView *
conflict_view(const ConflictTable *table, NodeNames names)
{
	TableView *view = NEW_ARRAY(TableView, 1);

	*view = (TableView){.view.opponents = table_opponents, .table = table, .names = names};
	return &view->view;
}
