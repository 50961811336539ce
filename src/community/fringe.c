/*
 * fringe.c
 *		The outsiders that have an edge into a group.
 */
#include "community/fringe.h"

#include "graph/node_map.h"

/* The position of a member. */
#define IN_GROUP (-2)

/* Reads each member's list once. */
Fringe
find_fringe(GraphView *view, NodeList group)
{
	Fringe fringe = {0};
	NodeMap positions = {0};

	RESERVE(fringe.links.items, fringe.links.room, 1);
	for (int32 i = 0; i < group.count; i++)
	{
		check_interrupts_at(i);
		node_map_put(&positions, group.nodes[i], IN_GROUP);
	}
	for (int32 i = 0; i < group.count; i++)
	{
		NodeList list = view->neighbors(view, group.nodes[i]);

		for (int32 j = 0; j < list.count; j++)
		{
			int32 *position = node_map_slot(&positions, list.nodes[j]);

			check_interrupts_at(j);
			if (*position == NOT_MAPPED)
			{
				*position = fringe.nodes.count;
				int_list_add(&fringe.nodes, list.nodes[j]);
				int_list_add(&fringe.links, 1);
			}
			else if (*position != IN_GROUP)
				fringe.links.items[*position]++;
		}
	}
	node_map_free(&positions);
	return fringe;
}
