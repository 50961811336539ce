/*
 * neighbors_table.c
 *		Neighbours and degrees from an edge table, without reading the rest of it.
 *
 * Both come from the rows with an end among some nodes.  That is a plain condition, which b-trees
 * on the two columns serve and postgres_fdw sends to the remote server.  The arrays have the
 * columns' own types, so that without b-trees a scan can hash them.  Ids are compared again here,
 * byte by byte, as SQL's equality ignores trailing spaces in char(n).
 */
#include "source/neighbors.h"

#include "columns/ids.h"
#include "graph/keyed_edges.h"
#include "source/lookup_query.h"
#include "source/stale_snapshot.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/numeric.h"

/* The most nodes in one query. */
#define BATCH_NODES 10000

typedef struct TableSource
{
	NeighborSource source;
	EdgeColumns columns;
	Oid element_types[2];
	LookupQuery one_node;
	LookupQuery many_nodes; /* planned each time, as the best plan depends on their number */
	MemoryContext scratch;
	KeyedEdges rows; /* of the last query, in `scratch`; the nodes asked for come first */
} TableSource;

/* The queries go by name, and a schema can be renamed at any time. */
static void
check_columns(LookupQuery *query, TupleDesc row)
{
	const EdgeColumns *columns = &((TableSource *) query->context)->columns;

	if (getBaseType(TupleDescAttr(row, 0)->atttypid) != columns->types[0] ||
		getBaseType(TupleDescAttr(row, 1)->atttypid) != columns->types[1])
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("\"%s\" changed during the look-ups", edge_table_name(columns->pair.table)));
}

static void
visit_row(LookupQuery *query, const Datum *values, const bool *nulls)
{
	TableSource *self = query->context;
	NodeKey source;
	NodeKey target;
	int32 u;

	if (nulls[0] || nulls[1])
		return;
	source = id_key(values[0], self->columns.types[0]);
	target = id_key(values[1], self->columns.types[1]);
	if (node_key_compare(source, target) == 0)
		return;
	MemoryContextSwitchTo(query->caller);
	u = keyed_edges_number(&self->rows, source);
	keyed_edges_add(&self->rows, u, keyed_edges_number(&self->rows, target));
}

/* The ids that a column of this type can hold, as an array. */
static Datum
id_array(const NodeKey *keys, int32 count, NodeKind kind, Oid type)
{
	ArrayBuildState *array = initArrayResult(type, CurrentMemoryContext, false);

	for (int32 i = 0; i < count; i++)
	{
		int64 integer = keys[i].integer;
		Datum value;

		if ((type == INT2OID && integer != (int16) integer) ||
			(type == INT4OID && integer != (int32) integer))
			continue;
		if (type == INT2OID || type == INT4OID)
			value = Int32GetDatum((int32) integer);
		else if (type == NUMERICOID)
			value = NumericGetDatum(int64_to_numeric(integer));
		else
			value = id_datum(keys[i], kind);
		accumArrayResult(array, value, false, type, CurrentMemoryContext);
	}
	return makeArrayResult(array, CurrentMemoryContext);
}

/* The edges at distinct nodes, which get the first numbers.  Good until the next call. */
static Graph
read_edges(TableSource *self, LookupQuery *query, const NodeKey *nodes, int32 count)
{
	MemoryContext caller = MemoryContextSwitchTo(self->scratch);
	Datum arrays[2];
	Graph graph;

	MemoryContextReset(self->scratch);
	self->rows = keyed_edges_create();
	for (int32 i = 0; i < count; i++)
		keyed_edges_number(&self->rows, nodes[i]);
	for (int end = 0; end < 2; end++)
		arrays[end] = id_array(nodes, count, self->columns.kind, self->element_types[end]);
	lookup_run(query, arrays);
	graph = keyed_edges_graph(&self->rows);
	MemoryContextSwitchTo(caller);
	return graph;
}

static void
look_up(NeighborSource *source, NodeKey node, NeighborList *result)
{
	TableSource *self = (TableSource *) source;
	Graph graph = read_edges(self, &self->one_node, &node, 1);
	NodeList list = graph_neighbors(&graph, 0);

	for (int32 i = 0; i < list.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		neighbor_list_add(result, self->rows.keys[list.nodes[i]], 0);
	}
}

static void
count_neighbors(NeighborSource *source, const NodeKey *nodes, int32 count, NeighborList *result)
{
	TableSource *self = (TableSource *) source;

	for (int32 first = 0; first < count; first += BATCH_NODES)
	{
		int32 batch = Min(count - first, BATCH_NODES);
		Graph graph = read_edges(self, &self->many_nodes, nodes + first, batch);

		for (int32 i = 0; i < batch; i++)
			neighbor_list_add(result, nodes[first + i], graph_neighbors(&graph, i).count);
	}
}

NeighborSource *
neighbors_in_table(const EdgeColumns *columns)
{
	TableSource *self = NEW_ZEROED(TableSource, 1);
	const char *source = columns_sql(columns->pair, 0);
	const char *target = columns_sql(columns->pair, 1);
	char *sql = psprintf("SELECT %s, %s FROM %s WHERE %s OPERATOR(pg_catalog.=) ANY ($1) "
						 "OR %s OPERATOR(pg_catalog.=) ANY ($2)",
						 source, target, edge_table_sql(columns->pair.table), source, target);

	self->source = (NeighborSource){look_up, count_neighbors};
	self->columns = *columns;
	self->scratch =
		AllocSetContextCreate(CurrentMemoryContext, "smcs look-up", ALLOCSET_DEFAULT_SIZES);
	self->one_node = (LookupQuery){.parameter_count = 2,
								   .read_only = true,
								   .check_columns = check_columns,
								   .visit = visit_row,
								   .context = self};
	for (int end = 0; end < 2; end++)
	{
		self->element_types[end] =
			columns->types[end] == VARCHAROID ? TEXTOID : columns->types[end];
		self->one_node.parameter_types[end] = get_array_type(self->element_types[end]);
	}
	self->many_nodes = self->one_node;
	lookup_prepare(&self->one_node, sql, 0);
	lookup_prepare(&self->many_nodes, sql, CURSOR_OPT_CUSTOM_PLAN);
	renew_stale_snapshot(self->one_node.plan);
	return &self->source;
}
