/*
 * test_index_damage.c
 *		graph_index_compare names each kind of fault, and damaged pages crash or hang no reader.
 */
#include "index/component_queries.h"
#include "model.h"
#include "unit.h"

/* Two cliques of four, 0-3 and 4-7, joined by 0-4 and 1-5, and the leaf 8 on 7.  9 is spare. */
typedef struct Sample
{
	Model model;
	GraphIndex *index;
} Sample;

static Sample
make_sample(void)
{
	EdgeList edges = {0};
	Sample sample;

	add_clique(&edges, 4);
	add_clique(&edges, 4);
	add_edge(&edges, 0, 4);
	add_edge(&edges, 1, 5);
	add_edge(&edges, 7, add_nodes(&edges, 1));
	sample.model = model_create(&edges, 1, 1);
	sample.index = model_build(&sample.model);
	CHECK(model_problems(&sample.model, sample.index)[0] == '\0', "the sample is not sound");
	return sample;
}

static int32
node_of(const Sample *sample, int32 person)
{
	return graph_index_find(sample->index, sample->model.keys[person]);
}

static void
expect_problem(const Sample *sample, const char *expected)
{
	const char *problems = model_problems(&sample->model, sample->index);

	CHECK(strstr(problems, expected) != NULL, "\"%s\" is not among: %s", expected, problems);
}

static void
test_missed_changes(void)
{
	static const struct
	{
		RowChange change; /* 0 rows for removing them all */
		const char *expected;
	} cases[] = {
		{{0, 1, 1}, "edges with the wrong number of rows: 1\n"},
		{{2, 6, 1}, "edges in the table but not in the index: 1\n"},
		{{2, 6, 1}, "components with the wrong connectivity, size or parent"},
		{{0, 4, 0}, "edges in the index but not in the table: 1\n"},
		{{7, 8, 0}, "nodes in the index but not in the table: 1\n"},
		{{8, 9, 1}, "nodes in the table but not in the index: 1\n"},
	};

	for (size_t i = 0; i < lengthof(cases); i++)
	{
		Sample sample = make_sample();
		RowChange change = cases[i].change;

		if (change.rows == 0)
			change.rows = -model_rows(&sample.model, change.u, change.v);
		model_apply(&sample.model, NULL, change);
		expect_problem(&sample, cases[i].expected);
	}
}

/* The middle of a path of connectivity 1 can't be peeled before both its neighbours. */
static void
test_false_rank(void)
{
	Sample sample = make_sample();

	CHECK(read_node_rank(sample.index, node_of(&sample, 8)) != UNRANKED, "the leaf has no rank");
	model_apply(&sample.model, sample.index, (RowChange){8, 9, 1});
	write_node_rank(sample.index, node_of(&sample, 9), UNRANKED);
	write_node_rank(sample.index, node_of(&sample, 8), LOWEST_RANK);
	expect_problem(&sample, "too early in the peeling order: 1\n");
}

static void
test_false_edge_level(void)
{
	Sample sample = make_sample();

	write_edge_levels(sample.index, node_of(&sample, 8), 0);
	expect_problem(&sample, "not recorded at their ends: 1\n");
}

static void
test_damaged_nodes(void)
{
	Sample sample = make_sample();
	int64 start = read_list(sample.index, 0).start;
	int32 first = read_arc(sample.index, start);
	int32 place;

	write_arc(sample.index, start, read_arc(sample.index, start + 1));
	write_arc(sample.index, start + 1, first);
	expect_problem(&sample, "neighbor lists out of order: 1\n");

	sample = make_sample();
	write_key_value(sample.index, 0, read_key_value(sample.index, 1));
	expect_problem(&sample, "nodes that their ids do not lead to: 1\n");

	/* The sizes stay right. */
	sample = make_sample();
	place = read_place(sample.index, node_of(&sample, 2));
	write_place(sample.index, node_of(&sample, 2), read_place(sample.index, node_of(&sample, 6)));
	write_place(sample.index, node_of(&sample, 6), place);
	expect_problem(&sample, "nodes in the wrong component");

	sample = make_sample();
	sample.index->header.max_connectivity++;
	expect_problem(&sample, "totals that disagree with the index's contents: 1\n");

	sample = make_sample();
	sample.index->header.kind = (sample.index->header.kind + 1) % 3;
	expect_problem(&sample, "different types of node id");
}

/* The largest clique's record, with each field in turn one too high. */
static void
test_damaged_components(void)
{
	static const size_t fields[] = {
		offsetof(ComponentRecord, size),       offsetof(ComponentRecord, extent.low),
		offsetof(ComponentRecord, jump),       offsetof(ComponentRecord, previous_sibling),
		offsetof(ComponentRecord, home_start), offsetof(ComponentRecord, extent.has_late),
		offsetof(ComponentRecord, solid.high)};

	for (size_t i = 0; i < lengthof(fields); i++)
	{
		Sample sample = make_sample();
		int32 component = graph_index_deepest(sample.index, 0);
		ComponentRecord record = read_record(sample.index, component);

		(*(int32 *) ((char *) &record + fields[i]))++;
		write_record(sample.index, component, record);
		expect_problem(&sample, "components that disagree with their members");
	}
}

typedef struct Trial
{
	Model model;
	PageStore store;
	GraphIndex *fresh;
	GraphIndex *index;
} Trial;

static void
open_trial(void *context)
{
	Trial *trial = context;

	trial->index = page_store_open(&trial->store);
	graph_index_limit_cache(trial->index, 20 * PAGE_BYTES);
}

static void
read_views(void *context)
{
	GraphIndex *index = ((Trial *) context)->index;

	for (int32 component = NO_COMPONENT; component < graph_index_summary(index).component_limit;
		 component++)
	{
		GraphView *view;
		int32 *nodes;

		if (component != NO_COMPONENT && graph_index_component(index, component).size == 0)
			continue;
		view = graph_index_view(index, component);
		nodes = NEW_ARRAY(int32, view->node_count);
		view->list_nodes(view, nodes);
		for (int32 i = 0; i < view->node_count; i++)
		{
			view->neighbors(view, nodes[i]);
			graph_index_edge_rows(index, nodes[i], nodes[i / 2]);
		}
	}
}

static void
run_queries(void *context)
{
	Trial *trial = context;
	int32 nodes[5];
	int32 cover[lengthof(nodes)];
	NodeList query = {nodes, 0};

	for (int32 person = 0; person < trial->model.size && query.count < lengthof(nodes); person += 2)
	{
		nodes[query.count] = graph_index_find(trial->index, trial->model.keys[person]);
		if (nodes[query.count] == NO_NODE)
			continue;
		graph_index_widen(trial->index, graph_index_deepest(trial->index, nodes[query.count++]), 1);
		component_of_size(trial->index,
						  graph_index_common_component(trial->index, nodes, query.count), 12);
	}
	subset_component(trial->index, query, 2, 0);
	cover_components(trial->index, query, 2, cover);
	canonical_component_numbers(trial->index);
}

static void
read_ends(void *index, int32 u, int32 v, int32 connectivity)
{
	graph_index_key(index, u);
	graph_index_key(index, v);
}

static void
list_edges(void *context)
{
	GraphIndex *index = ((Trial *) context)->index;

	visit_spanning_forest(index, read_ends, index);
}

static void
ignore_problem(void *context, const char *problem)
{
}

static void
compare(void *context)
{
	Trial *trial = context;

	graph_index_compare(trial->index, trial->fresh, ignore_problem, NULL);
}

static void
apply_changes(void *context)
{
	Trial *trial = context;
	Model *model = &trial->model;

	for (int32 count = 1; count <= 6; count++)
		if (model_apply_batch(model, trial->index, count, 0.6) != APPLY_DONE)
			return;
	read_views(trial);
}

/* Most new values are small, since wild ones are the easiest to catch. */
static void
mutate(PageStore *store, pg_prng_state *random)
{
	static const int32 extremes[] = {PG_INT32_MIN, PG_INT32_MAX, PG_INT32_MAX - 1, 1 << 28};
	int32 array = random_between(random, 0, ARRAY_COUNT + 4);
	char *bytes = store->header;
	int64 length = store->header_length;
	int32 *word;

	if (array != ARRAY_COUNT)
	{
		array = array > ARRAY_COUNT ? ARRAY_COMPONENTS : array;
		bytes = store->arrays[array];
		length = store->lengths[array];
	}
	if (length < (int64) sizeof(int32))
		return;
	word = (int32 *) bytes + random_between(random, 0, (int32) (length / sizeof(int32)) - 1);
	switch (random_between(random, 0, 5))
	{
		case 0:
			*word = extremes[random_between(random, 0, lengthof(extremes) - 1)];
			break;
		case 1:
			*word = (int32) ((uint32) *word ^ (uint32) 1 << random_between(random, 0, 31));
			break;
		case 2:
			*word = (int32) ((uint32) *word + (uint32) random_between(random, -2, 2));
			break;
		default:
			*word = random_between(random, -4, 12);
	}
}

static PageStore
copy_store(const PageStore *store)
{
	PageStore copy = *store;

	copy.header = memcpy(NEW_ARRAY(char, copy.header_length), store->header, copy.header_length);
	for (int32 array = 0; array < ARRAY_COUNT; array++)
		if (copy.lengths[array] > 0)
			copy.arrays[array] = memcpy(NEW_ARRAY(char, copy.lengths[array]), store->arrays[array],
										copy.lengths[array]);
	return copy;
}

/* Says whether any reader noticed the damage. */
static bool
run_trial(Trial *trial, uint64 seed)
{
	static void (*const readers[])(void *) = {open_trial, read_views, run_queries,
											  list_edges, compare,    apply_changes};
	bool noticed = false;

	for (size_t i = 0; i < lengthof(readers) && (i == 0 || trial->index != NULL); i++)
	{
		Failure failure;

		if (!unit_fails(readers[i], trial, &failure))
			continue;
		/* A damaged count of rows can also be one that overflows. */
		CHECK(failure == FAILURE_DAMAGED ||
				  (failure == FAILURE_LIMIT && readers[i] == apply_changes),
			  "seed %d: failure %d in reader %d", (int) seed, failure, (int) i);
		noticed = true;
	}
	return noticed;
}

/* SMCS_TEST_SCALE multiplies the number of seeds. */
static void
test_mutations(void)
{
	const char *scale = getenv("SMCS_TEST_SCALE");
	int32 outcomes[2] = {0};

	for (int64 seed = 0; seed < 100 * (scale ? strtol(scale, NULL, 10) : 1); seed++)
	{
		EdgeList edges = shape_edges(seed, 24);
		Model model = model_create(&edges, 3, seed);
		GraphIndex *index = model_build(&model);
		size_t row_bytes = sizeof(int32) * model.size * model.size;
		PageStore store = {0};

		for (int32 step = 0; step < seed % 3 * 12; step++)
			model_apply(&model, index, model_pick_change(&model, 0.5));
		page_store_save(&store, index);
		index = model_build(&model);
		for (int32 round = 0; round < 30; round++)
		{
			Trial trial = {.model = model, .store = copy_store(&store), .fresh = index};

			trial.model.rows = memcpy(smcs_alloc(row_bytes, 1), model.rows, row_bytes);
			for (int32 i = 0; i <= round % 4; i++)
				mutate(&trial.store, &model.random);
			outcomes[run_trial(&trial, seed)]++;
		}
		unit_reset();
	}
	CHECK(outcomes[true] > outcomes[false] / 4, "only %d mutations were noticed", outcomes[true]);
}

static void
test_short_header(void)
{
	Trial trial = {0};
	Failure failure;

	page_store_save(&trial.store, make_sample().index);
	trial.store.header_length--;
	CHECK(unit_fails(open_trial, &trial, &failure) && failure == FAILURE_DAMAGED, "it opened");
}

int
main(void)
{
	unit_run("comparing finds changes that the index missed", test_missed_changes);
	unit_run("comparing finds damaged lists, ids, places and totals", test_damaged_nodes);
	unit_run("comparing finds damaged components", test_damaged_components);
	unit_run("comparing finds a false rank", test_false_rank);
	unit_run("comparing finds a false edge level", test_false_edge_level);
	unit_run("a short header is refused", test_short_header);
	unit_run("mutated pages give an error or an answer", test_mutations);
	return unit_finish();
}
