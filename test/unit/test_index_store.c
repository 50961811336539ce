/*
 * test_index_store.c
 *		What a stored index costs: pages fetched and written, memory, space and work.
 */
#include "model.h"

#include "index/format.h"
#include "unit.h"

#define AMPLE_BUDGET PG_INT64_MAX

/* Returns the work that it took. */
static int64
change(GraphIndex *index, int64 u, int64 v, int64 rows)
{
	int64 budget = AMPLE_BUDGET;

	CHECK(apply_one(index, integer_id(u), integer_id(v), rows, &budget) == APPLY_DONE,
		  "a change failed");
	return AMPLE_BUDGET - budget;
}

static int32
connectivity_of(GraphIndex *index, int64 u, int64 v)
{
	int32 nodes[2] = {graph_index_find(index, integer_id(u)),
					  graph_index_find(index, integer_id(v))};
	int32 common = graph_index_common_component(index, nodes, 2);

	return common == NO_COMPONENT ? 0 : graph_index_component(index, common).connectivity;
}

/* Nodes 0 to 4 are a clique, and node 0 also has 30,000 leaves. */
static void
store_hub(PageStore *store)
{
	EdgeList edges = {0};

	add_clique(&edges, 5);
	for (int32 i = 0; i < 30000; i++)
		add_edge(&edges, 0, add_nodes(&edges, 1));
	page_store_save(store, index_of_edges(&edges));
}

static void
test_few_pages(void)
{
	PageStore store = {0};
	GraphIndex *index;
	GraphView *view;
	int32 hub;

	store_hub(&store);
	CHECK(store.writes > 100, "the graph is too small to show anything");
	index = page_store_open(&store);
	CHECK(store.fetches == 0, "opening fetched pages");
	CHECK(connectivity_of(index, 0, 20000) == 1, "the wrong connectivity");
	CHECK(store.fetches <= 6, "a query fetched %d pages", (int) store.fetches);

	hub = graph_index_find(index, integer_id(0));
	view = graph_index_view(index, graph_index_deepest(index, hub));
	store.fetches = 0;
	CHECK(view->neighbors(view, hub).count == 4, "the hub's neighbours in the clique");
	CHECK(store.fetches <= 7, "a slice of 15 pages fetched %d", (int) store.fetches);

	view = graph_index_view(page_store_open(&store), NO_COMPONENT);
	store.fetches = 0;
	CHECK(view_neighbors_to(view, hub, 10, 1000).count >= 999, "too few of the hub's neighbours");
	CHECK(store.fetches <= 3, "the start of 15 pages fetched %d", (int) store.fetches);

	change(index, 100, 200, 1);
	store.writes = 0;
	page_store_save(&store, index);
	CHECK(store.writes <= 9, "a change wrote %d pages", (int) store.writes);
	CHECK(connectivity_of(page_store_open(&store), 100, 3) == 2, "the change was not stored");
}

/* With this many, some twenty wide ids share a hash with a narrow one, present or absent. */
static void
test_narrow_ids(void)
{
	int32 count = 300000;
	EdgeList edges = {0};
	PageStore store = {0};
	GraphIndex *index;

	add_star(&edges, count);
	page_store_save(&store, index_of_edges(&edges));
	index = page_store_open(&store);
	CHECK(keys_find(index, integer_id(7)) != NO_NODE && store.fetches == 1, "one page is enough");
	for (int64 i = 0; i < count; i++)
	{
		NodeKey wide = integer_id(i % 2 == 0 ? i + (INT64CONST(1) << 32) : -i);

		CHECK(keys_find(index, wide) == NO_NODE, "wide id %d was found", (int) i);
		keys_add(index, wide);
		CHECK(keys_find(index, wide) == count + i, "wide id %d is lost", (int) i);
	}
	for (int64 i = 0; i < count; i++)
	{
		CHECK(graph_index_key(index, keys_find(index, integer_id(i))).integer == i, "id %d",
			  (int) i);
		CHECK(keys_find(index, integer_id(PG_UINT32_MAX - i)) == NO_NODE, "an absent id was found");
	}
}

static void
read_all_keys(void *index)
{
	for (int32 i = 0; i < 30005; i += 97)
		CHECK(graph_index_key(index, graph_index_find(index, integer_id(i))).integer == i, "id %d",
			  i);
}

static void
test_cache_limit(void)
{
	PageStore store = {0};
	GraphIndex *index;
	size_t full;

	store_hub(&store);
	index = page_store_open(&store);
	graph_index_limit_cache(index, 1000 * PAGE_BYTES);
	read_all_keys(index);
	CHECK(graph_index_cached_bytes(index) == store.fetches * PAGE_BYTES,
		  "pages were fetched twice");
	full = unit_bytes();
	graph_index_limit_cache(index, 3 * PAGE_BYTES);
	read_all_keys(index);
	CHECK(graph_index_cached_bytes(index) == 3 * PAGE_BYTES, "the limit was not kept");
	CHECK(unit_bytes() + (size_t) 50 * PAGE_BYTES < full, "dropped pages were not freed");
}

static GraphIndex *
open_stored_path(PageStore *store, int32 size)
{
	EdgeList edges = {0};

	add_path(&edges, size);
	page_store_save(store, index_of_edges(&edges));
	return page_store_open(store);
}

static void
read_path(GraphIndex *index, int32 size)
{
	for (int32 i = 1; i < size; i += 97)
		CHECK(graph_index_edge_rows(index, graph_index_find(index, integer_id(i - 1)),
									graph_index_find(index, integer_id(i))) == 1,
			  "edge %d", i);
}

/* With no limit most pages go into slabs, which a lower limit gives back. */
static void
test_slabs(void)
{
	PageStore store = {0};
	GraphIndex *index = open_stored_path(&store, 100000);
	size_t full;

	read_path(index, 100000);
	CHECK(index->pages->buffers.latest_slab != NULL, "no slab was made");
	full = unit_bytes();
	graph_index_limit_cache(index, 3 * PAGE_BYTES);
	read_path(index, 100000);
	CHECK(graph_index_cached_bytes(index) == 3 * PAGE_BYTES, "the limit was not kept");
	CHECK(unit_bytes() + HUGE_PAGE_BYTES < full, "no slab was freed");
	graph_index_limit_cache(index, PG_INT64_MAX);
	read_path(index, 100000);
	CHECK(unit_bytes() <= full, "more memory was taken than at first");
}

/* Changed pages are spread over all slabs. */
static void
test_resting(void)
{
	PageStore store = {0};
	GraphIndex *index = open_stored_path(&store, 200000);
	int64 fetches;
	size_t full;

	for (int32 round = 0; round < 3; round++)
	{
		read_path(index, 200000);
		for (int32 i = round; i < 199000; i += 20000)
			change(index, i, -1 - i, 1);
		fetches = store.fetches;
		read_path(index, 200000);
		CHECK(store.fetches - fetches < 100, "pages of this stretch were dropped");
		full = unit_bytes();
		graph_index_rest(index, 100 * PAGE_BYTES);
		CHECK(graph_index_cached_bytes(index) <= 100 * PAGE_BYTES &&
				  unit_bytes() + 2 * HUGE_PAGE_BYTES < full,
			  "too much was kept");
		for (int32 i = 0; i < 199000; i++)
			if (i % 20000 <= round)
				CHECK(connectivity_of(index, 0, -1 - i) == 1, "change %d was lost", i);
	}
	for (int32 i = 0; i < 200000; i += 499)
	{
		graph_index_rest(index, 20 * PAGE_BYTES);
		CHECK(graph_index_find(index, integer_id(i)) != NO_NODE &&
				  graph_index_cached_bytes(index) <= 20 * PAGE_BYTES,
			  "a short stretch made the cache grow");
	}
}

static void
note_page(void *written, int32 array, int32 page_number, const char *page, int32 length)
{
	int_list_add(written, page_number * ARRAY_COUNT + array);
}

static bool
is_unwritten(void *context, int32 array, int32 page_number)
{
	const IntList *written = context;

	for (int32 i = 0; i < written->count; i++)
		if (written->items[i] == page_number * ARRAY_COUNT + array)
			return false;
	return true;
}

static bool
reopen(GraphIndex *index, PageStore *store, IntList *written)
{
	return graph_index_reopen(index, store->header, store->header_length, page_store_source(store),
							  is_unwritten, written);
}

static void
test_reopening(void)
{
	PageStore store = {0};
	IntList written = {0};
	GraphIndex *reader;
	GraphIndex *writer;
	GraphIndex *idler;

	store_hub(&store);
	reader = page_store_open(&store);
	idler = page_store_open(&store);
	writer = page_store_open(&store);
	read_all_keys(reader);
	for (int32 i = 0; i < 3000; i++)
		change(reader, 7, -1 - i, 1);
	change(reader, 300, 400, 1);
	change(writer, 100, 200, 1);
	graph_index_visit_dirty(writer, note_page, &written);
	page_store_save(&store, writer);

	CHECK(reopen(reader, &store, &written), "the next version was refused");
	CHECK(graph_index_cached_bytes(reader) > 20 * PAGE_BYTES, "no pages were kept");
	CHECK(connectivity_of(reader, 100, 200) == 2, "a replaced page was kept");
	CHECK(connectivity_of(reader, 300, 400) == 1 &&
			  graph_index_find(reader, integer_id(-1)) == NO_NODE,
		  "the reader's own changes were kept");
	read_all_keys(reader);

	page_store_save(&store, page_store_open(&store));
	CHECK(!reopen(idler, &store, &written), "a version was skipped");
	writer = page_store_open(&store);
	idler = page_store_open(&store);
	graph_index_forget_origin(writer);
	page_store_save(&store, writer);
	CHECK(!reopen(idler, &store, &written), "the origin was not forgotten");
}

static void
test_cancelled_fetch(void)
{
	PageStore store = {0};
	GraphIndex *index;

	store_hub(&store);
	index = page_store_open(&store);
	graph_index_limit_cache(index, 4 * PAGE_BYTES);
	for (int32 round = 1; round <= 20; round++)
	{
		Failure failure;

		store.failing_fetch = store.fetches + round;
		CHECK(unit_fails(read_all_keys, index, &failure) && failure == FAILURE_LIMIT, "no failure");
		read_all_keys(index);
		CHECK(graph_index_cached_bytes(index) == 4 * PAGE_BYTES, "the cache lost count");
	}
}

static void
test_mismatch(void)
{
	EdgeList edges = {0};
	int64 budget = AMPLE_BUDGET;

	add_path(&edges, 3);
	CHECK(apply_one(index_of_edges(&edges), integer_id(0), integer_id(1), -2, &budget) ==
			  APPLY_MISMATCH,
		  "rows");
	CHECK(apply_one(index_of_edges(&edges), integer_id(0), integer_id(2), -1, &budget) ==
			  APPLY_MISMATCH,
		  "edge");
	CHECK(apply_one(index_of_edges(&edges), integer_id(0), integer_id(9), -1, &budget) ==
			  APPLY_MISMATCH,
		  "node");
}

/* With any budget a change is either done right or given up. */
static void
test_budget(void)
{
	int32 outcomes[2] = {0};

	for (uint64 seed = 0; seed < 400; seed++)
	{
		EdgeList edges = shape_edges(seed, 40);
		Model model = model_create(&edges, 2, seed);
		GraphIndex *index = model_build(&model);
		RowChange next = model_pick_change(&model, 0.5);
		int64 budget = random_between(&model.random, 0, 1 << (seed % 6 + 7));
		ApplyResult result =
			apply_one(index, model.keys[next.u], model.keys[next.v], next.rows, &budget);

		model_apply(&model, NULL, next);
		CHECK(result == APPLY_OVER_BUDGET || model_problems(&model, index)[0] == '\0', "seed %d",
			  (int) seed);
		outcomes[result == APPLY_DONE]++;
		unit_reset();
	}
	CHECK(outcomes[0] > 40 && outcomes[1] > 40, "the budgets were all alike");
}

static void
test_work_is_local(void)
{
	EdgeList edges = {0};
	int32 path = add_path(&edges, 20000);
	int32 ring = add_circulant(&edges, 20000, 2);
	GraphIndex *index = index_of_edges(&edges);
	int64 budget = 20000;
	int64 work = 0;

	/* From the large side and from the small side alike. */
	work += change(index, path + 10, path + 11, -1);
	work += change(index, path + 19990, path + 19991, -1);
	CHECK(connectivity_of(index, path, path + 11) == 0, "the path was not cut");
	work += change(index, path, path + 500, 1);
	work += change(index, ring + 7, -1, 1);
	work += change(index, ring + 9, -1, 1);
	CHECK(connectivity_of(index, -1, ring) == 2, "the new node did not join the ring");
	work += change(index, ring + 7, -1, -1);
	CHECK(work < 10000, "small changes took %d units of work", (int) work);

	CHECK(apply_one(index, integer_id(ring), integer_id(ring + 1), -1, &budget) ==
				  APPLY_OVER_BUDGET &&
			  budget > -1000,
		  "a change to the whole ring ignored its budget");
}

static void
test_scratch_is_freed(void)
{
	EdgeList edges = {0};
	GraphIndex *index;
	size_t settled = 0;

	add_clique_ring(&edges, 6, 5, 2);
	index = index_of_edges(&edges);
	for (int32 round = 0; round < 3; round++)
	{
		settled = unit_bytes();
		for (int64 i = 0; i < edges.count; i++)
		{
			change(index, edges.edges[i].u, edges.edges[i].v, -1);
			change(index, edges.edges[i].u, edges.edges[i].v, 1);
		}
	}
	CHECK(unit_bytes() == settled, "changes leak memory");
	CHECK(!graph_index_is_bloated(index), "undoing changes bloats the index");
}

/* Passing nodes, and passing edges with unusual rows, leave waste that must count as bloat. */
static void
test_space_is_bounded(void)
{
	for (int32 new_nodes = 0; new_nodes <= 1; new_nodes++)
	{
		EdgeList edges = {0};
		GraphIndex *index;
		int64 built;

		add_star(&edges, 200);
		index = index_of_edges(&edges);
		built = graph_index_summary(index).bytes;
		for (int32 step = 0; !graph_index_is_bloated(index); step++)
		{
			int64 u = 1 + step % 99;
			int64 v = new_nodes ? 1000 + step : 100 + step / 99;
			int64 rows = new_nodes ? 1 : 2;

			change(index, u, v, rows);
			change(index, u, v, -rows);
			CHECK(graph_index_summary(index).bytes < built + 100000, "step %d: no bloat yet", step);
		}
	}
}

static void
test_strays_and_dead_arcs_bloat(void)
{
	EdgeList paths = {0};
	EdgeList cliques = {0};
	GraphIndex *index;

	add_path(&paths, 3000);
	add_path(&paths, 3000);
	index = index_of_edges(&paths);
	change(index, 0, 3000, 1);
	CHECK(graph_index_is_bloated(index), "half the nodes are strays");

	/* Each clique thins to a path, so no node leaves or moves. */
	for (int32 i = 0; i < 5500; i++)
		add_clique(&cliques, 4);
	index = index_of_edges(&cliques);
	for (int32 first = 0; first < cliques.node_count; first += 4)
	{
		CHECK(first > 20000 || !graph_index_is_bloated(index), "bloated too soon");
		change(index, first, first + 2, -1);
		change(index, first + 1, first + 3, -1);
		change(index, first, first + 3, -1);
	}
	CHECK(index->header.stray_count == 0 && graph_index_is_bloated(index),
		  "half the arcs are dead");
}

/* Values that straddle pages, in an array that outgrows its page table. */
static void
test_growing_array(void)
{
	PageSet *set = pages_create(1, (PageSource){0});
	int64 step = PAGE_BYTES - 1;
	int64 count = (int64) 3 * PAGES_PER_GROUP;

	for (int64 i = 0; i < count; i++)
		pages_write(set, 0, pages_extend(set, 0, step), &i, sizeof(i));
	for (int64 i = 0; i < count; i++)
	{
		int64 values[2];

		pages_read(set, 0, i * step, values, sizeof(values));
		CHECK(values[0] == i && values[1] == 0, "value %d was lost", (int) i);
	}
}

static void
test_builds_are_identical(void)
{
	for (uint64 seed = 0; seed < 30; seed++)
	{
		EdgeList edges = shape_edges(seed, 60);
		Model model = model_create(&edges, 0, seed);
		PageStore stores[2] = {0};

		page_store_save(&stores[0], model_build(&model));
		page_store_save(&stores[1], model_build(&model));
		CHECK(memcmp(stores[0].header, stores[1].header, stores[0].header_length) == 0, "header");
		for (int32 array = 0; array < ARRAY_COUNT; array++)
			CHECK(stores[0].lengths[array] == 0 ||
					  memcmp(stores[0].arrays[array], stores[1].arrays[array],
							 stores[0].lengths[array]) == 0,
				  "seed %d: array %d differs", (int) seed, array);
	}
}

int
main(void)
{
	unit_run("queries and changes touch few pages", test_few_pages);
	unit_run("a narrow id is found on one page, and never taken for another", test_narrow_ids);
	unit_run("the cache keeps to its limit", test_cache_limit);
	unit_run("slabs hold the pages of a large cache", test_slabs);
	unit_run("a rest gives memory back and keeps changes", test_resting);
	unit_run("reopening keeps only the pages that nobody changed", test_reopening);
	unit_run("a cancelled fetch leaves the index usable", test_cancelled_fetch);
	unit_run("removing rows that are not there is a mismatch", test_mismatch);
	unit_run("changes keep to their budget", test_budget);
	unit_run("small changes to a large graph take little work", test_work_is_local);
	unit_run("changes free their scratch memory", test_scratch_is_freed);
	unit_run("waste counts as bloat", test_space_is_bounded);
	unit_run("strays and dead arcs count as bloat", test_strays_and_dead_arcs_bloat);
	unit_run("a paged array grows", test_growing_array);
	unit_run("two builds store the same bytes", test_builds_are_identical);
	return unit_finish();
}
