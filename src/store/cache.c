/*
 * cache.c
 *		The graphs that a connection has in memory, the one used last first.
 *
 * A transaction may need many pages, but a pool of idle connections must be small.  So all but a
 * few are given back when it ends.
 */
#include "store/cache.h"

#include "server/settings.h"

#include "access/xact.h"
#include "tcop/utility.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

StaticAssertDecl(sizeof(Stamp) == 40, "stamps are compared whole, so they must have no padding");

/* A statement may have a new query text for every row. */
#define MAX_QUERY_GRAPHS 16

/* Each call goes through them all, and those of dropped tables are never used again. */
#define MAX_GRAPHS 256

/* A pooler that discards more often than this would keep the cache cold. */
#define DISCARD_MILLISECONDS 1000

static dlist_head graphs = DLIST_STATIC_INIT(graphs);
static bool has_been_used; /* in this transaction */
static ProcessUtility_hook_type next_hook;

static void
unlink_graph(void *argument)
{
	CachedGraph *graph = argument;

	if (graph->linked)
		dlist_delete(&graph->link);
	graph->linked = false;
}

CachedGraph *
cache_create(const EdgeColumns *columns, GraphSource source)
{
	/* Small blocks keep what a graph holds close to what it uses. */
	MemoryContext context = AllocSetContextCreate(CurrentMemoryContext, "smcs graph", 0,
												  ALLOCSET_DEFAULT_INITSIZE, (Size) 256 * 1024);
	CachedGraph *graph = MemoryContextAllocZero(context, sizeof(CachedGraph));

	graph->columns = *columns;
	graph->source = source;
	graph->context = context;
	graph->callback = (MemoryContextCallback){.func = unlink_graph, .arg = graph};
	MemoryContextRegisterResetCallback(context, &graph->callback);
	return graph;
}

void
cache_check_out(CachedGraph *graph)
{
	unlink_graph(graph);
	MemoryContextSetParent(graph->context, CurrentMemoryContext);
}

void
cache_check_in(CachedGraph *graph, MemoryContext parent)
{
	if (graph->query == NULL)
		cache_drop(cache_find(graph->columns.pair.table, graph->source));
	MemoryContextSetParent(graph->context, parent);
	dlist_push_head(&graphs, &graph->link);
	graph->linked = true;
}

CachedGraph *
cache_find(Oid table, GraphSource source)
{
	dlist_iter iterator;

	dlist_foreach (iterator, &graphs)
	{
		CachedGraph *graph = dlist_container(CachedGraph, link, iterator.cur);

		if (graph->columns.pair.table == table && graph->source == source)
			return graph;
	}
	return NULL;
}

CachedGraph *
cache_find_stamped(Oid table, const char *query, const Stamp *stamp)
{
	uint64 settings = 0;
	dlist_iter iterator;

	dlist_foreach (iterator, &graphs)
	{
		CachedGraph *graph = dlist_container(CachedGraph, link, iterator.cur);

		if (graph->columns.pair.table != table ||
			memcmp(&graph->stamp, stamp, sizeof(Stamp)) != 0 ||
			(query == NULL) != (graph->query == NULL) ||
			(query != NULL && strcmp(query, graph->query) != 0))
			continue;
		if (graph->settings != 0 && settings == 0)
			settings = all_settings_hash();
		if (graph->settings == 0 || graph->settings == settings)
			return graph;
	}
	return NULL;
}

static int64
bytes_held(CachedGraph *graph)
{
	return (int64) MemoryContextMemAllocated(graph->context, true);
}

bool
cache_fits(CachedGraph *graph)
{
	return bytes_held(graph) <= cache_limit();
}

/*
 * The graph in use may grow to the whole limit, and the others are cut back at the next call.  Its
 * own changed pages can't be fetched again, so they count against smcs.max_memory instead.  The
 * others' files count too, or that of a dropped table would stay.
 */
void
cache_use(CachedGraph *graph)
{
	int64 total = 0;
	int count = 0;
	int queries = 0;
	dlist_mutable_iter iterator;

	has_been_used = true;
	dlist_move_head(&graphs, &graph->link);
	graph_index_limit_cache(graph->index, cache_limit());
	dlist_foreach_modify (iterator, &graphs)
	{
		CachedGraph *other = dlist_container(CachedGraph, link, iterator.cur);
		int64 in_file = other != graph && other->file != NULL ? page_file_bytes(other->file) : 0;

		count++;
		queries += other->query != NULL;
		if (other != graph &&
			(total + bytes_held(other) + in_file > cache_limit() || count > MAX_GRAPHS ||
			 (other->query != NULL && queries > MAX_QUERY_GRAPHS)))
			cache_drop(other);
		else
			total += bytes_held(other) + in_file;
	}
	memory_charge(graph->context, bytes_held(graph));
}

void
cache_drop(CachedGraph *graph)
{
	if (graph != NULL)
		MemoryContextDelete(graph->context);
}

void
cache_forget_table(Oid table)
{
	for (GraphSource source = SOURCE_TABLE; source <= SOURCE_LIVE; source++)
		cache_drop(cache_find(table, source));
}

static void
rest(int64 kept)
{
	int64 freed = 0;
	dlist_iter iterator;

	dlist_foreach (iterator, &graphs)
	{
		CachedGraph *graph = dlist_container(CachedGraph, link, iterator.cur);

		freed += graph_index_cached_bytes(graph->index);
		graph_index_rest(graph->index, kept);
		freed -= graph_index_cached_bytes(graph->index);
		kept -= graph_index_cached_bytes(graph->index);
	}
	memory_give_back(freed);
}

static void
on_transaction_event(XactEvent event, void *argument)
{
	if (!has_been_used ||
		(event != XACT_EVENT_COMMIT && event != XACT_EVENT_ABORT && event != XACT_EVENT_PREPARE))
		return;
	has_been_used = false;
	rest(idle_cache_limit());
}

static void
on_utility(PlannedStmt *plan, const char *text, bool is_read_only, ProcessUtilityContext context,
		   ParamListInfo parameters, QueryEnvironment *environment, DestReceiver *receiver,
		   QueryCompletion *completion)
{
	static TimestampTz discarded_at;
	bool discards_all = IsA(plan->utilityStmt, DiscardStmt) &&
						((DiscardStmt *) plan->utilityStmt)->target == DISCARD_ALL;

	(next_hook != NULL ? next_hook : standard_ProcessUtility)(
		plan, text, is_read_only, context, parameters, environment, receiver, completion);
	if (!discards_all)
		return;
	if (TimestampDifferenceExceeds(discarded_at, GetCurrentTimestamp(), DISCARD_MILLISECONDS))
		rest(0);
	discarded_at = GetCurrentTimestamp();
}

void
cache_register_callbacks(void)
{
	RegisterXactCallback(on_transaction_event, NULL);
	next_hook = ProcessUtility_hook;
	ProcessUtility_hook = on_utility;
}
