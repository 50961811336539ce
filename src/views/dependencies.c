/*
 * dependencies.c
 *		What a relation's rows depend on, and whether they are the same for everyone.
 *
 * A view is the same for everyone only if each of its nodes is of a kind known to be so, and all
 * its functions are immutable.  PostgreSQL's own stable date and time functions are let through,
 * since a view of the last thirty days is just what a snapshot index is for; the settings that they
 * consult are noted instead.
 *
 * Nothing here depends on a snapshot or on the current role, so a result is kept until the catalogs
 * change.
 */
#include "views/dependencies.h"

#include "columns/edge_table.h"
#include "server/epoch.h"
#include "views/family.h"
#include "views/fingerprint.h"
#include "views/foreign.h"
#include "views/functions.h"

#include "access/htup_details.h"
#include "access/relation.h"
#include "access/transam.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_coerce.h"
#include "rewrite/rewriteHandler.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/bytea.h"
#include "utils/float.h"
#include "utils/fmgroids.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/rls.h"
#include "utils/syscache.h"
#include "utils/typcache.h"

typedef struct Walk
{
	Dependencies found;
	Oid view;      /* the one being walked */
	Oid reader;    /* whose rights it uses; InvalidOid for the caller's */
	List *visited; /* views */
	bool reads_clock;
	bool adds_interval;
} Walk;

static CatalogCache cache;
static List *kept;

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

static bool walk_node(Node *node, void *context);

static void
note_variation(Walk *walk, const char *reason)
{
	if (walk->found.varies == NULL)
		walk->found.varies = reason;
}

static uint32
catalog_writer(int catalog, Oid object, bool even_if_frozen)
{
	HeapTuple tuple = SearchSysCache1(catalog, ObjectIdGetDatum(object));
	TransactionId writer;

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for object %u", object);
	writer = even_if_frozen ? HeapTupleHeaderGetRawXmin(tuple->t_data)
							: HeapTupleHeaderGetXmin(tuple->t_data);
	ReleaseSysCache(tuple);
	return writer;
}

static bool
takes_time(Oid function)
{
	Oid *types;
	int count;

	(void) get_func_signature(function, &types, &count);
	for (int i = 0; i < count; i++)
		if (types[i] == DATEOID || types[i] == TIMESTAMPOID || types[i] == TIMESTAMPTZOID ||
			types[i] == INTERVALOID)
			return true;
	return false;
}

static bool
function_varies(Oid function, Walk *walk)
{
	char volatility = func_volatile(function);

	if (volatility == PROVOLATILE_IMMUTABLE)
		return false;
	if (volatility == PROVOLATILE_VOLATILE || function >= FirstGenbkiObjectId)
		return true;
	if (function == F_NOW || function == F_TRANSACTION_TIMESTAMP ||
		function == F_STATEMENT_TIMESTAMP)
		walk->reads_clock = true;
	else if (function == F_TIMESTAMPTZ_PL_INTERVAL || function == F_TIMESTAMPTZ_MI_INTERVAL)
		walk->adds_interval = true;
	else if (takes_time(function))
		walk->found.settings |= USES_TIME_SETTINGS;
	else
		return true;
	return false;
}

static bool
walk_function(Oid function, void *context)
{
	Walk *walk = context;
	Dependencies *found = &walk->found;
	ListCell *cell;

	found->functions = list_append_unique_oid(found->functions, function);
	found->fingerprint = mix_function(found->fingerprint, function);
	foreach (cell, functions_behind(function))
		if (function_varies(lfirst_oid(cell), walk))
			note_variation(walk, describe_mutable_call(lfirst_oid(cell)));

	found->format_1_varies |= function_varies(function, walk);
	found->format_1_fingerprint = hash_bytes_uint32_extended(
		catalog_writer(PROCOID, function, true), found->format_1_fingerprint);
	return false;
}

static void
add_beneath(Walk *walk, Oid relation)
{
	Dependencies *found = &walk->found;
	char kind = get_rel_relkind(relation);

	found->beneath = lappend_oid(found->beneath, relation);
	found->writers = lappend_oid(found->writers, catalog_writer(RELOID, relation, false));
	if (get_rel_persistence(relation) == RELPERSISTENCE_TEMP &&
		get_rel_persistence(found->relation) != RELPERSISTENCE_TEMP)
	{
		note_variation(
			walk, psprintf("it takes in the temporary table \"%s\"", edge_table_name(relation)));
		found->format_1_varies |= !OidIsValid(walk->view);
	}
	if (kind != RELKIND_FOREIGN_TABLE)
		return;
	found->fingerprint = mix_foreign_table(
		found->fingerprint, relation,
		OidIsValid(walk->reader) ? walk->reader : edge_table_owner(found->relation));
	if (!OidIsValid(walk->reader))
		found->foreign_tables = lappend_oid(found->foreign_tables, relation);
}

static void
walk_view(Relation view, Walk *walk)
{
	Dependencies *found = &walk->found;
	Oid outer_view = walk->view;
	Oid outer_reader = walk->reader;
	Oid owner = view->rd_rel->relowner;
	Query *query;
	char *text;

	if (list_member_oid(walk->visited, RelationGetRelid(view)))
		return;
	walk->visited = lappend_oid(walk->visited, RelationGetRelid(view));
	add_beneath(walk, RelationGetRelid(view));

	query = copyObject(get_view_query(view));
	text = nodeToString(query);
	found->fingerprint = mix_text(found->fingerprint + owner, text);
	found->format_1_fingerprint = mix_text(found->format_1_fingerprint + owner, text);
	walk->reader = RelationHasSecurityInvoker(view) ? InvalidOid : owner;
	walk->view = RelationGetRelid(view);
	(void) walk_node((Node *) query, walk);
	walk->view = outer_view;
	walk->reader = outer_reader;
}

/* Rights on the outermost relation, and its row-level security, are the caller's to check. */
static void
walk_relation(Oid oid, bool with_children, Walk *walk)
{
	Relation relation = relation_open(oid, AccessShareLock);
	Dependencies *found = &walk->found;
	bool is_inner = OidIsValid(walk->view) && oid != walk->view;
	ListCell *cell;

	if (is_inner)
	{
		found->reads = lappend_oid(found->reads, oid);
		found->readers = lappend_oid(found->readers, walk->reader);
	}
	if (is_inner &&
		(OidIsValid(walk->reader) ? check_enable_rls(oid, walk->reader, true) == RLS_ENABLED
								  : relation->rd_rel->relrowsecurity))
	{
		note_variation(
			walk, psprintf("it reads \"%s\" through row-level security", edge_table_name(oid)));
		found->format_1_varies = true;
	}
	if (relation->rd_rel->relkind == RELKIND_VIEW)
		walk_view(relation, walk);
	else
		foreach (cell, with_children ? family_of(oid, AccessShareLock, &found->detachers)
									 : list_make1_oid(oid))
			add_beneath(walk, lfirst_oid(cell));
	relation_close(relation, NoLock);
}

static bool
prints_by_setting(Oid type)
{
	type = getBaseType(type);
	return type == FLOAT4OID || type == FLOAT8OID || type == BYTEAOID ||
		   TypeCategory(type) == TYPCATEGORY_GEOMETRIC;
}

static void
judge_kind(Node *node, Walk *walk)
{
	if (IsA(node, CoerceViaIO) && prints_by_setting(exprType((Node *) ((CoerceViaIO *) node)->arg)))
		walk->found.settings |= USES_OUTPUT_SETTINGS;
	for (size_t i = 0; i < lengthof(plain_kinds); i++)
		if (nodeTag(node) == plain_kinds[i])
			return;

	if (IsA(node, SQLValueFunction) && exprType(node) == NAMEOID)
	{
		note_variation(walk, "it names the current role, schema or database");
		walk->found.format_1_varies = true;
	}
	else if (IsA(node, SQLValueFunction))
	{
		walk->reads_clock = true;
		walk->found.settings |= exprType(node) != TIMESTAMPTZOID ? USES_TIME_SETTINGS : 0;
	}
	else if (!IsA(node, CoerceToDomain))
		note_variation(walk, IsA(node, TableSampleClause)
								 ? "it has TABLESAMPLE"
								 : "it has an expression whose value may depend on the caller");
	else if (DomainHasConstraints(exprType(node)))
		note_variation(walk, psprintf("it casts to the domain %s, which has constraints",
									  format_type_be(exprType(node))));
}

static bool
walk_node(Node *node, void *context)
{
	Walk *walk = context;
	Node *with_cast;

	if (node == NULL)
		return false;
	CHECK_FOR_INTERRUPTS();
	if (IsA(node, RangeTblEntry))
	{
		RangeTblEntry *entry = (RangeTblEntry *) node;

		if (entry->rtekind == RTE_RELATION)
			walk_relation(entry->relid, entry->inh, walk);
		return false;
	}
	if (IsA(node, Query))
	{
		if (((Query *) node)->rowMarks != NIL)
			note_variation(walk, "it locks rows");
		return query_tree_walker((Query *) node, walk_node, walk, QTW_EXAMINE_RTES_BEFORE);
	}
	if ((with_cast = concatenation_with_cast(node)) != NULL)
	{
		node = with_cast;
		walk->found.format_1_varies = true;
	}
	judge_kind(node, walk);
	(void) check_functions_in_node(node, walk_function, walk);
	return expression_tree_walker(node, walk_node, walk);
}

static Dependencies
copy_dependencies(Dependencies copy)
{
	List **lists[] = {&copy.beneath, &copy.writers,   &copy.detachers,     &copy.reads,
					  &copy.readers, &copy.functions, &copy.foreign_tables};

	for (size_t i = 0; i < lengthof(lists); i++)
		*lists[i] = list_copy(*lists[i]);
	if (copy.varies != NULL)
		copy.varies = pstrdup(copy.varies);
	return copy;
}

/* Takes the locks.  A wait for one brings news of whatever its holder has changed. */
static const Dependencies *
find_kept(Oid relation)
{
	ListCell *cell;
	ListCell *part;

	if (catalog_cache_renew(&cache))
		kept = NIL;
	foreach (cell, kept)
	{
		const Dependencies *found = lfirst(cell);

		if (found->relation != relation)
			continue;
		foreach (part, found->beneath)
			LockRelationOid(lfirst_oid(part), AccessShareLock);
		return cache.epoch == catalog_epoch ? found : NULL;
	}
	return NULL;
}

/* Good until the next call. */
static const Dependencies *
look_up(Oid relation)
{
	const Dependencies *found = find_kept(relation);
	Walk walk = {.found.relation = relation};
	MemoryContext caller;

	if (found != NULL)
		return found;
	if (catalog_cache_renew(&cache))
		kept = NIL;

	/* If the catalogs change meanwhile, the next call throws this result away. */
	walk_relation(relation, true, &walk);

	/* Days differ by time zone only at a change of the clocks, as now() does with any delay. */
	if (walk.adds_interval && !walk.reads_clock)
		walk.found.settings |= USES_TIME_SETTINGS;
	caller = MemoryContextSwitchTo(cache.context);
	walk.found = copy_dependencies(walk.found);
	kept = lappend(kept, memcpy(palloc(sizeof(Dependencies)), &walk.found, sizeof(Dependencies)));
	MemoryContextSwitchTo(caller);
	return llast(kept);
}

Dependencies
dependencies_of(Oid relation)
{
	return copy_dependencies(*look_up(relation));
}

void
dependencies_lock(Oid relation)
{
	(void) look_up(relation);
}

bool
dependencies_are_same_for_caller(const Dependencies *dependencies)
{
	ListCell *cell;

	if (dependencies->varies != NULL || edge_table_is_filtered(dependencies->relation))
		return false;
	foreach (cell, dependencies->reads)
	{
		Oid reader = list_nth_oid(dependencies->readers, foreach_current_index(cell));

		if (pg_class_aclcheck(lfirst_oid(cell), OidIsValid(reader) ? reader : GetUserId(),
							  ACL_SELECT) != ACLCHECK_OK)
			return false;
	}
	foreach (cell, dependencies->functions)
		if (!DatumGetBool(DirectFunctionCall2(has_function_privilege_id,
											  ObjectIdGetDatum(lfirst_oid(cell)),
											  CStringGetTextDatum("EXECUTE"))))
			return false;
	foreach (cell, dependencies->foreign_tables)
		if (!foreign_table_is_same_for_caller(lfirst_oid(cell),
											  edge_table_owner(dependencies->relation)))
			return false;
	return true;
}

uint64
settings_fingerprint(int settings)
{
	static const char *const time_settings[] = {"TimeZone", "DateStyle", "IntervalStyle",
												"lc_time"};
	uint64 fingerprint = 0;

	if ((settings & USES_OUTPUT_SETTINGS) &&
		(extra_float_digits < 1 || bytea_output != BYTEA_OUTPUT_HEX))
		fingerprint = mix(Min(extra_float_digits, 1), bytea_output);
	if (settings & USES_TIME_SETTINGS)
		for (size_t i = 0; i < lengthof(time_settings); i++)
			fingerprint = mix_text(fingerprint, GetConfigOption(time_settings[i], false, false));
	return fingerprint;
}
