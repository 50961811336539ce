/*
 * reorder.c
 *		Makes a component's ranks and its edges' levels true after a reshaping.
 *
 * A new unit takes the lowest rank.  It has a new edge, of which it is then the earlier end, so the
 * replay checks it and raises it as far as need be.  A large child keeps a rank that is known to be
 * true instead, or a first leaf on a large component would cost reading that.
 *
 * A component that has only weakened needs no replay, without which changes to SSCA take 1.4
 * times as long.
 */
#include "update/order.h"

#define LARGEST_RANKED_AFRESH 64

void
order_enter(GraphIndex *index, Part part, int32 inherited)
{
	set_part_rank(index, part,
				  part_size(index, part) <= LARGEST_RANKED_AFRESH ? LOWEST_RANK : inherited);
}

void
order_note_edge(Region *region, Edge edge)
{
	RESERVE(region->new_edges, region->new_edge_room, region->new_edge_count + 1);
	region->new_edges[region->new_edge_count++] = edge;
}

static void
note_levels(Region *region, int32 connectivity)
{
	for (int32 i = 0; i < region->new_edge_count; i++)
	{
		check_interrupts_at(i);
		edge_levels_note(region->index, region->new_edges[i].u, connectivity);
		edge_levels_note(region->index, region->new_edges[i].v, connectivity);
	}
}

void
order_restore(Region *region, int32 component)
{
	if (region->index->has_ranks && component != NO_COMPONENT && region->budget >= 0)
	{
		region_open(region, component);
		note_levels(region, region->k);
		order_replay_edges(region, region->new_edges, region->new_edge_count);
	}
	region->new_edge_count = 0;
}

void
order_follow_removals(Region *region, Part survivor)
{
	for (int32 i = 0; i < region->removed.count; i++)
	{
		check_interrupts_at(i);
		set_part_rank(region->index, region->units[region->removed.items[i]].part, i + 1);
	}
	set_part_rank(region->index, survivor, UNRANKED);
	note_levels(region, region->k - 1);
	region->new_edge_count = 0;
}
