/*
 * feed.c
 *		How the rows of one table enter one index.
 *
 * Whoever changes an index's members or columns locks out their writers and invalidates them, so
 * feeds are kept until the catalogs change.  A view or a function can be replaced without that.  So
 * a writer works out the view's branches for itself, and unless they are those that the head names,
 * its feed is broken: the index stays invalid even if the definition is put back.
 */
#include "track/feed.h"

#include "columns/ids.h"
#include "columns/virtual_columns.h"
#include "server/epoch.h"
#include "server/subtransaction.h"
#include "views/family.h"

#include "access/sysattr.h"
#include "catalog/pg_class.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "utils/hsearch.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#define WRITTEN_WHILE_DETACHED "a partition or child was written while it was detached"

typedef struct RelationFeeds
{
	Oid relation;
	List *feeds;
} RelationFeeds;

/* A feed in the making. */
typedef struct Draft
{
	Feed *feed;
	Relation relation;
	const IndexHead *head;
	List *ancestors;
	const Branch *branch; /* the one being translated */
} Draft;

static CatalogCache feed_cache;
static HTAB *feeds_by_relation;
static RelationFeeds *last_feeds;

static void
break_feed(Feed *feed, const char *cause)
{
	feed->is_broken = true;
	feed->cause = cause != NULL ? MemoryContextStrdup(feed_cache.context, cause) : NULL;
}

static Var *
column_of(Relation relation, AttrNumber column)
{
	Form_pg_attribute attribute = TupleDescAttr(RelationGetDescr(relation), column - 1);

	return makeVar(1, column, attribute->atttypid, attribute->atttypmod, attribute->attcollation,
				   0);
}

/*
 * From the columns of a branch's table to those of the member, which is in its family.  A trigger's
 * row has NULL for a virtual column.  A query computes that by the expression of the table that it
 * names, whatever the member's own is, and the expression may use tableoid.
 */
static Node *
translate_columns(Node *node, void *context)
{
	Draft *draft = context;
	Oid member = RelationGetRelid(draft->relation);
	AttrNumber column;

	if (node == NULL || !IsA(node, Var))
		return expression_tree_mutator(node, translate_columns, context);
	column = ((Var *) node)->varattno;
	if (column == TableOidAttributeNumber)
		return (Node *) makeConst(OIDOID, -1, InvalidOid, sizeof(Oid), ObjectIdGetDatum(member),
								  false, true);
	if (column_is_virtual(draft->branch->table, column))
		return translate_columns(column_expression(draft->branch->table, column), context);

	/* A partition whose detach was interrupted no longer follows its parent's columns. */
	column = branch_column_in(draft->branch, column, member);
	if (column == InvalidAttrNumber)
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN), errmsg(WRITTEN_WHILE_DETACHED));
	return (Node *) column_of(draft->relation, column);
}

/* Adds the branch's ends and filters to `own`, or breaks the feed and returns false. */
static bool
translate_branch(Draft *draft, const Branch *branch, List **own)
{
	if (branch->table != RelationGetRelid(draft->relation) &&
		!list_member_oid(draft->ancestors, branch->table))
	{
		break_feed(draft->feed, WRITTEN_WHILE_DETACHED);
		return false;
	}
	draft->branch = branch;
	*own = lappend(
		*own, translate_columns((Node *) list_concat_copy(branch->ends, branch->filters), draft));
	return true;
}

/* From the member's columns to places among the values.  `context` lists the columns so far. */
static Node *
number_columns(Node *node, void *context)
{
	List **columns = context;
	Var *variable;
	int place = 0;

	if (node == NULL || !IsA(node, Var))
		return expression_tree_mutator(node, number_columns, context);
	variable = copyObject((Var *) node);
	while (place < list_length(*columns) &&
		   list_nth_node(Var, *columns, place)->varattno != variable->varattno)
		place++;
	if (place == list_length(*columns))
		*columns = lappend(*columns, node);
	variable->varattno = (AttrNumber) (place + 1);
	return (Node *) variable;
}

static bool
is_two_columns(List *branches)
{
	List *first = linitial(branches);

	return list_length(branches) == 1 && list_length(first) == 2 && IsA(linitial(first), Var) &&
		   IsA(lsecond(first), Var) && lsecond_node(Var, first)->varattno == 2;
}

/* The branches are as a Recipe's, but with the member's columns. */
static void
set_recipe(Draft *draft, List *branches, Oid owner, CodeKind code)
{
	Feed *feed = draft->feed;
	Recipe *recipe = &feed->recipe;
	List *columns = NIL;
	MemoryContext caller;
	ListCell *cell;

	branches = (List *) number_columns((Node *) branches, &columns);
	*recipe = (Recipe){.value_count = list_length(columns), .owner = owner, .code = code};
	for (int end = 0; end < 2; end++)
	{
		NodeKind kind;

		recipe->types[end] = getBaseType(exprType(list_nth(linitial(branches), end)));
		if (!id_kind_of_type(recipe->types[end], &kind) || kind != draft->head->summary.kind)
			break_feed(feed, NULL);
	}

	caller = MemoryContextSwitchTo(feed_cache.context);
	feed->columns = palloc(sizeof(AttrNumber) * recipe->value_count);
	foreach (cell, columns)
		feed->columns[foreach_current_index(cell)] = lfirst_node(Var, cell)->varattno;
	if (!is_two_columns(branches))
	{
		recipe->branches = copyObject(branches);
		recipe->variables = copyObject(columns);
	}
	MemoryContextSwitchTo(caller);
}

static void
draft_from_table(Draft *draft)
{
	Members members = draft->head->members;
	Relation relation = draft->relation;
	ColumnPair pair = {0};

	for (int i = 0; i < members.count; i++)
		if (members.pairs[i].table == RelationGetRelid(relation))
			pair = members.pairs[i];
	if (pair.ends[0] > 0 && pair.ends[1] > 0 && columns_exist(pair))
		set_recipe(draft,
				   list_make1(list_make2(column_of(relation, pair.ends[0]),
										 column_of(relation, pair.ends[1]))),
				   relation->rd_rel->relowner, CODE_BUILT_IN);
	else
		break_feed(draft->feed, NULL);
}

static void
draft_from_virtual_columns(void *argument)
{
	Draft *draft = argument;
	ColumnPair pair = draft->head->members.pairs[0];
	Branch branch = {pair.table};
	List *own = NIL;

	for (int end = 0; end < 2; end++)
		branch.ends =
			lappend(branch.ends, makeVar(1, pair.ends[end], InvalidOid, -1, InvalidOid, 0));
	if (translate_branch(draft, &branch, &own))
		set_recipe(draft, own, edge_table_owner(pair.table), CODE_BUILT_IN);
}

static void
draft_from_view(void *argument)
{
	Draft *draft = argument;
	const IndexHead *head = draft->head;
	Oid member = RelationGetRelid(draft->relation);
	Branches branches = branches_of(head->members.pairs[0]);
	List *own = NIL;

	if (!head_is_readable(head) || branches.obstacle != NULL || branches.doubt != NULL ||
		branches.fingerprint != head->facts.branches || branch_owner_obstacle(head->table, member))
	{
		break_feed(draft->feed,
				   "a row was written while the view, a function or an owner was another");
		return;
	}
	for (int i = 1; i < head->members.count; i++)
		if (head->members.pairs[i].table == member &&
			!translate_branch(draft, list_nth(branches.list, head->members.pairs[i].ends[0]), &own))
			return;
	set_recipe(draft, own, edge_table_owner(head->table), branches.code);
}

static Feed *
make_feed(Relation relation, const IndexHead *head, List *ancestors)
{
	static uint64 last_id;
	Feed *feed = MemoryContextAllocZero(feed_cache.context, sizeof(Feed));
	Draft draft = {feed, relation, head, ancestors};
	ColumnPair pair = head->members.pairs[0];
	ErrorData *error = NULL;
	ListCell *cell;

	*feed = (Feed){++last_id, head->table, head->fingerprint, feed_cache.epoch,
				   .ends_with_trigger = true};
	foreach (cell, ancestors)
		feed->ends_with_trigger &= head_has_member(head, lfirst_oid(cell));
	if (head->facts.branches != 0 || get_rel_relkind(head->table) == RELKIND_VIEW)
		error = try_in_subtransaction(draft_from_view, &draft);
	else if (column_is_virtual(pair.table, pair.ends[0]) ||
			 column_is_virtual(pair.table, pair.ends[1]))
		error = try_in_subtransaction(draft_from_virtual_columns, &draft);
	else
		draft_from_table(&draft);
	if (error != NULL)
		break_feed(feed, error->message);
	return feed;
}

List *
feeds_of(Relation relation)
{
	Oid key = RelationGetRelid(relation);
	List *feeds = NIL;
	List *ancestors;
	ListCell *cell;

	if (catalog_cache_renew(&feed_cache))
	{
		feeds_by_relation = NULL;
		last_feeds = NULL;
	}
	if (last_feeds != NULL && last_feeds->relation == key)
		return last_feeds->feeds;
	if (feeds_by_relation == NULL)
	{
		HASHCTL control = {
			.keysize = sizeof(Oid), .entrysize = sizeof(RelationFeeds), .hcxt = feed_cache.context};

		feeds_by_relation =
			hash_create("smcs feeds", 8, &control, HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	}
	last_feeds = hash_search(feeds_by_relation, &key, HASH_FIND, NULL);
	if (last_feeds != NULL)
		return last_feeds->feeds;

	ancestors = ancestors_of(key);
	foreach (cell, head_tracking(key))
	{
		Feed *feed = make_feed(relation, lfirst(cell), ancestors);
		MemoryContext caller = MemoryContextSwitchTo(feed_cache.context);

		feeds = lappend(feeds, feed);
		MemoryContextSwitchTo(caller);
	}
	last_feeds = hash_search(feeds_by_relation, &key, HASH_ENTER, NULL);
	last_feeds->feeds = feeds;
	return feeds;
}
