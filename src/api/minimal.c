/*
 * minimal.c
 *		smcs_minimal.
 */
#include "api/community.h"

#include <math.h>

#define DEFAULT_FAILURE_PROBABILITY 0.01

enum
{
	ARG_TABLE,
	ARG_QUERY_NODES,
	ARG_ALGORITHM,
	ARG_EFFORT,
	ARG_K,
	ARG_AVOID,
	ARG_MAX_EXPAND,
	ARG_RATIO,
	ARG_FAILURE_PROBABILITY,
	ARG_SEED
};

static const char *const algorithms[] = {
	[MINIMAL_AUTO] = "auto", [MINIMAL_BASIC] = "basic", [MINIMAL_ER] = "er",
	[MINIMAL_ER_I] = "er-i", [MINIMAL_LOCAL] = "local", NULL};

static void
read_approximation(const Call *call, MinimalOptions *options)
{
	options->failure_probability = arg_is_null(call, ARG_FAILURE_PROBABILITY)
									   ? DEFAULT_FAILURE_PROBABILITY
									   : DatumGetFloat8(arg_datum(call, ARG_FAILURE_PROBABILITY));
	if (!(options->failure_probability > 0 && options->failure_probability < 1))
		reject_argument("failure_probability", "must be above 0 and below 1");
	if (arg_is_null(call, ARG_RATIO))
	{
		if (options->failure_probability != DEFAULT_FAILURE_PROBABILITY)
			reject_argument("failure_probability", "applies only together with ratio");
		return;
	}
	options->ratio = DatumGetFloat8(arg_datum(call, ARG_RATIO));
	if (!(options->ratio > 1) || isinf(options->ratio))
		reject_argument("ratio", "must be a finite number above 1");
	if (options->algorithm == MINIMAL_BASIC || options->algorithm == MINIMAL_LOCAL)
		reject_argument("ratio", "applies only to the algorithms 'auto', 'er' and 'er-i'");
}

static MinimalOptions
read_options(const Call *call)
{
	MinimalOptions options = {0};

	options.algorithm = arg_choice(call, ARG_ALGORITHM, "algorithm", algorithms);
	options.effort = arg_integer(call, ARG_EFFORT, "effort", DEFAULT_EFFORT, 0, MAX_EFFORT);
	options.k = arg_integer(call, ARG_K, "k", 0, 1, PG_INT32_MAX);
	options.max_expand = arg_integer(call, ARG_MAX_EXPAND, "max_expand", 0, 1, PG_INT32_MAX);
	options.seed = arg_integer(call, ARG_SEED, "seed", 0, PG_INT32_MIN, PG_INT32_MAX);
	read_approximation(call, &options);

	if (options.effort != DEFAULT_EFFORT && options.algorithm != MINIMAL_AUTO)
		reject_argument("effort", "applies only to the algorithm 'auto'");
	if (options.max_expand != 0 && options.algorithm == MINIMAL_BASIC)
		reject_argument("max_expand",
						"does not apply to the algorithm 'basic', which never expands");
	return options;
}

static void
minimal(Call *call)
{
	KeyList ids = arg_query_nodes(call, ARG_QUERY_NODES);
	KeyList avoid = arg_ids(call, ARG_AVOID, "avoid");
	MinimalOptions options = read_options(call);
	Community answer;
	NodeList query;

	if (arg_is_null(call, ARG_TABLE) || arg_is_null(call, ARG_QUERY_NODES))
		return;
	call_open(call);
	if (!find_query_and_avoided(call, ids, avoid, &query, &options.avoid))
		return;
	answer = minimal_search(call->index, query, &options);
	if (answer.size == 0)
		explain_low_connectivity(call, answer.connectivity, true, options.k, options.avoid);
	emit_community(call, &answer, query, 0, 0);
}
SQL_FUNCTION(smcs_minimal, minimal);
