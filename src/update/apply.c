/*
 * apply.c
 *		Applies changes of the table's rows to a GraphIndex.
 *
 * Edges are added at once and removed at the end, so a component that ends up whole never splits
 * on the way.  doc/updates.md describes the method.
 */
#include "update/apply.h"

#include "update/hierarchy_change.h"
#include "update/removals.h"

struct Updater
{
	Region region;
	int64 budget; /* as it was at first */
	Edge *removed;
	int32 removed_count;
	int32 removed_room;
};

Updater *
updater_create(GraphIndex *index, int64 budget, int64 memory)
{
	Updater *updater = NEW_ARRAY(Updater, 1);

	*updater = (Updater){.region = region_create(index, budget, memory), .budget = budget};
	return updater;
}

void
updater_free(Updater *updater)
{
	region_free(&updater->region);
	smcs_free(updater->removed);
	smcs_free(updater);
}

int64
updater_work_done(const Updater *updater)
{
	return updater->budget - Max(updater->region.budget, 0);
}

int64
rebuild_work(GraphIndex *index)
{
	int64 rows = Min(index->header.usual_rows, 16);

	return index->header.edge_count * (REBUILD_WORK_PER_EDGE + rows * REBUILD_WORK_PER_ROW) +
		   (int64) index->header.node_count * REBUILD_WORK_PER_NODE;
}

ApplyResult
updater_apply(Updater *updater, NodeKey source, NodeKey target, int64 rows)
{
	Region *region = &updater->region;
	GraphIndex *index = region->index;
	Edge edge = {keys_find(index, source), keys_find(index, target)};
	int64 before = 0;

	smcs_check_interrupts();
	if (node_key_compare(source, target) == 0)
		smcs_fail(FAILURE_INTERNAL, "a self-loop cannot enter the graph index");
	if (edge.u != NO_NODE && edge.v != NO_NODE)
		before = graph_index_edge_rows(index, edge.u, edge.v);
	if (rows < -before)
		return APPLY_MISMATCH;
	if (rows > PG_UINT32_MAX - before)
		smcs_fail(FAILURE_LIMIT, "an edge has more than %u rows", PG_UINT32_MAX);
	if (rows == 0)
		return APPLY_DONE;
	region_charge(region, CHANGE_WORK);
	if (region->budget < 0)
		return APPLY_OVER_BUDGET;

	if (edge.u == NO_NODE)
		edge.u = keys_add(index, source);
	if (edge.v == NO_NODE)
		edge.v = keys_add(index, target);
	if (before + rows == 0)
	{
		if (updater->removed_count == PG_INT32_MAX)
			return APPLY_OVER_BUDGET;
		RESERVE(updater->removed, updater->removed_room, updater->removed_count + 1);
		updater->removed[updater->removed_count++] = edge;
		return APPLY_DONE;
	}
	region_set_rows(region, edge, (uint32) before, (uint32) (before + rows));
	if (before == 0)
		maintain_insertion(region, edge);
	return region->budget >= 0 ? APPLY_DONE : APPLY_OVER_BUDGET;
}

ApplyResult
updater_finish(Updater *updater)
{
	if (updater->removed_count > 0)
		remove_edges(&updater->region, updater->removed, updater->removed_count);
	updater->removed_count = 0;
	return updater->region.budget >= 0 ? APPLY_DONE : APPLY_OVER_BUDGET;
}
