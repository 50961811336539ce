/*
 * ranked_community.c
 *		smcs_community.
 */
#include "api/community.h"

#include "community/community.h"
#include "minimal/avoidance.h"

enum
{
	ARG_TABLE,
	ARG_QUERY_NODES,
	ARG_MIN_SIZE,
	ARG_MAX_SIZE,
	ARG_K,
	ARG_AVOID
};

static CommunityOptions
read_options(const Call *call)
{
	CommunityOptions options = {0};

	options.min_size = arg_integer(call, ARG_MIN_SIZE, "min_size", 0, 1, PG_INT32_MAX);
	options.max_size = arg_integer(call, ARG_MAX_SIZE, "max_size", 0, 1, PG_INT32_MAX);
	options.k = arg_integer(call, ARG_K, "k", 1, 1, PG_INT32_MAX);
	if (is_too_large(&options, options.min_size))
		reject_argument("min_size", "must not be above max_size");
	return options;
}

/*
 * False after a NOTICE that no group can meet the options.  The search would find that out too, but
 * where avoided nodes leave a small cut, only by reading all that lies beyond it.
 */
static bool
is_possible(const Call *call, NodeList query, const CommunityOptions *options)
{
	int32 component = graph_index_common_component(call->index, query.nodes, query.count);
	int32 connectivity =
		component == NO_COMPONENT ? 0 : graph_index_component(call->index, component).connectivity;
	Budget budget = {.limit = UNLIMITED};
	int64 fewest = Max(query.count, (int64) options->k + 1);

	if (connectivity < options->k)
		explain_low_connectivity(call, connectivity, true, options->k, (NodeList){0});
	else if (options->max_size > 0 && fewest > options->max_size)
		call_no_answer(call, "a group needs at least %lld nodes, which is more than max_size (%d)",
					   (long long) fewest, options->max_size);
	else if (options->k > 1 && options->avoid.count > 0 &&
			 (connectivity = connectivity_without(call->index, component, options->k, query,
												  options->avoid, &budget)) < options->k)
		explain_low_connectivity(call, connectivity, true, options->k, options->avoid);
	else
		return true;
	return false;
}

static void
explain_no_answer(const Call *call, const CommunityOptions *options, int32 other_size)
{
	const char *group = options->k > 1 ? psprintf("group of connectivity %d", options->k) : "group";

	if (other_size == 0)
		explain_low_connectivity(call, options->k - 1, false, options->k, options->avoid);
	else if (other_size < options->min_size)
		call_no_answer(call,
					   "a %s around the query nodes has at most %d nodes, which is less than "
					   "min_size (%d)",
					   group, other_size, options->min_size);
	else if (options->min_size > 0)
		call_no_answer(call, "no %s with %d to %d nodes was found; there is one of %d", group,
					   options->min_size, options->max_size, other_size);
	else
		call_no_answer(call, "no %s within max_size (%d) was found; there is one of %d nodes",
					   group, options->max_size, other_size);
}

static void
ranked_community(Call *call)
{
	KeyList ids = arg_query_nodes(call, ARG_QUERY_NODES);
	KeyList avoid = arg_ids(call, ARG_AVOID, "avoid");
	CommunityOptions options = read_options(call);
	RankedGroup group;
	NodeList query;
	int32 *order;

	if (arg_is_null(call, ARG_TABLE) || arg_is_null(call, ARG_QUERY_NODES))
		return;
	call_open(call);
	if (!find_query_and_avoided(call, ids, avoid, &query, &options.avoid) ||
		!is_possible(call, query, &options))
		return;
	group = community_search(call->index, query, &options);
	if (group.size == 0)
		explain_no_answer(call, &options, group.other_size);

	order = call_order_by_id(call, (NodeList){group.nodes, group.size});
	for (int32 i = 0; i < group.size; i++)
	{
		Datum values[] = {call_node(call, group.nodes[order[i]]), Int32GetDatum(group.connectivity),
						  Int32GetDatum(group.degrees[order[i]]),
						  BoolGetDatum(order[i] < query.count), Int32GetDatum(order[i] + 1)};

		call_emit(call, values, NULL);
	}
}
SQL_FUNCTION(smcs_community, ranked_community);
