/*
 * planner.c
 *		Keeping queries out of parallel workers where a worker can't do what its leader would.
 *
 * The query functions are parallel safe on a stored index.  Without one each worker would read the
 * table again; it can't read a temporary table at all, and a view may hide code that is unsafe.
 * Nor does a worker know which of its leader's writes are not yet in the change log.
 */
#include "store/catalog.h"

#include "access/xact.h"
#include "catalog/pg_class.h"
#include "fmgr.h"
#include "nodes/pathnodes.h"
#include "nodes/supportnodes.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

static bool
suits_workers(Node *argument)
{
	StoredIndex stored;
	Oid table;
	char kind;

	if (!IsA(argument, Const) || ((Const *) argument)->constisnull || !ActiveSnapshotSet() ||
		TransactionIdIsValid(GetTopTransactionIdIfAny()))
		return false;
	table = DatumGetObjectId(((Const *) argument)->constvalue);
	kind = get_rel_relkind(table);
	return (kind == RELKIND_RELATION || kind == RELKIND_PARTITIONED_TABLE ||
			kind == RELKIND_MATVIEW) &&
		   get_rel_persistence(table) != RELPERSISTENCE_TEMP && !edge_table_is_filtered(table) &&
		   catalog_read(table, GetActiveSnapshot(), &stored);
}

/* Expressions are simplified before the planner considers parallel paths. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(smcs_plan_support);
Datum
smcs_plan_support(PG_FUNCTION_ARGS)
{
	Node *request = (Node *) PG_GETARG_POINTER(0);

	if (IsA(request, SupportRequestSimplify))
	{
		PlannerInfo *root = ((SupportRequestSimplify *) request)->root;
		FuncExpr *call = ((SupportRequestSimplify *) request)->fcall;

		if (root != NULL && root->glob != NULL && root->glob->parallelModeOK && call->args != NIL &&
			!suits_workers(linitial(call->args)))
			root->glob->parallelModeOK = false;
	}
	PG_RETURN_POINTER(NULL);
}
