/*
 * view_rules.c
 *		Whether a view gives everyone the same rows.
 *
 * This errs towards "no".  A view varies if it, or a view beneath it, names the current role or
 * schema, reads a table that row-level security filters, or calls a function that isn't immutable.
 * PostgreSQL's own stable date and time functions are let through, since a view of the last thirty
 * days is just what a snapshot index is for.
 */
#include "source/view_rules.h"

#include "access/htup_details.h"
#include "access/relation.h"
#include "access/transam.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "foreign/fdwapi.h"
#include "nodes/nodeFuncs.h"
#include "rewrite/rewriteHandler.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/rls.h"
#include "utils/syscache.h"

typedef struct ViewWalk
{
	ViewFacts facts;
	Oid view;      /* the one being walked */
	Oid reader;    /* whose rights it uses; InvalidOid for the caller's */
	List *visited; /* views */
} ViewWalk;

static void walk_view(Relation view, ViewWalk *walk);

static bool
is_time_type(Oid type)
{
	return type == DATEOID || type == TIMESTAMPOID || type == TIMESTAMPTZOID || type == INTERVALOID;
}

/* Replacing a function changes a view as much as replacing the view does. */
static void
note_function(Oid function, ViewWalk *walk)
{
	HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for function %u", function);
	walk->facts.fingerprint = hash_bytes_uint32_extended(HeapTupleHeaderGetRawXmin(tuple->t_data),
														 walk->facts.fingerprint);
	ReleaseSysCache(tuple);
	walk->facts.readable &= DatumGetBool(DirectFunctionCall2(
		has_function_privilege_id, ObjectIdGetDatum(function), CStringGetTextDatum("EXECUTE")));
}

static bool
function_varies(Oid function, void *context)
{
	char volatility = func_volatile(function);
	Oid *arguments;
	int count;

	note_function(function, context);

	if (volatility == PROVOLATILE_IMMUTABLE)
		return false;
	if (volatility == PROVOLATILE_VOLATILE || function >= FirstGenbkiObjectId)
		return true;
	if (function == F_NOW || function == F_TRANSACTION_TIMESTAMP ||
		function == F_STATEMENT_TIMESTAMP)
		return false;
	(void) get_func_signature(function, &arguments, &count);
	for (int i = 0; i < count; i++)
		if (is_time_type(arguments[i]))
			return false;
	return true;
}

static void
walk_relation(Oid oid, ViewWalk *walk)
{
	Relation relation = relation_open(oid, AccessShareLock);
	Oid reader = OidIsValid(walk->reader) ? walk->reader : GetUserId();
	ListCell *cell;

	/* A view's rule names the view itself, and the outermost one is the caller's to check. */
	if (oid != walk->view && OidIsValid(walk->view))
		walk->facts.readable &= pg_class_aclcheck(oid, reader, ACL_SELECT) == ACLCHECK_OK;
	if (relation->rd_rel->relkind == RELKIND_VIEW)
		walk_view(relation, walk);
	else if (OidIsValid(walk->reader))
		walk->facts.varies |= check_enable_rls(oid, walk->reader, true) == RLS_ENABLED;
	else
	{
		walk->facts.varies |= relation->rd_rel->relrowsecurity;
		foreach (cell, find_all_inheritors(oid, AccessShareLock, NULL))
			if (get_rel_relkind(lfirst_oid(cell)) == RELKIND_FOREIGN_TABLE)
				walk->facts.servers = list_append_unique_oid(
					walk->facts.servers, GetForeignServerIdByRelId(lfirst_oid(cell)));
	}
	relation_close(relation, NoLock);
}

static bool
walk_node(Node *node, void *context)
{
	ViewWalk *walk = context;

	if (node == NULL)
		return false;
	if (IsA(node, RangeTblEntry))
	{
		if (((RangeTblEntry *) node)->rtekind == RTE_RELATION)
			walk_relation(((RangeTblEntry *) node)->relid, walk);
		return false;
	}
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, walk_node, walk, QTW_EXAMINE_RTES_BEFORE);

	if (IsA(node, SQLValueFunction) && ((SQLValueFunction *) node)->type == NAMEOID)
		walk->facts.varies = true;
	walk->facts.varies |= check_functions_in_node(node, function_varies, walk);
	return expression_tree_walker(node, walk_node, walk);
}

static void
walk_view(Relation view, ViewWalk *walk)
{
	Oid outer_view = walk->view;
	Oid outer_reader = walk->reader;
	Query *query;
	char *text;

	if (list_member_oid(walk->visited, RelationGetRelid(view)))
		return;
	walk->visited = lappend_oid(walk->visited, RelationGetRelid(view));

	query = copyObject(get_view_query(view));
	text = nodeToString(query);
	walk->facts.fingerprint = hash_bytes_extended((unsigned char *) text, (int) strlen(text),
												  walk->facts.fingerprint + view->rd_rel->relowner);
	walk->reader = RelationHasSecurityInvoker(view) ? InvalidOid : view->rd_rel->relowner;
	walk->view = RelationGetRelid(view);
	(void) walk_node((Node *) query, walk);
	walk->view = outer_view;
	walk->reader = outer_reader;
}

ViewFacts
view_inspect(Oid view)
{
	ViewWalk walk = {.facts.readable = true};

	walk_relation(view, &walk);
	return walk.facts;
}
