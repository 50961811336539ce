/*
 * friendly.c
 *		smcs_friendly.
 *
 * The conflicts are read before the graph is opened, since reading them may run any SQL.  They are
 * kept for the query's further calls, as under LATERAL.
 */
#include "api/call_graph.h"
#include "api/named_columns.h"

#include "columns/ids.h"
#include "friendly/friendly.h"
#include "graph/sort.h"
#include "server/settings.h"
#include "server/statement.h"
#include "source/scan.h"
#include "store/definition.h"

#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#define DEFAULT_MIN_DENSITY 0.5
#define DEFAULT_MAX_ITERATIONS 50

enum
{
	ARG_TABLE,
	ARG_QUERY_NODES,
	ARG_CONFLICTS_TABLE,
	ARG_MIN_DENSITY,
	ARG_ALGORITHM,
	ARG_MAX_SIZE,
	ARG_MAX_ITERATIONS,
	ARG_SEED,
	ARG_CONFLICTS_COLUMNS /* two */
};

static const char *const algorithms[] = {[FRIENDLY_STEINER_SWAP] = "steiner_swap",
										 [FRIENDLY_GREEDY] = "greedy",
										 [FRIENDLY_BASELINE] = "baseline",
										 NULL};

/* In fn_extra.  The table's memory goes with the scope, whose id never comes again. */
typedef struct KeptConflicts
{
	uint64 scope;
	SnapshotId snapshot;
	Oid role;
	ColumnPair pair;
	uint64 settings;
	MemoryContext memory;
	ConflictTable *table;
} KeptConflicts;

static FriendlyOptions
read_options(const Call *call)
{
	FriendlyOptions options;

	options.min_density = arg_is_null(call, ARG_MIN_DENSITY)
							  ? DEFAULT_MIN_DENSITY
							  : DatumGetFloat8(arg_datum(call, ARG_MIN_DENSITY));
	if (!(options.min_density >= 0 && options.min_density <= 1))
		reject_argument("min_density", "must be from 0 to 1");
	options.algorithm = arg_choice(call, ARG_ALGORITHM, "algorithm", algorithms);
	options.max_size = arg_integer(call, ARG_MAX_SIZE, "max_size", PG_INT32_MAX, 1, PG_INT32_MAX);
	options.max_iterations = arg_integer(call, ARG_MAX_ITERATIONS, "max_iterations",
										 DEFAULT_MAX_ITERATIONS, 1, PG_INT32_MAX);
	options.seed = arg_integer(call, ARG_SEED, "seed", 0, PG_INT32_MIN, PG_INT32_MAX);
	return options;
}

static void
add_conflict(void *table, const NodeKey *source, const NodeKey *target)
{
	conflict_table_add(table, *source, *target);
}

static bool
is_still_good(const KeptConflicts *kept, const KeptConflicts *wanted)
{
	return kept->scope == wanted->scope && kept->role == wanted->role &&
		   kept->settings == wanted->settings &&
		   memcmp(&kept->snapshot, &wanted->snapshot, sizeof(SnapshotId)) == 0 &&
		   memcmp(&kept->pair, &wanted->pair, sizeof(ColumnPair)) == 0;
}

/* Finds out about the edge table's faults before a long scan, and whose ids are the odd ones. */
static void
check_kinds(const Call *call, const EdgeColumns *conflicts)
{
	Oid table = DatumGetObjectId(arg_datum(call, ARG_TABLE));
	EdgeColumns edges;

	edge_table_lock(table);
	edges = columns_describe(columns_find(table));
	columns_require_select(edges.pair);
	call_check_kind(call, &edges);
	if (conflicts->kind != edges.kind)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("the node ids of \"%s\" are %s, but those of \"%s\" are %s",
					   edge_table_name(conflicts->pair.table),
					   format_type_be(id_type_of_kind(conflicts->kind)), edge_table_name(table),
					   format_type_be(id_type_of_kind(edges.kind))),
				errhint("As conflicts_table, use a view that casts them."));
}

static const KeptConflicts *
read_conflicts(const Call *call, const ColumnNames *names)
{
	FmgrInfo *function = call->fcinfo->flinfo;
	EdgeColumns columns =
		readable_columns(DatumGetObjectId(arg_datum(call, ARG_CONFLICTS_TABLE)), names);
	Scope scope = query_scope(call->fcinfo);
	KeptConflicts fresh = {scope.id, snapshot_id(GetActiveSnapshot()), GetUserId(), columns.pair,
						   edge_table_is_plain(columns.pair.table) ? 0 : all_settings_hash()};
	KeptConflicts *kept;
	MemoryContext work;

	if (function->fn_extra == NULL)
		function->fn_extra = MemoryContextAllocZero(function->fn_mcxt, sizeof(KeptConflicts));
	kept = function->fn_extra;
	if (is_still_good(kept, &fresh))
		return kept;
	if (kept->scope == scope.id)
		MemoryContextDelete(kept->memory);
	*kept = (KeptConflicts){0};

	check_kinds(call, &columns);
	fresh.memory =
		AllocSetContextCreate(CurrentMemoryContext, "smcs conflicts", ALLOCSET_DEFAULT_SIZES);
	work = MemoryContextSwitchTo(fresh.memory);
	fresh.table = conflict_table_create();
	scan_edges(&columns, add_conflict, fresh.table);
	conflict_table_finish(fresh.table);
	MemoryContextSwitchTo(work);
	MemoryContextSetParent(fresh.memory, scope.context);
	*kept = fresh;
	return kept;
}

static NodeKey
key_in_index(void *index, int32 node)
{
	return graph_index_key(index, node);
}

static int32
find_in_index(void *index, NodeKey key)
{
	return graph_index_find(index, key);
}

static void
explain_no_answer(const Call *call, const FriendlyOptions *options, double density)
{
	if (density == 0)
		call_no_answer(call, "found no connected group within max_size (%d)", options->max_size);
	else
		call_no_answer(call, "found no group with min_density %g; the best density reached is %g",
					   options->min_density, density);
}

static void
friendly(Call *call)
{
	KeyList ids = arg_query_nodes(call, ARG_QUERY_NODES);
	FriendlyOptions options = read_options(call);
	ColumnNames names = arg_column_names(call, ARG_CONFLICTS_COLUMNS, "conflicts_");
	const KeptConflicts *conflicts;
	FriendlyAnswer answer;
	NodeList query;
	int32 *order;

	if (arg_is_null(call, ARG_TABLE) || arg_is_null(call, ARG_QUERY_NODES) ||
		arg_is_null(call, ARG_CONFLICTS_TABLE))
		return;
	conflicts = read_conflicts(call, &names);
	call_open(call);
	memory_charge_more((int64) MemoryContextMemAllocated(conflicts->memory, true));
	ids = keys_for_columns(ids, &call->columns);
	if (options.max_size < ids.count)
		reject_argument("max_size",
						psprintf("must be at least the number of query nodes, %d, not %d",
								 ids.count, options.max_size));
	if (call_find_component(call, ids, &query) == NO_COMPONENT)
		return;

	answer = friendly_community(
		graph_index_view(call->index, NO_COMPONENT), query,
		conflict_view(conflicts->table, (NodeNames){key_in_index, find_in_index, call->index}),
		&options);
	if (answer.size == 0)
		explain_no_answer(call, &options, answer.density);
	order = call_order_by_id(call, (NodeList){answer.nodes, answer.size});
	for (int32 i = 0; i < answer.size; i++)
	{
		int32 node = answer.nodes[order[i]];
		Datum values[] = {call_node(call, node),
						  BoolGetDatum(sorted_contains(query.nodes, query.count, node)),
						  BoolGetDatum(answer.in_conflict[order[i]])};

		call_emit(call, values, NULL);
	}
}
SQL_FUNCTION(smcs_friendly, friendly);
