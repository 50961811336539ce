/*
 * model.c
 *		A small edge table and a page store, both in memory, to test a GraphIndex against.
 */
#include "model.h"

#include "update/hierarchy_change.h"

#include "unit.h"

#define PROBLEM_BYTES 2048

static NodeKey
make_key(NodeKind kind, int32 person, int32 size)
{
	int32 length = kind == NODE_UUID ? 16 : 2 + (person % 11 == 5 ? 700 : person % 7);
	char *bytes;

	if (kind == NODE_INTEGER)
		return (NodeKey){.integer = person == 0 ? PG_INT64_MIN
												: (person - size / 2) * INT64CONST(1099511627791)};
	bytes = NEW_ZEROED(char, length);
	bytes[0] = (char) (person >> 8);
	bytes[1] = (char) (person & 0xFF);
	return (NodeKey){.bytes = bytes, .length = kind == NODE_TEXT && person == 0 ? 0 : length};
}

static void
set_rows(Model *model, int32 u, int32 v, int32 rows)
{
	model->rows[u * model->size + v] = model->rows[v * model->size + u] = rows;
}

Model
model_create(const EdgeList *edges, int32 spare, uint64 seed)
{
	Model model = {.size = edges->node_count + spare, .random = seeded_random(seed)};
	int32 usual = random_between(&model.random, 1, 2);

	model.kind = (NodeKind) random_between(&model.random, NODE_INTEGER, NODE_UUID);
	model.rows = NEW_ZEROED(int32, (size_t) model.size * model.size);
	model.keys = NEW_ARRAY(NodeKey, model.size);
	for (int32 person = 0; person < model.size; person++)
		model.keys[person] = make_key(model.kind, person, model.size);
	for (int64 i = 0; i < edges->count; i++)
		set_rows(&model, edges->edges[i].u, edges->edges[i].v,
				 random_between(&model.random, 0, 7) ? usual : random_between(&model.random, 1, 3));
	return model;
}

GraphIndex *
model_build(const Model *model)
{
	Collector *collector = collector_create(model->kind);
	KeyedGraph graph;

	for (int32 u = 0; u < model->size; u++)
		for (int32 v = 0; v < u; v++)
			for (int32 row = 0; row < model_rows(model, u, v); row++)
				collector_add(collector, &model->keys[u], &model->keys[v]);
	graph = collector_finish(collector);
	return graph_index_build(&graph);
}

Graph
model_graph(const Model *model)
{
	EdgeList list = {.node_count = model->size};

	for (int32 u = 0; u < model->size; u++)
		for (int32 v = 0; v < u; v++)
			if (model_rows(model, u, v) > 0)
				add_edge(&list, u, v);
	return simple_graph(&list);
}

int32
model_person(const Model *model, GraphIndex *index, int32 node)
{
	NodeKey key = graph_index_key(index, node);

	for (int32 person = 0; person < model->size; person++)
		if (node_key_compare(key, model->keys[person]) == 0)
			return person;
	smcs_fail(FAILURE_INTERNAL, "node %d has an id that the table lacks", node);
}

/* A neighbour of u, or NO_NODE. */
static int32
pick_neighbor(Model *model, int32 u)
{
	int32 start = random_between(&model->random, 0, model->size - 1);

	for (int32 i = 0; i < model->size; i++)
		if (model_rows(model, u, (start + i) % model->size) > 0)
			return (start + i) % model->size;
	return NO_NODE;
}

RowChange
model_pick_change(Model *model, double removal)
{
	pg_prng_state *random = &model->random;
	int32 u = random_between(random, 0, model->size - 1);
	int32 v = pick_neighbor(model, u);

	if (v != NO_NODE && pg_prng_double(random) < removal)
		return (RowChange){u, v, random_between(random, 0, 5) ? -model_rows(model, u, v) : -1};

	/* Closing triangles keeps the clusters that uniform edges would wash out. */
	v = v != NO_NODE && random_between(random, 0, 2) ? pick_neighbor(model, v) : u;
	if (v == u)
		v = (u + random_between(random, 1, model->size - 1)) % model->size;
	return (RowChange){u, v, random_between(random, 1, 2)};
}

GraphIndex *
index_of_edges(const EdgeList *edges)
{
	Collector *collector = collector_create(NODE_INTEGER);
	KeyedGraph graph;

	for (int64 i = 0; i < edges->count; i++)
	{
		NodeKey ends[2] = {integer_id(edges->edges[i].u), integer_id(edges->edges[i].v)};

		collector_add(collector, &ends[0], &ends[1]);
	}
	graph = collector_finish(collector);
	return graph_index_build(&graph);
}

ApplyResult
apply_one(GraphIndex *index, NodeKey source, NodeKey target, int64 rows, int64 *budget)
{
	Updater *updater = updater_create(index, *budget, PG_INT64_MAX);
	ApplyResult result = updater_apply(updater, source, target, rows);

	if (result == APPLY_DONE)
		result = updater_finish(updater);
	*budget -= updater_work_done(updater);
	updater_free(updater);
	return result;
}

void
model_apply(Model *model, GraphIndex *index, RowChange change)
{
	set_rows(model, change.u, change.v, model_rows(model, change.u, change.v) + change.rows);
	if (index != NULL)
		CHECK(apply_one(index, model->keys[change.u], model->keys[change.v], change.rows,
						&(int64){PG_INT64_MAX}) == APPLY_DONE,
			  "%d rows for %d-%d were not applied", change.rows, change.u, change.v);
}

ApplyResult
model_apply_batch(Model *model, GraphIndex *index, int32 count, double removal)
{
	Updater *updater = updater_create(index, PG_INT64_MAX, PG_INT64_MAX);
	RowChange *changes = NEW_ARRAY(RowChange, count);
	ApplyResult result = APPLY_DONE;

	for (int32 i = 0; i < count && result == APPLY_DONE; i++)
	{
		RowChange change = changes[i] = model_pick_change(model, removal);
		bool is_repeat = false;

		for (int32 j = 0; j < i; j++)
			is_repeat |= Min(change.u, change.v) == Min(changes[j].u, changes[j].v) &&
						 Max(change.u, change.v) == Max(changes[j].u, changes[j].v);
		if (is_repeat)
			continue;
		model_apply(model, NULL, change);
		result = updater_apply(updater, model->keys[change.u], model->keys[change.v], change.rows);
	}
	if (result == APPLY_DONE)
		result = updater_finish(updater);
	updater_free(updater);
	smcs_free(changes);
	return result;
}

static void
append_problem(void *context, const char *problem)
{
	strlcat(context, problem, PROBLEM_BYTES);
	strlcat(context, "\n", PROBLEM_BYTES);
}

const char *
model_problems(const Model *model, GraphIndex *index)
{
	static char problems[PROBLEM_BYTES];

	problems[0] = '\0';
	graph_index_compare(index, model_build(model), append_problem, problems);
	return problems;
}

void
model_remove_together(Model *model, GraphIndex *index, double share)
{
	Region region = region_create(index, PG_INT64_MAX, PG_INT64_MAX);
	EdgeList lost = {0};
	int32 count;

	for (int32 u = 0; u < model->size; u++)
		for (int32 v = 0; v < u; v++)
			if (model_rows(model, u, v) > 0 && pg_prng_double(&model->random) < share)
				add_edge(&lost, graph_index_find(index, model->keys[u]),
						 graph_index_find(index, model->keys[v]));
	if (lost.count == 0)
		return;
	count = random_between(&model->random, 0, (int32) lost.count - 1);
	count = gather_edges_of(index, component_of_edge(index, lost.edges[count]), lost.edges,
							(int32) lost.count);
	for (int32 i = 0; i < count; i++)
	{
		Edge edge = lost.edges[i];

		region_set_rows(&region, edge, edges_stored_rows(index, edge.u, edge.v), 0);
		set_rows(model, model_person(model, index, edge.u), model_person(model, index, edge.v), 0);
	}
	if (count > 0)
		maintain_deletion(&region, lost.edges, count, PG_INT64_MAX);
	region_free(&region);
}

static void
store_page(void *context, int32 array, int32 page_number, const char *page, int32 length)
{
	PageStore *store = context;
	int64 start = (int64) page_number * PAGE_BYTES;

	CHECK(start <= store->lengths[array], "array %d has a gap before page %d", array, page_number);
	if (start + length > store->lengths[array])
	{
		store->lengths[array] = start + length;
		store->arrays[array] = smcs_resize(store->arrays[array], start + length, 1);
	}
	memcpy(store->arrays[array] + start, page, length);
	store->writes++;
}

void
page_store_save(PageStore *store, GraphIndex *index)
{
	graph_index_visit_dirty(index, store_page, store);
	store->header = graph_index_header(index, &store->header_length);
	store->version++;
}

static void
fetch_page(void *context, int32 array, int32 page_number, char *page)
{
	PageStore *store = context;
	int64 start = (int64) page_number * PAGE_BYTES;

	memset(page, 0, PAGE_BYTES);
	if (++store->fetches == store->failing_fetch)
		smcs_fail(FAILURE_LIMIT, "the fetch was cancelled");
	if (start >= store->lengths[array])
		smcs_fail(FAILURE_DAMAGED, "page %d of array %d is missing", page_number, array);
	memcpy(page, store->arrays[array] + start, Min(PAGE_BYTES, store->lengths[array] - start));
}

PageSource
page_store_source(PageStore *store)
{
	return (PageSource){fetch_page, store, store->version};
}

GraphIndex *
page_store_open(PageStore *store)
{
	return graph_index_open(store->header, store->header_length, page_store_source(store));
}
