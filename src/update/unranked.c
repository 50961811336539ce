/*
 * unranked.c
 *		Seeks the better connected set that a new edge makes, if both its ends are unranked.
 *
 * Such a set lies among the unranked units around the ends, which are read breadth first and then
 * tested exactly.  The search need not go through the anchor unless that has been read: a part of a
 * (k + 1)-edge-connected set that hung on the anchor alone would have been that well connected to
 * it before.
 *
 * Units with at most k edges left are peeled on the way, and ranked last.  That keeps an insertion
 * local in an index of format 1 or 2, which has no ranks: one in a grid would read hundreds of
 * times as much.
 */
#include "update/order.h"

#include "update/labels.h"

static bool
is_unranked(const Unit *unit)
{
	return unit->is_rank_read && unit->rank == UNRANKED;
}

/* Ranks a unit after its ranked neighbours, if it has at most k edges to unranked ones. */
static void
rank_last_if_light(Region *region, int32 unit, IntList *peeled)
{
	const Unit *found = &region->units[unit];
	int32 latest = region->highest_passed;

	if (!found->is_examined || found->rank != UNRANKED || found->edges_left > region->k)
		return;
	FOR_EACH_ARC(arc, region, unit)
	{
		int32 rank = region->units[region->arcs[arc].to].rank;

		latest = rank == UNRANKED ? latest : Max(latest, rank);
	}
	if (latest >= UNRANKED - 1)
		return;
	region_set_rank(region, unit, latest + 1);
	int_list_add(peeled, unit);
}

/* Counts an unranked unit's edges to others, and peels what that allows. */
static void
examine(Region *region, int32 unit, IntList *peeled)
{
	int32 edges_left = region_count_edges_from(region, unit, UNRANKED);

	region->units[unit].edges_left = edges_left;
	region->units[unit].is_examined = true;
	peeled->count = 0;
	rank_last_if_light(region, unit, peeled);
	for (int32 next = 0; next < peeled->count; next++)
	{
		smcs_check_interrupts();
		FOR_EACH_ARC(arc, region, peeled->items[next])
		{
			region->units[region->arcs[arc].to].edges_left--;
			rank_last_if_light(region, region->arcs[arc].to, peeled);
		}
	}
}

static void
enqueue(Region *region, int32 unit, IntList *queue)
{
	Unit *found = &region->units[unit];

	if ((unit != region->anchor || found->is_expanded) && is_unranked(found) && !found->is_queued)
	{
		found->is_queued = true;
		int_list_add(queue, unit);
	}
}

static bool
may_merge(const Region *region, const int32 *ends)
{
	return is_unranked(&region->units[ends[0]]) && is_unranked(&region->units[ends[1]]) &&
		   region->budget >= 0;
}

int32 *
order_search_unranked(Region *region, const int32 *ends)
{
	IntList queue = {0};
	IntList peeled = {0};

	if (!may_merge(region, ends))
		return NULL;
	enqueue(region, ends[0], &queue);
	enqueue(region, ends[1], &queue);
	for (int32 next = 0; next < queue.count && may_merge(region, ends); next++)
	{
		int32 unit = queue.items[next];

		smcs_check_interrupts();
		examine(region, unit, &peeled);
		if (!is_unranked(&region->units[unit]))
			continue;
		FOR_EACH_ARC(arc, region, unit)
		{
			enqueue(region, region->arcs[arc].to, &queue);
		}
	}
	int_list_free(&queue);
	int_list_free(&peeled);
	return may_merge(region, ends) ? region_label_joining(region, is_unranked, ends) : NULL;
}
