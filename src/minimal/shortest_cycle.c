/*
 * shortest_cycle.c
 *		A shortest cycle through a node, which is a smallest 2-edge-connected group around it.
 *
 * Breadth-first search, in which each node remembers the root's neighbour that it descends from. An
 * edge between two such subtrees closes a cycle.  From depth d it closes one of 2d + 1 or 2d + 2
 * nodes, so the search ends with the first level that has one, and reads no list beyond it.
 */
#include "minimal/shortest_cycle.h"

#include "graph/node_map.h"

typedef struct Visit
{
	int32 node;
	int32 from; /* these two are visits; the root's is 0 */
	int32 subtree;
	int32 depth;
} Visit;

typedef struct CycleSearch
{
	NodeMap visit_of;
	Visit *visits;
	int32 count;
	int32 room;
	int64 longest; /* only a cycle of at most this many nodes is of use */
	Edge closing;  /* the visits at the ends of the best edge so far */
} CycleSearch;

static void
look_for_closing_edge(CycleSearch *search, int32 from, NodeList list)
{
	Visit near = search->visits[from];

	for (int32 i = 0; i < list.count && 2 * near.depth + 1 <= search->longest; i++)
	{
		int32 to = node_map_get(&search->visit_of, list.nodes[i]);

		check_interrupts_at(i);
		if (to > 0 && search->visits[to].subtree != near.subtree &&
			near.depth + search->visits[to].depth + 1 <= search->longest)
		{
			search->closing = (Edge){from, to};
			search->longest = near.depth + search->visits[to].depth;
		}
	}
}

static void
visit_neighbors(CycleSearch *search, int32 from, NodeList list)
{
	Visit near = search->visits[from];

	for (int32 i = 0; i < list.count; i++)
	{
		int32 *visit = node_map_slot(&search->visit_of, list.nodes[i]);

		check_interrupts_at(i);
		if (*visit != NOT_MAPPED)
			continue;
		*visit = search->count;
		RESERVE(search->visits, search->room, search->count + 1);
		search->visits[search->count++] =
			(Visit){list.nodes[i], from, from == 0 ? *visit : near.subtree, near.depth + 1};
	}
}

bool
shortest_cycle(Vicinity *vicinity, int32 longest, IntList *cycle)
{
	GraphView *view = vicinity->view;
	int32 node = vicinity->nodes[0].node;
	CycleSearch search = {.visits = NEW_ARRAY(Visit, 1), .count = 1, .room = 1, .longest = longest};

	search.visits[0] = (Visit){.node = node};
	node_map_put(&search.visit_of, node, 0);
	for (int32 next = 0; next < search.count && 2 * search.visits[next].depth + 1 <= search.longest;
		 next++)
	{
		NodeList list = view->neighbors(view, search.visits[next].node);

		vicinity->budget->spent += PATH_WORK * (int64) list.count;
		look_for_closing_edge(&search, next, list);
		if (2 * search.visits[next].depth + 2 <= search.longest)
			visit_neighbors(&search, next, list);
	}

	int_list_assign(cycle, (NodeList){&node, 1});
	for (int32 visit = search.closing.u; visit != 0; visit = search.visits[visit].from)
		int_list_add(cycle, search.visits[visit].node);
	for (int32 visit = search.closing.v; visit != 0; visit = search.visits[visit].from)
		int_list_add(cycle, search.visits[visit].node);
	node_map_free(&search.visit_of);
	smcs_free(search.visits);
	return cycle->count > 1;
}
