/*
 * cache.c
 *		The graphs that a connection has in memory, the one used last first.
 */
#include "store/cache.h"

#include "server/settings.h"

#include "utils/memutils.h"

StaticAssertDecl(sizeof(Stamp) == 40, "stamps are compared whole, so they must have no padding");

/* A statement may have a new query text for every row. */
#define MAX_QUERY_GRAPHS 16

static dlist_head graphs = DLIST_STATIC_INIT(graphs);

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
 * own changed pages can't be fetched again, so they count against smcs.max_memory instead.
 */
void
cache_use(CachedGraph *graph)
{
	int64 total = 0;
	int queries = 0;
	dlist_mutable_iter iterator;

	dlist_move_head(&graphs, &graph->link);
	graph->limit = Max(graph->limit, cache_limit());
	graph_index_limit_cache(graph->index, cache_limit());
	dlist_foreach_modify (iterator, &graphs)
	{
		CachedGraph *other = dlist_container(CachedGraph, link, iterator.cur);

		queries += other->query != NULL;
		if (other != graph && (total + bytes_held(other) > cache_limit() ||
							   (other->query != NULL && queries > MAX_QUERY_GRAPHS)))
			cache_drop(other);
		else
			total += bytes_held(other);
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
