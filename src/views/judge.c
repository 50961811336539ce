/*
 * judge.c
 *		Whether an expression has the same value for everyone, and whose code it is.
 *
 * What is judged is the expression that will run: with the default arguments and the casts that are
 * added later, and with the bodies of the functions.  It passes only if each node is of a kind that
 * is known, and each function is one of those in known_functions.c, has an SQL-standard body that
 * passes, or has a string body that is declared IMMUTABLE (string_body.c).
 *
 * Only the catalogs are read.  Planning would run users' code with the caller's rights, and so
 * would asking the type cache about a domain.
 */
#include "views/judge.h"

#include "server/as_owner.h"
#include "views/functions.h"
#include "views/known_functions.h"
#include "views/string_body.h"
#include "views/types.h"

#include "access/htup_details.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"
#include "utils/syscache.h"

/* These only pass on or combine values, or call functions, which are judged by themselves. */
static const NodeTag plain_kinds[] = {T_List,
									  T_Var,
									  T_Const,
									  T_Param,
									  T_FuncExpr,
									  T_NamedArgExpr,
									  T_OpExpr,
									  T_DistinctExpr,
									  T_NullIfExpr,
									  T_ScalarArrayOpExpr,
									  T_BoolExpr,
									  T_Aggref,
									  T_GroupingFunc,
									  T_WindowFunc,
									  T_SubscriptingRef,
									  T_SubLink,
									  T_FieldSelect,
									  T_RelabelType,
									  T_CoerceViaIO,
									  T_ArrayCoerceExpr,
									  T_ConvertRowtypeExpr,
									  T_CollateExpr,
									  T_CaseExpr,
									  T_CaseWhen,
									  T_CaseTestExpr,
									  T_ArrayExpr,
									  T_RowExpr,
									  T_RowCompareExpr,
									  T_CoalesceExpr,
									  T_MinMaxExpr,
									  T_NullTest,
									  T_BooleanTest,
									  T_TargetEntry,
									  T_RangeTblRef,
									  T_JoinExpr,
									  T_FromExpr,
									  T_SetOperationStmt,
									  T_SortGroupClause,
									  T_CommonTableExpr,
									  T_CTESearchClause,
									  T_CTECycleClause,
									  T_WindowClause,
									  T_RangeTblFunction};

typedef struct CallSite
{
	Verdict *verdict;
	List *arguments;
	bool takes_defaults;
} CallSite;

static void judge_function(Verdict *verdict, Oid function, List *arguments);
static void judge_defaults(Verdict *verdict, Oid function, List *arguments);

static void
note_borrowing(Verdict *verdict, const char *reason, const char *remedy)
{
	note_doubt(verdict, reason, remedy);
	if (verdict->varies == NULL)
		verdict->varies = reason;
	verdict->borrows_rights = true;
}

/* PostgreSQL's own volatile functions can read files and run any SQL. */
void
note_variation(Verdict *verdict, Oid author, const char *reason)
{
	if (!role_has_rights_of(author, verdict->owner))
		verdict->borrows_rights = true;
	else if (verdict->is_at_word)
		return;
	note_doubt(verdict, reason, NULL);
	if (verdict->varies == NULL)
		verdict->varies = reason;
}

static void
note_time(Verdict *verdict, const char *reason)
{
	if (!verdict->is_at_word)
		note_doubt(verdict, reason, NULL);
}

static char *
remedy_of_ownership(const Verdict *verdict)
{
	return psprintf("If you trust it, give it to \"%s\" or to a superuser.",
					GetUserNameFromId(verdict->owner, false));
}

static Node *
tree_of(HeapTuple function, AttrNumber column)
{
	bool is_null;
	Datum tree = SysCacheGetAttr(PROCOID, function, column, &is_null);

	return is_null ? NULL : stringToNode(TextDatumGetCString(tree));
}

/* The last statement's value is cast to the declared type when the function is called. */
static void
judge_result(Verdict *verdict, Oid function, Node *body)
{
	Oid declared = get_func_rettype(function);
	Node *value = NULL;
	Node *cast = NULL;

	while (body != NULL && IsA(body, List))
		body = llast((List *) body);
	if (body != NULL && IsA(body, Query) && ((Query *) body)->targetList != NIL)
		value = (Node *) linitial_node(TargetEntry, ((Query *) body)->targetList)->expr;
	if (value != NULL && exprType(value) == declared)
		return;
	if (value != NULL && !type_is_rowtype(declared))
	{
		CaseTestExpr *result = makeNode(CaseTestExpr);

		result->typeId = exprType(value);
		result->typeMod = -1;
		cast = coerce_to_target_type(NULL, (Node *) result, result->typeId, declared, -1,
									 COERCION_ASSIGNMENT, COERCE_IMPLICIT_CAST, -1);
	}
	if (cast != NULL)
		judge_expression(verdict, cast);
	else
		note_variation(verdict, verdict->author,
					   psprintf("it calls the function %s, whose columns may be cast",
								format_procedure(function)));
}

static void
judge_body(Verdict *verdict, Oid function, HeapTuple tuple)
{
	Node *body = tree_of(tuple, Anum_pg_proc_prosqlbody);
	Oid outer_author = verdict->author;
	bool was_at_word = verdict->is_at_word;
	ListCell *cell;

	verdict->author = ((Form_pg_proc) GETSTRUCT(tuple))->proowner;
	if (body != NULL)
	{
		judge_expression(verdict, body);
		judge_result(verdict, function, body);
	}
	else
	{
		List *named = judge_string_body(verdict, tuple);

		/* To wrap a function that is not immutable is to vouch for it. */
		foreach (cell, named)
		{
			verdict->is_at_word =
				was_at_word || func_volatile(lfirst_oid(cell)) != PROVOLATILE_IMMUTABLE;
			judge_function(verdict, lfirst_oid(cell), NIL);
			judge_defaults(verdict, lfirst_oid(cell), NIL);
		}
	}
	verdict->is_at_word = was_at_word;
	verdict->author = outer_author;
}

static void
judge_behavior(Verdict *verdict, Oid function, List *arguments)
{
	switch (function_behavior(function, arguments))
	{
		case BEHAVIOR_FIXED:
			return;
		case BEHAVIOR_QUOTES:
			note_quoting(verdict);
			return;
		case BEHAVIOR_PRINTS:
			verdict->settings |= USES_OUTPUT_SETTINGS;
			return;
		case BEHAVIOR_LOCAL_TIME:
			verdict->settings |= USES_TIME_SETTINGS | USES_OUTPUT_SETTINGS;
			note_doubt(verdict,
					   psprintf("it calls the function %s, which can depend on the connection's "
								"time zones or date style",
								format_procedure(function)),
					   "Name a zone in full, such as 'Asia/Kolkata', or compute the value in a "
					   "stored generated column.");
			return;
		case BEHAVIOR_CLOCK:
			verdict->reads_clock = true;
			break;
		case BEHAVIOR_INTERVAL:
			verdict->adds_interval = true;
			break;
		case BEHAVIOR_TIME:
			verdict->settings |= USES_TIME_SETTINGS;
			break;
		case BEHAVIOR_VARIES:
			note_variation(verdict, verdict->author, describe_mutable_call(function));
			return;
	}
	note_time(verdict, describe_mutable_call(function));
}

/* What was only taken at its word is judged again when it is seen to be called. */
static bool
is_first_visit(Verdict *verdict, Oid function, int part)
{
	List *visit = list_make3_oid(function, part, verdict->is_at_word);

	if (list_member(verdict->visited, visit))
		return false;
	verdict->visited = lappend(verdict->visited, visit);
	return true;
}

static void
judge_function(Verdict *verdict, Oid function, List *arguments)
{
	HeapTuple tuple;
	ListCell *cell;

	check_stack_depth();
	judge_behavior(verdict, function, arguments);
	if (!is_first_visit(verdict, function, 0))
		return;
	verdict->functions = list_append_unique_oid(verdict->functions, function);

	if (function_borrows_rights(function, verdict->owner))
		note_borrowing(verdict,
					   psprintf("it calls the function %s, whose owner lacks the rights of the "
								"view's owner",
								format_procedure(function)),
					   remedy_of_ownership(verdict));
	foreach (cell, list_delete_first(functions_behind(function)))
		judge_function(verdict, lfirst_oid(cell), NIL);

	tuple = SearchSysCacheCopy1(PROCOID, ObjectIdGetDatum(function));
	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for function %u", function);
	if (!function_is_known(tuple))
		judge_body(verdict, function, tuple);
}

static bool
is_given(List *arguments, int position)
{
	ListCell *cell;

	foreach (cell, arguments)
		if (position == (IsA(lfirst(cell), NamedArgExpr)
							 ? lfirst_node(NamedArgExpr, cell)->argnumber
							 : foreach_current_index(cell)))
			return true;
	return false;
}

static void
judge_defaults(Verdict *verdict, Oid function, List *arguments)
{
	int count = get_func_nargs(function);
	HeapTuple tuple;
	List *defaults;
	ListCell *cell;

	if (list_length(arguments) >= count)
		return;
	tuple = SearchSysCacheCopy1(PROCOID, ObjectIdGetDatum(function));
	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for function %u", function);
	defaults = (List *) tree_of(tuple, Anum_pg_proc_proargdefaults);
	foreach (cell, defaults)
		if (!is_given(arguments, count - list_length(defaults) + foreach_current_index(cell)) &&
			is_first_visit(verdict, function, 1 + foreach_current_index(cell)))
			judge_expression(verdict, lfirst(cell));
}

static bool
judge_call(Oid function, void *context)
{
	CallSite *site = context;

	judge_function(site->verdict, function, site->arguments);
	if (site->takes_defaults)
		judge_defaults(site->verdict, function, site->arguments);
	return false;
}

/* Its owner can add a constraint at any time, and takes no lock that a query would wait for. */
static void
judge_domain(Verdict *verdict, Oid domain)
{
	for (Oid type = domain; get_typtype(type) == TYPTYPE_DOMAIN; type = domain_parent(type))
		if (!role_has_rights_of(type_owner(type), verdict->owner))
			note_borrowing(verdict,
						   psprintf("it casts to the domain %s, whose owner lacks the rights of "
									"the view's owner",
									format_type_be(type)),
						   remedy_of_ownership(verdict));
		else if (domain_has_own_constraints(type))
			note_variation(verdict, verdict->author,
						   psprintf("it casts to the domain %s, which has constraints",
									format_type_be(domain)));
}

static void
judge_kind(Verdict *verdict, Node *node)
{
	for (size_t i = 0; i < lengthof(plain_kinds); i++)
		if (nodeTag(node) == plain_kinds[i])
			return;

	if (IsA(node, CoerceToDomain))
		judge_domain(verdict, exprType(node));
	else if (!IsA(node, SQLValueFunction))
		note_variation(verdict, verdict->author,
					   IsA(node, TableSampleClause)
						   ? "it has TABLESAMPLE"
						   : "it has an expression whose value may depend on the caller");
	else if (exprType(node) == NAMEOID)
		note_variation(verdict, verdict->author, "it names the current role, schema or database");
	else
	{
		verdict->reads_clock = true;
		verdict->settings |= exprType(node) != TIMESTAMPTZOID ? USES_TIME_SETTINGS : 0;
		note_time(verdict, "it uses the current time");
	}
}

void
judge_node(Verdict *verdict, Node *node)
{
	CallSite site = {verdict, .takes_defaults = IsA(node, FuncExpr) || IsA(node, WindowFunc)};

	if (site.takes_defaults)
		site.arguments =
			IsA(node, FuncExpr) ? ((FuncExpr *) node)->args : ((WindowFunc *) node)->args;
	judge_kind(verdict, node);
	judge_type(verdict, node);
	(void) check_functions_in_node(node, judge_call, &site);
}

static bool
judge_tree(Node *node, void *context)
{
	Verdict *verdict = context;
	Node *with_cast;

	if (node == NULL)
		return false;
	CHECK_FOR_INTERRUPTS();
	if (IsA(node, RangeTblEntry))
	{
		if (((RangeTblEntry *) node)->rtekind == RTE_RELATION)
			note_variation(verdict, verdict->author,
						   psprintf("it calls a function that reads \"%s\"",
									((RangeTblEntry *) node)->eref->aliasname));
		return false;
	}
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, judge_tree, verdict, QTW_EXAMINE_RTES_BEFORE);
	if ((with_cast = concatenation_with_cast(node)) != NULL)
		node = with_cast;
	judge_node(verdict, node);
	return expression_tree_walker(node, judge_tree, verdict);
}

void
judge_expression(Verdict *verdict, Node *expression)
{
	(void) judge_tree(expression, verdict);
}

/* Days differ by time zone only at a change of the clocks, as now() does with any delay. */
void
judge_finish(Verdict *verdict)
{
	if (verdict->adds_interval && !verdict->reads_clock)
		verdict->settings |= USES_TIME_SETTINGS;
}
