/*
 * test_minimal.c
 *		Every algorithm and option of minimal_search against all subsets of small graphs.
 */
#include "unit.h"

#include <math.h>

#include "asking.h"
#include "brute.h"
#include "port/pg_bitutils.h"
#include "shapes.h"

#define SMALL 11

/* Node sets are bit masks. */
typedef struct Question
{
	int seed;
	pg_prng_state random;
	Graph graph;
	GraphIndex *index;
	int32 *connectivity; /* by set */
	uint32 query;
	uint32 avoid;
} Question;

static const MinimalAlgorithm exact_algorithms[] = {MINIMAL_AUTO, MINIMAL_BASIC, MINIMAL_ER,
													MINIMAL_ER_I};

/* Up to `count` nodes that have an edge. */
static uint32
random_set(Question *question, int count)
{
	uint32 set = 0;

	for (int i = 0; i < count; i++)
	{
		int32 node = random_between(&question->random, 0, question->graph.node_count - 1);

		set |= (uint32) (graph_neighbors(&question->graph, node).count > 0) << node;
	}
	return set;
}

/* The highest connectivity of a subset of `within` that holds the query. */
static int32
highest_within(const Question *question, uint32 within)
{
	int32 highest = 0;

	for (uint32 set = within; set != 0; set = (set - 1) & within)
		if ((set & question->query) == question->query)
			highest = Max(highest, question->connectivity[set]);
	return highest;
}

static int32
highest(const Question *question)
{
	return highest_within(question, ((1U << question->graph.node_count) - 1) & ~question->avoid);
}

static bool
is_minimal(const Question *question, uint32 set, int32 k)
{
	for (uint32 rest = set; rest != 0; rest &= rest - 1)
		if (highest_within(question, set & ~(rest & -rest)) >= k)
			return false;
	return question->connectivity[set] >= k && (set & question->query) == question->query;
}

/* Checks what holds for every answer, and returns it; 0 for none. */
static uint32
ask(const Question *question, MinimalOptions options)
{
	int32 query[SMALL];
	int32 avoid[SMALL];
	int32 most = highest(question);
	uint32 set = 0;
	Community answer;

	options.avoid = list_of(question->avoid, avoid);
	answer = ask_minimal(question->index, list_of(question->query, query), options);
	if (most < Max(options.k, 1))
	{
		CHECK(answer.size == 0 && answer.connectivity == most, "seed %d: there is no answer",
			  question->seed);
		return 0;
	}
	for (int32 i = 0; i < answer.size; i++)
		set |= 1U << answer.nodes[i];
	CHECK((set & (question->query | question->avoid)) == question->query && answer.size >= 2,
		  "seed %d: wrong members", question->seed);
	CHECK(answer.connectivity == question->connectivity[set] && answer.connectivity > 0,
		  "seed %d: wrong connectivity stated", question->seed);
	CHECK(options.max_expand > 0 || answer.connectivity >= (options.k > 0 ? options.k : most),
		  "seed %d: too low a connectivity", question->seed);
	for (int32 i = 0; i < answer.size; i++)
	{
		NodeList list = graph_neighbors(&question->graph, answer.nodes[i]);
		int32 degree = 0;

		for (int32 j = 0; j < list.count; j++)
			degree += (int32) (set >> list.nodes[j] & 1);
		CHECK(answer.degrees[i] == degree, "seed %d: wrong degree", question->seed);
	}
	return set;
}

/* Runs a check on several queries for each of many graphs.  Odd queries avoid some nodes. */
static void
for_questions(int graphs, void (*check)(Question *))
{
	int answerable = 0;

	for (int seed = 0; seed < graphs; seed++)
	{
		Question question = {seed, seeded_random(seed), shape_graph(seed, SMALL)};

		question.index = index_of_graph(&question.graph);
		question.connectivity = brute_all_connectivities(&question.graph);
		for (int round = 0; round < 6 && question.graph.node_count > 0; round++)
		{
			question.query = random_set(&question, 1 + round / 2);
			question.avoid = random_set(&question, 2 * (round % 2)) & ~question.query;
			if (question.query == 0)
				continue;
			answerable += highest(&question) > 0;
			check(&question);
		}
		unit_reset();
	}
	CHECK(answerable > 2 * graphs, "only %d questions had an answer", answerable);
}

static void
check_exact(Question *question)
{
	int32 most = highest(question);
	int32 choices[] = {0, random_between(&question->random, 1, most + 1)};

	for (size_t choice = 0; choice < lengthof(choices); choice++)
	{
		MinimalOptions options = {.k = choices[choice], .seed = question->seed};

		options.effort = question->seed % 3;
		for (size_t i = 0; i < lengthof(exact_algorithms); i++)
		{
			uint32 set;

			options.algorithm = exact_algorithms[i];
			set = ask(question, options);
			CHECK(set == 0 || is_minimal(question, set, options.k > 0 ? options.k : most),
				  "seed %d: algorithm %zu is not minimal", question->seed, i);
			CHECK(set == ask(question, options), "seed %d: another answer", question->seed);
		}
		options.algorithm = MINIMAL_LOCAL;
		ask(question, options);
	}
}

static void
exact_answers_are_minimal(void)
{
	for_questions(500, check_exact);
}

static void
check_bounded(Question *question)
{
	const MinimalAlgorithm algorithms[] = {MINIMAL_AUTO, MINIMAL_ER, MINIMAL_ER_I, MINIMAL_LOCAL};

	for (size_t i = 0; i < lengthof(algorithms) && highest(question) > 0; i++)
	{
		MinimalOptions options = {.algorithm = algorithms[i], .effort = 1, .max_expand = 1};
		int32 tree_size = pg_popcount32(
			ask(question, (MinimalOptions){.algorithm = MINIMAL_LOCAL, .max_expand = 1}));
		uint32 set;

		options.max_expand = random_between(&question->random, 1, SMALL - 1);
		set = ask(question, options);
		CHECK(pg_popcount32(set) <= Max(options.max_expand, tree_size), "seed %d: past the bound",
			  question->seed);
		CHECK(options.algorithm == MINIMAL_LOCAL ||
				  is_minimal(question, set, question->connectivity[set]),
			  "seed %d: not minimal for what was reached", question->seed);
		options.max_expand = SMALL;
		CHECK(question->connectivity[ask(question, options)] == highest(question),
			  "seed %d: a bound that isn't reached lowers the connectivity", question->seed);
	}
}

static void
bounded_answers_say_what_they_reached(void)
{
	for_questions(300, check_bounded);
}

/* Whether the set has at most `ratio` times the nodes of some minimal answer inside it. */
static bool
is_within_ratio(const Question *question, uint32 set, double ratio)
{
	for (uint32 part = set; part != 0; part = (part - 1) & set)
		if (pg_popcount32(set) <= ratio * pg_popcount32(part) &&
			question->connectivity[part] == question->connectivity[set] &&
			is_minimal(question, part, question->connectivity[set]))
			return true;
	return false;
}

static int total_misses;

static void
check_approximate(Question *question)
{
	const int trials = 40;
	MinimalOptions options = {.ratio = 1.4, .failure_probability = 0.52};

	if (question->avoid != 0 || highest(question) == 0)
		return;
	CHECK(is_within_ratio(question, ask(question, options), options.ratio),
		  "seed %d: auto misses its ratio", question->seed);
	for (int incremental = 0; incremental < 2; incremental++)
	{
		int misses = 0;

		options.algorithm = incremental ? MINIMAL_ER_I : MINIMAL_ER;
		for (options.seed = 0; options.seed < trials; options.seed++)
			misses += !is_within_ratio(question, ask(question, options), options.ratio);
		CHECK(misses <= options.failure_probability * trials, "seed %d: %d misses", question->seed,
			  misses);
		total_misses += misses;
	}
}

static void
approximate_answers_keep_their_promise(void)
{
	for_questions(80, check_approximate);
	CHECK(total_misses > 0, "refinement never stopped early");
}

/* A long path with leaves at one end: few of the candidate's nodes are needed, but some are. */
static void
misses_are_as_rare_as_asked(void)
{
	const double probabilities[] = {0.5, 0.1, 0.01};
	const int trials = 300;
	const int32 ends[] = {0, 9};
	EdgeList list = {0};
	GraphIndex *index;
	Graph graph;

	add_path(&list, 10);
	for (int leaf = 0; leaf < 12; leaf++)
		add_edge(&list, 0, add_nodes(&list, 1));
	graph = simple_graph(&list);
	index = index_of_graph(&graph);
	for (size_t i = 0; i < 2 * lengthof(probabilities); i++)
	{
		MinimalOptions options = {.algorithm = i % 2 ? MINIMAL_ER_I : MINIMAL_ER,
								  .ratio = 2,
								  .failure_probability = probabilities[i / 2]};
		int misses = 0;

		for (; options.seed < trials; options.seed++)
			misses += ask_minimal(index, (NodeList){ends, 2}, options).size > 2 * 10;
		CHECK(misses <= ceil(options.failure_probability * trials), "%d misses at %g", misses,
			  options.failure_probability);
		CHECK(misses > 0 || i / 2 > 0, "the case is too easy");
	}
}

int
main(void)
{
	unit_run("exact algorithms give minimal answers, also with k and avoid",
			 exact_answers_are_minimal);
	unit_run("bounded answers say what they reached", bounded_answers_say_what_they_reached);
	unit_run("approximate answers keep their connectivity and ratio",
			 approximate_answers_keep_their_promise);
	unit_run("misses are as rare as asked", misses_are_as_rare_as_asked);
	return unit_finish();
}
