/*
 * planner.c
 *		Advice to the planner: how many rows to expect, and when not to use parallel workers.
 *
 * The query functions are parallel safe on a stored index.  Without one each worker would read the
 * table again; it can't read a temporary table at all, and a view may hide code that is unsafe.
 * And a worker reads the table if its leader has written to it (capture.c).
 */
#include "store/head.h"
#include "views/dependencies.h"

#include "access/xact.h"
#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "fmgr.h"
#include "nodes/nodeFuncs.h"
#include "nodes/pathnodes.h"
#include "nodes/supportnodes.h"
#include "storage/lmgr.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

typedef enum RowsPer
{
	ROWS_AS_DECLARED,
	ROWS_PER_NODE,
	ROWS_PER_EDGE
} RowsPer;

/* The index that the call will use, if its table is known by now. */
static bool
find_index(const FuncExpr *call, IndexHead *stored)
{
	Const *table = call->args != NIL ? linitial(call->args) : NULL;

	return table != NULL && IsA(table, Const) && !table->constisnull && ActiveSnapshotSet() &&
		   head_read(DatumGetObjectId(table->constvalue), GetActiveSnapshot(), stored) &&
		   head_is_readable(stored) && get_rel_relkind(stored->table) != RELKIND_VIEW &&
		   get_rel_relkind(stored->table) != RELKIND_FOREIGN_TABLE &&
		   columns_exist(stored->members.pairs[0]) && columns_readable(stored->members.pairs[0]) &&
		   !edge_table_is_filtered(stored->table);
}

static bool
is_plain_table(const Node *argument)
{
	const Const *table = (const Const *) argument;
	Oid id;

	if (!IsA(argument, Const) || table->constisnull)
		return false;
	id = DatumGetObjectId(table->constvalue);
	return edge_table_is_plain(id) && get_rel_persistence(id) != RELPERSISTENCE_TEMP;
}

/* A table after the first, such as smcs_friendly's conflicts, is read by every worker. */
static bool
has_plain_other_tables(const FuncExpr *call)
{
	for (int i = 1; i < list_length(call->args); i++)
		if (exprType(list_nth(call->args, i)) == REGCLASSOID &&
			!is_plain_table(list_nth(call->args, i)))
			return false;
	return true;
}

/*
 * As for a table in FROM, the locks then come before the snapshot that the plan first runs under.
 */
static void
lock_tables(const FuncExpr *call)
{
	ListCell *cell;

	foreach (cell, call->args)
	{
		const Const *table = lfirst(cell);

		if (!IsA(table, Const) || table->consttype != REGCLASSOID || table->constisnull)
			continue;
		LockRelationOid(DatumGetObjectId(table->constvalue), AccessShareLock);
		if (get_rel_relkind(DatumGetObjectId(table->constvalue)) != '\0')
			dependencies_lock(DatumGetObjectId(table->constvalue));
	}
}

/* Expressions are simplified before the planner considers parallel paths. */
static void
restrict_parallelism(const SupportRequestSimplify *request)
{
	PlannerGlobal *plan = request->root != NULL ? request->root->glob : NULL;
	IndexHead stored;

	if (plan != NULL && plan->parallelModeOK)
		plan->parallelModeOK = !TransactionIdIsValid(GetTopTransactionIdIfAny()) &&
							   has_plain_other_tables(request->fcall) &&
							   find_index(request->fcall, &stored) &&
							   get_rel_persistence(stored.table) != RELPERSISTENCE_TEMP;
}

static Datum
support(FunctionCallInfo fcinfo, RowsPer per)
{
	Node *request = (Node *) PG_GETARG_POINTER(0);
	SupportRequestRows *estimate = (SupportRequestRows *) request;
	IndexHead stored;

	if (IsA(request, SupportRequestSimplify))
	{
		lock_tables(((SupportRequestSimplify *) request)->fcall);
		restrict_parallelism((SupportRequestSimplify *) request);
	}
	if (!IsA(request, SupportRequestRows) || per == ROWS_AS_DECLARED ||
		!is_funcclause(estimate->node) || !find_index((FuncExpr *) estimate->node, &stored))
		PG_RETURN_POINTER(NULL);
	estimate->rows =
		(double) (per == ROWS_PER_NODE ? stored.summary.node_count : stored.summary.edge_count);
	PG_RETURN_POINTER(estimate);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(smcs_plan_support);
Datum
smcs_plan_support(PG_FUNCTION_ARGS)
{
	return support(fcinfo, ROWS_AS_DECLARED);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(smcs_plan_per_node);
Datum
smcs_plan_per_node(PG_FUNCTION_ARGS)
{
	return support(fcinfo, ROWS_PER_NODE);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(smcs_plan_per_edge);
Datum
smcs_plan_per_edge(PG_FUNCTION_ARGS)
{
	return support(fcinfo, ROWS_PER_EDGE);
}
