/*
 * backbone.c
 *		A small group of a given connectivity around the query nodes, however far it must reach.
 *
 * For k = 1 that is a tree.  Otherwise each node of the tree, and each that joins later, takes in
 * neighbours until it has k among the members.  It prefers those with most links to them, and then
 * hubs, which soon have enough of one another.  If a small cut is left when all are content, they
 * ask for twice as many; in the end that takes in all that can be reached.  The first component
 * found is then thinned.
 */
#include "community/backbone.h"

#include "community/joining_tree.h"
#include "connectivity/kecc.h"
#include "graph/score_sort.h"

/* Thinning stops once its tests have read this many edges, and as many as that for each it has. */
#define THINNING_EDGES 500000
#define THINNING_PASSES 8

/* Clears `kept` outside the query's component among the kept members; false if there is none. */
static bool
keep_component(const Growth *growth, int32 k, bool *kept)
{
	Edge *edges = NEW_ARRAY(Edge, growth->edge_count);
	int32 *label = NEW_ARRAY(int32, growth->count);
	int64 edge_count = 0;
	int32 size = 0;
	bool has_query = true;
	Graph graph;

	for (int64 i = 0; i < growth->edge_count; i++)
	{
		check_interrupts_at(i);
		if (kept[growth->edges[i].u] && kept[growth->edges[i].v])
			edges[edge_count++] = growth->edges[i];
	}
	graph = graph_from_edges(growth->count, edges, edge_count);
	smcs_free(edges);
	kecc_label(&graph, k, label);
	for (int32 position = 0; position < growth->count; position++)
	{
		kept[position] = label[position] == label[0];
		size += kept[position];
		has_query &= kept[position] || position >= growth->query_count;
	}
	graph_free(&graph);
	smcs_free(label);
	return has_query && size > 1;
}

/* By position, who is in the query's component; or NULL. */
static bool *
find_component(const Growth *growth, int32 k)
{
	bool *kept = memset(NEW_ARRAY(bool, growth->count), true, growth->count);

	if (keep_component(growth, k, kept))
		return kept;
	smcs_free(kept);
	return NULL;
}

/* Gives a member `wanted` more neighbours among the members, or all that it has. */
static void
take_neighbors(Growth *growth, int32 position, int32 wanted)
{
	Area *area = growth->area;
	NodeList list = growth_open(growth, position);
	RankedItem *offers = NEW_ARRAY(RankedItem, list.count);
	int32 *tied = NEW_ARRAY(int32, list.count);
	int32 count = 0;

	for (int32 i = 0; i < list.count; i++)
	{
		const Prospect *prospect = &growth->prospects[list.nodes[i]];

		check_interrupts_at(i);
		if (prospect->position == OUTSIDE)
			offers[count++] =
				(RankedItem){(int64) prospect->links << 32 | area_degree(area, list.nodes[i]),
							 area->nodes[list.nodes[i]].node};
	}
	wanted = Min(wanted, count);
	sort_best_by_score(offers, count, wanted);
	for (int32 first = 0; first < wanted;)
	{
		int32 ties = 0;

		while (first + ties < count && offers[first + ties].score == offers[first].score)
		{
			tied[ties] = offers[first + ties].item;
			ties++;
		}
		sort_by_id(area->index, tied, ties);
		for (int32 i = 0; i < ties && first < wanted; i++, first++)
			growth_add(growth, area_meet(area, tied[i]));
	}
	smcs_free(tied);
	smcs_free(offers);
}

/* Tests whenever all members are content, and whenever their number has grown by half. */
static bool *
grow_component(Growth *growth, int32 k)
{
	int32 tested = growth->count;
	bool *kept = find_component(growth, k);
	bool is_exhausted = false;

	for (int64 demand = k; kept == NULL && !is_exhausted; demand *= 2)
	{
		is_exhausted = true;
		for (int32 position = 0; kept == NULL && position < growth->count; position++)
		{
			const Prospect *member = &growth->prospects[growth->members[position].slot];

			smcs_check_interrupts();
			if (member->links < demand)
				take_neighbors(growth, position, (int32) Min(demand - member->links, MAX_DEGREE));
			is_exhausted &= area_degree(growth->area, growth->members[position].slot) <= demand;
			if (growth->count > tested + (position + 1 < growth->count ? tested / 2 : 0))
			{
				tested = growth->count;
				kept = find_component(growth, k);
			}
		}
	}
	return kept;
}

/* Tries to do without runs of members, the latest first, and with runs of half the length next. */
static void
thin(const Growth *growth, int32 k, bool *kept)
{
	int64 tests = THINNING_PASSES + THINNING_EDGES / growth->edge_count;
	bool *trial = NEW_ARRAY(bool, growth->count);

	for (int32 run = Max(growth->count / 4, 1); run > 0; run /= 2)
		for (int32 end = growth->count; end > growth->query_count && tests > 0; end -= run)
		{
			int32 start = Max(end - run, growth->query_count);

			if (memchr(kept + start, true, end - start) == NULL)
				continue;
			tests--;
			memcpy(trial, kept, growth->count);
			memset(trial + start, false, end - start);
			if (keep_component(growth, k, trial))
				memcpy(kept, trial, growth->count);
		}
	smcs_free(trial);
}

IntList
find_backbone(Area *area, NodeList query, int32 k, GrowthRules rules)
{
	IntList slots = joining_tree(area, query);
	Growth growth;
	bool *kept;

	if (k == 1 || slots.count == 0)
		return slots;
	growth = growth_begin(area, query, int_list_nodes(&slots), rules);
	growth_extend(&growth, slots.count);
	slots.count = 0;
	kept = grow_component(&growth, k);
	if (kept != NULL)
	{
		thin(&growth, k, kept);
		for (int32 position = 0; position < growth.count; position++)
			if (kept[position])
				int_list_add(&slots, growth.members[position].slot);
	}
	smcs_free(kept);
	growth_end(&growth);
	return slots;
}
