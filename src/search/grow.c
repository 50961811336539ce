/*
 * grow.c
 *		Grows a set of nodes greedily into a k-edge-connected candidate.
 *
 * Each member in order of joining takes its best neighbours until it has k.  Going member by member
 * keeps the set near the query, where taking the best node overall would run off into dense parts.
 * Degrees of k nearly always bring connectivity k.  If they don't, the set is thickened by a fixed
 * share and filled again, so there are O(log n) tests.
 */
#include "search/grow.h"

#include "search/prune.h"
#include "search/ranking.h"

/* The neighbour that serves the most short members and lacks the fewest edges; or NO_NODE. */
static int32
best_neighbor(Selection *selection, int32 member)
{
	NodeList list = vicinity_neighbors(selection->search->vicinity, member);
	int32 best_score = PG_INT32_MIN;
	int32 best = NO_NODE;

	for (int32 i = 0; i < list.count; i++)
	{
		int32 node = list.nodes[i];
		int32 score = selection->gain[node] - shortfall(selection, node);

		if (score > best_score && !is_selected(selection, node))
		{
			best = node;
			best_score = score;
		}
	}
	return best;
}

/* Gives k neighbours to each member from `first` on, or as many as it has. */
static void
fill_degrees(Selection *selection, int32 first, int32 bound)
{
	NodeSet *members = &selection->members;

	for (int32 i = first; i < members->count; i++)
		while (shortfall(selection, members->nodes[i]) > 0 && members->count < bound)
		{
			int32 best = best_neighbor(selection, members->nodes[i]);

			if (best == NO_NODE)
				break;
			selection_add(selection, best);
		}
}

void
add_best_linked(Selection *selection, int32 count)
{
	Search *search = selection->search;
	int32 known = Min(search->vicinity->count, selection->room);
	RankedItem *ranked;
	int32 found = 0;

	if (count <= 0)
		return;
	ranked = NEW_ARRAY(RankedItem, known);
	for (int32 node = 0; node < known; node++)
		if (selection->links[node] > 1 && !is_selected(selection, node))
			ranked[found++] = (RankedItem){
				(int64) selection->links[node] * 256 + random_below(search, 512), node};
	sort_best_by_score(ranked, found, Min(count, found));
	search->vicinity->work += known + 16 * (int64) found;
	for (int32 i = 0; i < Min(count, found); i++)
		selection_add(selection, ranked[i].item);
	smcs_free(ranked);
}

/* Adds the neighbours of the members from *next on, until there are `size` members. */
static void
add_nearest(Selection *selection, int32 *next, int32 size)
{
	NodeSet *members = &selection->members;

	for (; *next < members->count; ++*next)
	{
		NodeList list = vicinity_neighbors(selection->search->vicinity, members->nodes[*next]);

		for (int32 i = 0; i < list.count; i++)
		{
			if (members->count >= size)
				return;
			if (!is_selected(selection, list.nodes[i]))
				selection_add(selection, list.nodes[i]);
		}
	}
}

bool
grow(Selection *selection, int32 bound, NodeSet *candidate)
{
	Search *search = selection->search;
	NodeSet *members = &selection->members;
	int32 filled = 0;
	int32 surrounded = 0;

	for (;;)
	{
		int32 more;

		fill_degrees(selection, filled, bound);
		filled = members->count;
		if (holds_answer(search, set_list(members), candidate))
			return true;
		more = Min(filled / 2 + 4, bound - filled);
		add_best_linked(selection, more - more / 4);
		add_nearest(selection, &surrounded, filled + more);
		if (members->count == filled)
			return false;
	}
}
