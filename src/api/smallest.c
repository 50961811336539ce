/*
 * smallest.c
 *		smcs_smallest.
 */
#include "api/community.h"

#include "smallest/smallest.h"

enum
{
	ARG_TABLE,
	ARG_QUERY_NODES,
	ARG_MAX_SIZE,
	ARG_K,
	ARG_AVOID,
	ARG_EFFORT,
	ARG_SEED
};

static SmallestOptions
read_options(const Call *call)
{
	SmallestOptions options = {0};

	options.max_size = arg_integer(call, ARG_MAX_SIZE, "max_size", 0, 1, PG_INT32_MAX);
	options.k = arg_integer(call, ARG_K, "k", 0, 1, PG_INT32_MAX);
	options.effort = arg_integer(call, ARG_EFFORT, "effort", DEFAULT_EFFORT, 0, MAX_EFFORT);
	options.seed = arg_integer(call, ARG_SEED, "seed", 0, PG_INT32_MIN, PG_INT32_MAX);
	return options;
}

static void
explain_no_answer(const Call *call, const SmallestOptions *options, const Smallest *answer)
{
	const char *group = options->k > 0 ? psprintf("group of connectivity %d", options->k) : "group";
	const char *verdict = answer->size_bound > options->max_size ? "exists" : "was found";

	if (answer->community.connectivity < Max(options->k, 1))
		explain_low_connectivity(call, answer->community.connectivity,
								 options->max_size == 0 || options->avoid.count == 0, options->k,
								 options->avoid);
	else if (answer->oversize > 0)
		call_no_answer(call, "no %s within max_size (%d) %s; the smallest found has %d nodes",
					   group, options->max_size, verdict, answer->oversize);
	else
		call_no_answer(call, "no %s within max_size (%d) %s, and no larger one was found nearby",
					   group, options->max_size, verdict);
}

static void
smallest(Call *call)
{
	KeyList ids = arg_query_nodes(call, ARG_QUERY_NODES);
	KeyList avoid = arg_ids(call, ARG_AVOID, "avoid");
	SmallestOptions options = read_options(call);
	Smallest answer;
	NodeList query;

	if (arg_is_null(call, ARG_TABLE) || arg_is_null(call, ARG_QUERY_NODES))
		return;
	call_open(call);
	if (!find_query_and_avoided(call, ids, avoid, &query, &options.avoid))
		return;
	answer = smallest_search(call->index, query, &options);
	if (answer.community.size == 0)
		explain_no_answer(call, &options, &answer);
	emit_community(call, &answer.community, query, answer.size_bound, answer.connectivity_bound);
}
SQL_FUNCTION(smcs_smallest, smallest);
