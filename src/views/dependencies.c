/*
 * dependencies.c
 *		What a relation's rows depend on, and whether they are the same for everyone.
 *
 * The walk goes through a relation's views, partitions and children, and hands each expression to
 * judge.c.  It adds what makes a table's rows differ between callers, such as row-level security.
 *
 * Nothing here depends on a snapshot or on the current role, so a result is kept until the catalogs
 * change.
 */
#include "views/dependencies.h"

#include "columns/edge_table.h"
#include "server/as_owner.h"
#include "server/epoch.h"
#include "server/locks.h"
#include "views/family.h"
#include "views/fingerprint.h"
#include "views/foreign.h"
#include "views/functions.h"
#include "views/judge.h"
#include "views/known_functions.h"

#include "access/htup_details.h"
#include "access/relation.h"
#include "catalog/namespace.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "rewrite/rewriteHandler.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/rls.h"
#include "utils/syscache.h"

typedef struct Walk
{
	Dependencies found;
	Oid view;      /* the one being walked */
	Oid reader;    /* whose rights it uses; InvalidOid for the caller's */
	List *visited; /* views */
} Walk;

static CatalogCache cache;
static List *kept;

static bool walk_node(Node *node, void *context);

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
hash_call(Oid function, void *context)
{
	Dependencies *found = context;

	found->fingerprint = mix_function(found->fingerprint, function);
	found->format_1_varies |= function_behavior(function, NIL) == BEHAVIOR_VARIES;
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
			&found->verdict, found->verdict.owner,
			psprintf("it takes in the temporary table \"%s\"", edge_table_name(relation)));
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
	Oid outer_author = found->verdict.author;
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
	found->verdict.author = owner;
	(void) walk_node((Node *) query, walk);
	found->verdict.author = outer_author;
	walk->view = outer_view;
	walk->reader = outer_reader;
}

/* Rights on the outermost relation, and its row-level security, are the caller's to check. */
static void
walk_relation(Oid oid, bool with_children, Walk *walk)
{
	Dependencies *found = &walk->found;
	bool is_inner = OidIsValid(walk->view) && oid != walk->view;
	Relation relation;
	ListCell *cell;

	lock_relation(oid, AccessShareLock);
	relation = relation_open(oid, NoLock);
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
			&found->verdict, relation->rd_rel->relowner,
			psprintf("it reads \"%s\" through row-level security", edge_table_name(oid)));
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
			note_variation(&walk->found.verdict, walk->found.verdict.author, "it locks rows");
		return query_tree_walker((Query *) node, walk_node, walk, QTW_EXAMINE_RTES_BEFORE);
	}
	if ((with_cast = concatenation_with_cast(node)) != NULL)
	{
		node = with_cast;
		walk->found.format_1_varies = true;
	}
	walk->found.format_1_varies |= IsA(node, SQLValueFunction) && exprType(node) == NAMEOID;
	judge_node(&walk->found.verdict, node);
	(void) check_functions_in_node(node, hash_call, &walk->found);
	return expression_tree_walker(node, walk_node, walk);
}

static bool
list_relations(Node *node, void *relations)
{
	if (node == NULL)
		return false;
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, list_relations, relations,
								 QTW_EXAMINE_RTES_BEFORE);
	if (!IsA(node, RangeTblEntry))
		return expression_tree_walker(node, list_relations, relations);
	if (((RangeTblEntry *) node)->rtekind == RTE_RELATION)
		*(List **) relations = lappend_oid(*(List **) relations, ((RangeTblEntry *) node)->relid);
	return false;
}

/*
 * A SELECT locks all that a view names before it looks into any of that, and partitions and
 * children last.  In another order, a query could deadlock with a transaction that a SELECT gets
 * along with.
 */
static List *
lock_as_named(Oid oid, List *named)
{
	int first = list_length(named);
	List *own = NIL;
	Relation view;
	ListCell *cell;

	if (get_rel_relkind(oid) != RELKIND_VIEW)
		return named;
	check_stack_depth();
	view = relation_open(oid, NoLock);
	(void) list_relations((Node *) get_view_query(view), &own);
	relation_close(view, NoLock);
	foreach (cell, own)
	{
		lock_relation(lfirst_oid(cell), AccessShareLock);
		if (lfirst_oid(cell) != oid)
			named = list_append_unique_oid(named, lfirst_oid(cell));
	}
	for (int i = first, end = list_length(named); i < end; i++)
		named = lock_as_named(list_nth_oid(named, i), named);
	return named;
}

static Dependencies
copy_dependencies(Dependencies copy)
{
	List **lists[] = {
		&copy.named,          &copy.beneath, &copy.writers,        &copy.detachers,
		&copy.reads,          &copy.readers, &copy.foreign_tables, &copy.verdict.functions,
		&copy.verdict.schemas};

	for (size_t i = 0; i < lengthof(lists); i++)
		*lists[i] = list_copy(*lists[i]);
	copy.verdict.varies = copy_reason(copy.verdict.varies);
	copy.verdict.doubt = copy_reason(copy.verdict.doubt);
	copy.verdict.remedy = copy_reason(copy.verdict.remedy);
	copy.verdict.visited = NIL;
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
		foreach (part, found->named)
			lock_relation(lfirst_oid(part), AccessShareLock);
		foreach (part, found->beneath)
			lock_relation(lfirst_oid(part), AccessShareLock);
		return cache.epoch == catalog_epoch ? found : NULL;
	}
	return NULL;
}

/*
 * What was found before a wait for a lock may be out of date after it.  So the walk is repeated
 * until the catalogs stay as they are or, since they may never, until it needs no further lock.
 * Good until the next call.
 */
static const Dependencies *
look_up(Oid relation)
{
	const Dependencies *found = find_kept(relation);
	Walk walk = {0};
	MemoryContext caller;
	List *locked;

	if (found != NULL)
		return found;
	do
	{
		Oid owner = edge_table_owner(relation);

		if (catalog_cache_renew(&cache))
			kept = NIL;
		locked = walk.found.beneath;
		walk = (Walk){.found = {relation, .verdict = {owner, .author = owner}}};
		walk.found.named = lock_as_named(relation, NIL);
		walk_relation(relation, true, &walk);
	} while (cache.epoch != catalog_epoch && !equal(walk.found.beneath, locked));
	judge_finish(&walk.found.verdict);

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

	if (dependencies->verdict.varies != NULL || edge_table_is_filtered(dependencies->relation))
		return false;
	foreach (cell, dependencies->reads)
	{
		Oid reader = list_nth_oid(dependencies->readers, foreach_current_index(cell));

		if (pg_class_aclcheck(lfirst_oid(cell), OidIsValid(reader) ? reader : GetUserId(),
							  ACL_SELECT) != ACLCHECK_OK)
			return false;
	}
	foreach (cell, dependencies->verdict.functions)
		if (!DatumGetBool(DirectFunctionCall2(has_function_privilege_id,
											  ObjectIdGetDatum(lfirst_oid(cell)),
											  CStringGetTextDatum("EXECUTE"))))
			return false;
	foreach (cell, dependencies->verdict.schemas)
		if (!may_use_schema(GetUserId(), lfirst_oid(cell)) ||
			!may_use_schema(dependencies->verdict.owner, lfirst_oid(cell)))
			return false;
	foreach (cell, dependencies->foreign_tables)
		if (!foreign_table_is_same_for_caller(lfirst_oid(cell),
											  edge_table_owner(dependencies->relation)))
			return false;
	return true;
}

/* The schemas that the current role finds on its path, without the temporary one. */
static uint64
mix_search_path(uint64 fingerprint)
{
	int count = fetch_search_path_array(NULL, 0);
	Oid *schemas = palloc(count * sizeof(Oid));

	count = Min(count, fetch_search_path_array(schemas, count));
	return hash_bytes_extended((unsigned char *) schemas, count * (int) sizeof(Oid), fingerprint);
}

/* Those that 0.2.0 knew give the hash that it stored. */
uint64
settings_fingerprint(int settings)
{
	static const char *const time_settings[] = {"TimeZone", "DateStyle", "IntervalStyle",
												"lc_time"};
	uint64 fingerprint = settings & USES_OUTPUT_SETTINGS ? unusual_settings() : 0;

	if (settings & USES_TIME_SETTINGS)
	{
		const char *abbreviations = GetConfigOption("timezone_abbreviations", false, false);

		for (size_t i = 0; i < lengthof(time_settings); i++)
			fingerprint = mix_text(fingerprint, GetConfigOption(time_settings[i], false, false));
		if (abbreviations != NULL && strcmp(abbreviations, "Default") != 0)
			fingerprint = mix_text(fingerprint, abbreviations);
	}
	if (settings & USES_SEARCH_PATH)
		fingerprint = mix_search_path(fingerprint);
	return settings & USES_TEMP_SCHEMA ? mix(fingerprint, MyStartTimestamp) : fingerprint;
}
