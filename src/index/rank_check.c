/*
 * rank_check.c
 *		Checks the ranks and the edge levels of an index, in one visit of its edges.
 */
#include "index/format.h"

typedef struct RankCheck
{
	uint32 *levels; /* by node */

	/* By unit, as visit_unit_edges numbers them */
	int32 *ranks;
	int32 *later_edges; /* stops at k + 1 */

	RankFaults faults;
} RankCheck;

static void
count_later_edge(RankCheck *check, int32 unit, int32 other, int32 k)
{
	if (check->ranks[unit] != UNRANKED && check->ranks[unit] <= check->ranks[other] &&
		check->later_edges[unit] <= k)
		check->faults.ranks += check->later_edges[unit]++ == k;
}

static void
check_edge(void *context, Edge edge, Edge units, int32 connectivity)
{
	RankCheck *check = context;

	count_later_edge(check, units.u, units.v, connectivity);
	count_later_edge(check, units.v, units.u, connectivity);
	check->faults.edge_levels +=
		(check->levels[edge.u] & check->levels[edge.v] & level_bit(connectivity)) == 0;
}

static void
copy_array(GraphIndex *index, IndexArray array, void *target)
{
	pages_copy_out(index->pages, array, 0, target, index->pages->arrays[array].length);
}

RankFaults
ranks_check(GraphIndex *index)
{
	size_t nodes = node_limit_of(index);
	size_t units = nodes + component_limit_of(index);
	RankCheck check = {0};

	if (!index->has_ranks)
		return check.faults;
	check.levels = NEW_ARRAY(uint32, nodes);
	check.ranks = NEW_ARRAY(int32, units);
	check.later_edges = NEW_ZEROED(int32, units);
	copy_array(index, ARRAY_EDGE_LEVELS, check.levels);
	copy_array(index, ARRAY_NODE_RANKS, check.ranks);
	copy_array(index, ARRAY_COMPONENT_RANKS, check.ranks + nodes);
	visit_unit_edges(index, check_edge, &check);
	smcs_free(check.levels);
	smcs_free(check.ranks);
	smcs_free(check.later_edges);
	return check.faults;
}
