/*
 * weak_spots.c
 *		The few places where removals by degree have left small cuts, and are checked by flows.
 *
 * In a large, sparse answer nearly all removals that degrees allow are right, and a flow for each
 * would cost many times what they do.  So the removals are made unchecked, one pass finds the cuts
 * that they have left, and they are made again with flows at those places alone.  A check may miss
 * a cut, which the next pass finds.  A cut that it shows is real, so what it proves needed is.
 * Without this, such answers in a small-world graph take seven times as long, and up to 55 builds.
 */
#include "minimal/weak_spots.h"

#include "connectivity/cut_survey.h"

/* Cuts are few if at most 1 in this many nodes is behind them. */
#define SIDES_SHARE 8

/* What finding the cuts costs for each end of an edge, in steps. */
#define SURVEY_WORK 8

/* All checks together may take this many steps for each end of an edge.  Later ones are skipped. */
#define CHECK_WORK 256

static int64
work_limit(const WeakSpots *spots)
{
	const Graph *graph = spots->cascade->graph;

	return CHECK_WORK * graph->offsets[graph->node_count];
}

static void
mark_weak(WeakSpots *spots, int32 node)
{
	if (spots->is_weak[node])
		return;
	spots->is_weak[node] = true;
	int_list_add(&spots->weak, node);
}

/* Marks the sides and their neighbours.  `behind` goes by the present nodes' places among those. */
static void
mark_sides(WeakSpots *spots, const bool *behind)
{
	const Cascade *cascade = spots->cascade;

	if (spots->network == NULL)
	{
		spots->is_weak = NEW_ZEROED(bool, cascade->graph->node_count);
		spots->network = network_create(cascade->graph, cascade->present, cascade->k);
	}
	for (int32 node = 0, place = 0; node < cascade->graph->node_count; node++)
	{
		NodeList list;

		check_interrupts_at(node);
		if (!cascade->present[node] || !behind[place++])
			continue;
		list = graph_neighbors(cascade->graph, node);
		mark_weak(spots, node);
		for (int32 i = 0; i < list.count; i++)
			mark_weak(spots, list.nodes[i]);
	}
}

CutCount
weak_spots_find(WeakSpots *spots, const Graph *present)
{
	int32 limit = present->node_count / SIDES_SHARE;
	bool *behind;
	int32 count;

	if (spots->network != NULL && spots->network->work > work_limit(spots))
		return MANY_CUTS;
	behind = NEW_ARRAY(bool, present->node_count);
	count = survey_cuts(present, spots->cascade->k, limit, behind);
	spots->search->vicinity->budget->spent += SURVEY_WORK * present->offsets[present->node_count];
	if (count > 0 && count <= limit)
		mark_sides(spots, behind);
	smcs_free(behind);
	return count == 0 ? NO_CUTS : count <= limit ? FEW_CUTS : MANY_CUTS;
}

/* Links the present ones of some nodes to a needed one.  False if a cut parts needed nodes. */
static bool
shed_cuts(WeakSpots *spots, NodeList nodes)
{
	Cascade *cascade = spots->cascade;
	Network *network = spots->network;
	Linkage linkage = CUT_FOUND;

	for (int32 i = 0; i < nodes.count && linkage != UNDECIDED;)
	{
		int32 node = nodes.nodes[i];

		if (linkage == CUT_FOUND)
			network_reset(network,
						  cascade->proven[random_below(spots->search, cascade->proven_count)]);
		linkage = cascade->present[node] && !network_is_sink(network, node)
					  ? network_link(network, node, work_limit(spots))
					  : LINKED;
		if (linkage == CUT_FOUND && !cascade_shed(cascade, network->side))
			return false;
		i += linkage == LINKED;
	}
	return true;
}

/* Checks the weak nodes that have lost an edge since the mark, and those that do so meanwhile. */
static bool
check_since(WeakSpots *spots, CascadeMark mark)
{
	const Cascade *cascade = spots->cascade;

	for (int32 next = mark.removed_count; next < cascade->removed_count;)
	{
		spots->touched.count = 0;
		for (; next < cascade->removed_count; next++)
		{
			NodeList list = graph_neighbors(cascade->graph, cascade->removed[next]);

			smcs_check_interrupts();
			for (int32 i = 0; i < list.count; i++)
				if (spots->is_weak[list.nodes[i]])
					int_list_add(&spots->touched, list.nodes[i]);
		}
		if (!shed_cuts(spots, int_list_nodes(&spots->touched)))
			return false;
	}
	return true;
}

bool
weak_spots_check(WeakSpots *spots)
{
	CascadeMark mark = cascade_mark(spots->cascade);

	return shed_cuts(spots, int_list_nodes(&spots->weak)) && check_since(spots, mark);
}

void
weak_spots_settle(WeakSpots *spots, int32 node)
{
	Cascade *cascade = spots->cascade;
	CascadeMark mark = cascade_mark(cascade);

	if (cascade_settle(cascade, node) && spots->network != NULL && !check_since(spots, mark))
	{
		cascade_undo(cascade, mark);
		cascade_need(cascade, node);
	}
}

void
weak_spots_free(WeakSpots *spots)
{
	if (spots->network == NULL)
		return;
	spots->search->vicinity->budget->spent += spots->network->work;
	network_free(spots->network);
	smcs_free(spots->is_weak);
	int_list_free(&spots->weak);
	int_list_free(&spots->touched);
}
