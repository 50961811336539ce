/*
 * discover.c
 *		smcs_discover and smcs_discover_via.
 */
#include "api/call_graph.h"
#include "api/named_columns.h"

#include "columns/ids.h"
#include "source/lookup_query.h"
#include "source/neighbors.h"
#include "steiner/discover.h"

#include "utils/builtins.h"
#include "utils/regproc.h"

#define LOOKUPS_PER_QUERY_NODE 10
#define LEAST_DEFAULT_LOOKUPS 1000

enum
{
	ARG_GRAPH, /* a table or a function */
	ARG_QUERY_NODES,
	ARG_STRATEGY,
	ARG_RANK_BY,
	ARG_MAX_LOOKUPS,
	ARG_SEED,
	ARG_COLUMNS /* two, for a table only */
};

static const char *const strategies[] = {[DISCOVER_BALANCED] = "balanced",
										 [DISCOVER_UNBALANCED] = "unbalanced",
										 [DISCOVER_BFS] = "bfs",
										 [DISCOVER_RANDOM] = "random",
										 NULL};

static const char *const rankings[] = {[RANK_BY_DEGREE] = "degree",
									   [RANK_BY_PRE_DEGREE] = "pre_degree",
									   [RANK_BY_ID] = "id",
									   [RANK_BY_RANDOM] = "random",
									   NULL};

static DiscoverOptions
read_options(const Call *call, KeyList ids)
{
	int64 budget = Max(LOOKUPS_PER_QUERY_NODE * (int64) ids.count, LEAST_DEFAULT_LOOKUPS);
	DiscoverOptions options;

	options.strategy = arg_choice(call, ARG_STRATEGY, "strategy", strategies);
	options.rank_by = arg_choice(call, ARG_RANK_BY, "rank_by", rankings);
	options.max_lookups = arg_integer(call, ARG_MAX_LOOKUPS, "max_lookups",
									  (int32) Min(budget, PG_INT32_MAX), 1, PG_INT32_MAX);
	options.seed = arg_integer(call, ARG_SEED, "seed", 0, PG_INT32_MIN, PG_INT32_MAX);
	return options;
}

static void
emit_discovery(Call *call, const Discovery *found)
{
	if (found->outcome == DISCOVER_UNREACHABLE && found->is_isolated &&
		!columns_are_obvious(call->columns.pair))
		call_no_answer(call, "query node %s has no neighbors in the columns %s and %s",
					   id_quoted(found->cut_off, call->kind), columns_sql(call->columns.pair, 0),
					   columns_sql(call->columns.pair, 1));
	else if (found->outcome == DISCOVER_UNREACHABLE)
		call_no_answer(call, "query node %s %s", id_quoted(found->cut_off, call->kind),
					   found->is_isolated ? "has no neighbors" : "cannot reach all the others");
	if (found->outcome == DISCOVER_BUDGET_SPENT)
		call_no_answer(call, "the query nodes were not joined within max_lookups (%d)",
					   found->lookups);
	for (int32 i = 0; i < found->size; i++)
	{
		int32 parent = found->parents[i];
		Datum values[] = {call_id(call, found->nodes[i]),
						  parent < 0 ? 0 : call_id(call, found->nodes[parent]),
						  BoolGetDatum(found->is_query[i]), Int32GetDatum(found->lookups)};
		bool nulls[] = {false, parent < 0, false, false};

		call_emit(call, values, nulls);
	}
}

static void
discover(Call *call)
{
	KeyList ids = arg_query_nodes(call, ARG_QUERY_NODES);
	DiscoverOptions options = read_options(call, ids);
	ColumnNames names = arg_column_names(call, ARG_COLUMNS, "");
	Discovery found;

	if (arg_is_null(call, ARG_GRAPH) || arg_is_null(call, ARG_QUERY_NODES))
		return;
	call->columns = readable_columns(DatumGetObjectId(arg_datum(call, ARG_GRAPH)), &names);
	call_check_kind(call, &call->columns);
	call_warn_of_mixed_ids(call, &call->columns);
	ids = keys_for_columns(ids, &call->columns);

	lookup_connect();
	found = discover_tree(neighbors_in_table(&call->columns), ids.keys, ids.count, &options);
	lookup_disconnect();
	emit_discovery(call, &found);
}
SQL_FUNCTION(smcs_discover, discover);

static void
check_function_kind(const Call *call, Oid function)
{
	NodeKind kind = neighbor_function_kind(function);

	if (kind != call->kind)
		ereport(
			ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg("function %s does not take the %s ids of query_nodes",
				   format_procedure(function), format_type_be(id_type_of_kind(call->kind))),
			errhint("Cast the array: query_nodes::%s[].", format_type_be(id_type_of_kind(kind))));
}

static void
discover_via(Call *call)
{
	KeyList ids = arg_query_nodes(call, ARG_QUERY_NODES);
	DiscoverOptions options = read_options(call, ids);
	Oid function = DatumGetObjectId(arg_datum(call, ARG_GRAPH));
	Discovery found;

	if (arg_is_null(call, ARG_GRAPH) || arg_is_null(call, ARG_QUERY_NODES))
		return;
	check_function_kind(call, function);
	if (neighbor_function_pads(function))
		for (int32 i = 0; i < ids.count; i++)
			ids.keys[i] = id_trim(ids.keys[i]);

	lookup_connect();
	found = discover_tree(neighbors_by_function(function), ids.keys, ids.count, &options);
	lookup_disconnect();
	emit_discovery(call, &found);
}
SQL_FUNCTION(smcs_discover_via, discover_via);
