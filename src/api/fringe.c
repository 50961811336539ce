/*
 * fringe.c
 *		smcs_fringe.
 */
#include "api/subgraph.h"

#include "community/fringe.h"
#include "graph/score_sort.h"

static void
list_fringe(Call *call)
{
	NodeList group;
	GraphView *view;
	Fringe fringe;
	int32 *by_id;
	RankedItem *ranked;

	if (!call_open_nodes(call, &group, NULL))
		return;
	view = graph_index_view(call->index, NO_COMPONENT);
	fringe = find_fringe(view, group);
	by_id = call_order_by_id(call, int_list_nodes(&fringe.nodes));
	ranked = NEW_ARRAY(RankedItem, fringe.nodes.count);
	for (int32 i = 0; i < fringe.nodes.count; i++)
	{
		int64 links = fringe.links.items[by_id[i]];

		CHECK_FOR_INTERRUPTS();
		ranked[i] =
			(RankedItem){(links << 32) - view->degree(view, fringe.nodes.items[by_id[i]]), i};
	}
	sort_by_score(ranked, fringe.nodes.count);
	for (int32 i = 0; i < fringe.nodes.count; i++)
	{
		int32 position = by_id[ranked[i].item];
		int32 node = fringe.nodes.items[position];
		Datum values[] = {call_node(call, node), Int32GetDatum(fringe.links.items[position]),
						  Int32GetDatum(view->degree(view, node))};

		call_emit(call, values, NULL);
	}
}
SQL_FUNCTION(smcs_fringe, list_fringe);
