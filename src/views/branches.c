/*
 * branches.c
 *		A view as expressions on the rows of single tables, which triggers can follow.
 *
 * The descent starts with the view's two columns.  At each query it replaces that query's output
 * columns by their expressions and adds its WHERE, and at each UNION ALL it forks, until only a
 * table's columns are left.  Columns of the view that the edge doesn't use are never looked at.
 */
#include "views/branches.h"

#include "views/fingerprint.h"
#include "views/functions.h"
#include "views/judge.h"

#include "access/transam.h"
#include "catalog/pg_class.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_rewrite.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parse_coerce.h"
#include "parser/parse_collate.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteSupport.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

/* Views can be made to refer to each other in a circle. */
#define MAX_VIEW_DEPTH 100
#define MAX_BRANCHES 1000

typedef struct Descent
{
	Branches result;
	Oid view;
	int depth;
} Descent;

typedef struct Substitution
{
	Descent *descent;
	List *outputs; /* an expression for each column number; NIL to keep the columns */
} Substitution;

static void descend_query(Descent *descent, Branch branch, Query *query);

static void
note_obstacle(Descent *descent, const char *obstacle)
{
	if (descent->result.obstacle == NULL)
		descent->result.obstacle = obstacle;
}

static Node *
substitute_node(Node *node, void *context)
{
	Substitution *substitution = context;
	Node *with_cast;

	if (node == NULL)
		return NULL;
	CHECK_FOR_INTERRUPTS();
	if (IsA(node, SubLink))
		note_obstacle(substitution->descent, "it has a subquery in an expression");
	else if (!IsA(node, Var))
		return expression_tree_mutator((with_cast = concatenation_with_cast(node)) ? with_cast
																				   : node,
									   substitute_node, context);
	else if (((Var *) node)->varattno <= 0)
		note_obstacle(substitution->descent, "it uses a whole row or a system column");
	else if (substitution->outputs != NIL)
		return copyObject(list_nth(substitution->outputs, ((Var *) node)->varattno - 1));
	return node;
}

static Branch
substitute(Descent *descent, Branch branch, List *outputs)
{
	Substitution substitution = {descent, outputs};

	branch.filters = (List *) substitute_node((Node *) branch.filters, &substitution);
	branch.ends = (List *) substitute_node((Node *) branch.ends, &substitution);
	return branch;
}

static bool
note_call(Oid function, void *context)
{
	Descent *descent = context;

	if (func_volatile(function) != PROVOLATILE_IMMUTABLE)
		note_obstacle(descent, describe_mutable_call(function));
	descent->result.fingerprint = mix_function(descent->result.fingerprint, function);
	if (function >= FirstGenbkiObjectId)
		descent->result.code = CODE_OF_USERS;
	return false;
}

static bool
note_calls(Node *node, void *context)
{
	if (node == NULL)
		return false;
	if (IsA(node, SQLValueFunction))
		note_obstacle(context, "it uses the current time or role");
	(void) check_functions_in_node(node, note_call, context);
	return expression_tree_walker(node, note_calls, context);
}

static void
add_branch(Descent *descent, Branch branch, const RangeTblEntry *entry)
{
	Branches *result = &descent->result;
	List *expressions;

	branch = substitute(descent, branch, NIL);
	branch.table = entry->relid;
	branch.with_children = entry->inh;
	expressions = list_make2(branch.filters, branch.ends);
	note_obstacle(descent, branch_owner_obstacle(descent->view, branch.table));
	if (list_length(result->list) == MAX_BRANCHES)
		note_obstacle(descent, psprintf("it has more than %d branches", MAX_BRANCHES));
	if (result->obstacle != NULL)
		return;
	(void) note_calls((Node *) expressions, descent);
	if (contain_mutable_functions((Node *) expressions))
		note_obstacle(descent, "it has an expression that is not immutable");
	result->fingerprint =
		mix_node(mix(mix(result->fingerprint, branch.table), branch.with_children), expressions);
	result->list = lappend(result->list, memcpy(palloc(sizeof(branch)), &branch, sizeof(branch)));
}

static void
descend_view(Descent *descent, Branch branch, Oid view)
{
	HeapTuple rule =
		SearchSysCache2(RULERELNAME, ObjectIdGetDatum(view), CStringGetDatum(ViewSelectRuleName));
	bool is_null;
	char *action;

	if (!HeapTupleIsValid(rule))
		elog(ERROR, "cache lookup failed for the rule of view %u", view);
	action = TextDatumGetCString(
		SysCacheGetAttr(RULERELNAME, rule, Anum_pg_rewrite_ev_action, &is_null));
	ReleaseSysCache(rule);
	if (++descent->depth > MAX_VIEW_DEPTH)
		note_obstacle(descent, psprintf("it has views nested more than %d deep", MAX_VIEW_DEPTH));
	descend_query(descent, branch, linitial((List *) stringToNode(action)));
	descent->depth--;
}

static List *
outputs_of(const Query *query)
{
	List *outputs = NIL;
	ListCell *cell;

	foreach (cell, query->targetList)
		if (!lfirst_node(TargetEntry, cell)->resjunk)
			outputs = lappend(outputs, lfirst_node(TargetEntry, cell)->expr);
	return outputs;
}

/* An operand's columns have their own types.  The planner adds the casts, and so must this. */
static void
descend_union(Descent *descent, Branch branch, Query *query, Node *operand, List *union_types)
{
	SetOperationStmt *inner = IsA(operand, SetOperationStmt) ? (SetOperationStmt *) operand : NULL;
	Query *leaf =
		inner ? NULL : rt_fetch(castNode(RangeTblRef, operand)->rtindex, query->rtable)->subquery;
	List *leaf_outputs = leaf ? outputs_of(leaf) : NIL;
	List *casts = NIL;

	check_stack_depth();
	for (int i = 0; i < list_length(union_types); i++)
	{
		Oid type = inner ? list_nth_oid(inner->colTypes, i) : exprType(list_nth(leaf_outputs, i));
		Node *column =
			(Node *) makeVar(1, (AttrNumber) (i + 1), type, -1, get_typcollation(type), 0);

		column = coerce_to_common_type(NULL, column, list_nth_oid(union_types, i), "UNION");
		assign_expr_collations(NULL, column);
		casts = lappend(casts, column);
	}
	branch = substitute(descent, branch, casts);

	if (leaf != NULL)
		descend_query(descent, branch, leaf);
	else if (inner->op != SETOP_UNION || !inner->all)
		note_obstacle(descent, inner->op == SETOP_UNION ? "it has UNION without ALL"
														: "it has INTERSECT or EXCEPT");
	else
	{
		descend_union(descent, branch, query, inner->larg, inner->colTypes);
		descend_union(descent, branch, query, inner->rarg, inner->colTypes);
	}
}

static char *
describe_join(const Query *query)
{
	StringInfoData text;
	ListCell *cell;
	int count = 0;

	initStringInfo(&text);
	appendStringInfoString(&text, "it has a join");
	foreach (cell, query->rtable)
	{
		RangeTblEntry *entry = lfirst(cell);

		if (entry->inFromCl && entry->rtekind != RTE_JOIN)
			appendStringInfo(&text, " %s \"%s\"", count++ == 0 ? "of" : "with",
							 entry->rtekind == RTE_RELATION ? edge_table_name(entry->relid)
															: entry->eref->aliasname);
	}
	return text.data;
}

/* Whatever makes a row of the result depend on more than one row of one input. */
static const char *
query_obstacle(const Query *query)
{
	List *from = query->jointree->fromlist;

	if (list_length(from) > 1 || (from != NIL && !IsA(linitial(from), RangeTblRef)))
		return describe_join(query);
	if (query->hasAggs || query->groupClause || query->groupingSets || query->havingQual)
		return "it has GROUP BY or an aggregate";
	if (query->distinctClause != NIL)
		return "it has DISTINCT";
	if (query->limitCount != NULL || query->limitOffset != NULL)
		return "it has LIMIT or OFFSET";
	if (query->hasWindowFuncs)
		return "it has a window function";
	if (query->hasTargetSRFs)
		return "it calls a function that returns a set";
	if (query->cteList != NIL)
		return "it has WITH";
	return from == NIL && query->setOperations == NULL ? "it has a SELECT without a table" : NULL;
}

static void
descend_query(Descent *descent, Branch branch, Query *query)
{
	RangeTblEntry *entry;

	check_stack_depth();
	note_obstacle(descent, query_obstacle(query));
	if (descent->result.obstacle != NULL)
		return;
	if (query->setOperations != NULL)
	{
		descend_union(descent, branch, query, query->setOperations,
					  castNode(SetOperationStmt, query->setOperations)->colTypes);
		return;
	}

	branch = substitute(descent, branch, outputs_of(query));
	if (query->jointree->quals != NULL)
		branch.filters = lcons(query->jointree->quals, branch.filters);
	entry = rt_fetch(linitial_node(RangeTblRef, query->jointree->fromlist)->rtindex, query->rtable);
	if (entry->rtekind == RTE_SUBQUERY)
		descend_query(descent, branch, entry->subquery);
	else if (entry->rtekind != RTE_RELATION)
		note_obstacle(descent,
					  psprintf("it reads \"%s\", which is not a table", entry->eref->aliasname));
	else if (get_rel_relkind(entry->relid) == RELKIND_VIEW)
		descend_view(descent, branch, entry->relid);
	else
		add_branch(descent, branch, entry);
}

Branches
branches_of(ColumnPair view)
{
	Oid owner = edge_table_owner(view.table);
	Descent descent = {.result.fingerprint = owner, .view = view.table};
	Verdict verdict = {owner, .author = owner};
	Branches *result = &descent.result;
	Branch branch = {0};
	ListCell *cell;

	for (int end = 0; end < 2; end++)
		branch.ends =
			lappend(branch.ends, makeVar(1, view.ends[end], InvalidOid, -1, InvalidOid, 0));
	descend_view(&descent, branch, view.table);
	foreach (cell, result->list)
	{
		judge_expression(&verdict, (Node *) ((Branch *) lfirst(cell))->filters);
		judge_expression(&verdict, (Node *) ((Branch *) lfirst(cell))->ends);
	}
	if (verdict.facts != 0)
		result->fingerprint = mix(result->fingerprint, verdict.facts);
	if (verdict.has_string_body)
		result->code = CODE_IN_STRINGS;
	result->doubt = verdict.doubt;
	result->remedy = verdict.remedy;
	return *result;
}

const char *
branch_owner_obstacle(Oid view, Oid table)
{
	Oid owner = edge_table_owner(table);

	if (has_privs_of_role(edge_table_owner(view), owner))
		return NULL;
	return psprintf("the table \"%s\" belongs to \"%s\", not to the view's owner \"%s\"",
					edge_table_name(table), GetUserNameFromId(owner, false),
					GetUserNameFromId(edge_table_owner(view), false));
}

List *
branch_columns(const Branch *branch)
{
	List *columns = NIL;
	ListCell *cell;

	foreach (cell, pull_var_clause((Node *) list_make2(branch->ends, branch->filters), 0))
		columns = list_append_unique_int(columns, lfirst_node(Var, cell)->varattno);
	return columns;
}

AttrNumber
branch_column_in(const Branch *branch, AttrNumber column, Oid member)
{
	return get_attnum(member, get_attname(branch->table, column, false));
}
