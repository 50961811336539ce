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

#include "port/pg_bitutils.h"
#include "search/component.h"
#include "search/ranking.h"

/* Eight times the binary logarithm, in steps. */
static inline int32
eighths_of_log(int32 value)
{
	int position = pg_leftmost_one_pos32((uint32) value | 1);

	return 8 * position + (int32) (((int64) value << 3 >> position) & 7);
}

static int32
best_neighbor(Selection *selection, int32 member, Taste taste)
{
	Search *search = selection->search;
	NodeList list = vicinity_neighbors(search->vicinity, member);
	uint32 salt = pg_prng_uint32(&search->random) | 1;
	int64 best_score = PG_INT64_MIN;
	int32 best = NO_NODE;

	for (int32 i = 0; i < list.count; i++)
	{
		int32 node = list.nodes[i];
		int64 score;

		if (is_selected(selection, node))
			continue;
		score = (int64) taste.service * selection->gain[node] -
				(int64) taste.support * shortfall(selection, node) +
				taste.degree * eighths_of_log(vicinity_degree(search->vicinity, node)) / 8 +
				(int64) ((uint64) ((uint32) node * salt) * (uint32) taste.noise >> 32);
		if (score > best_score)
		{
			best = node;
			best_score = score;
		}
	}
	return best;
}

/* Gives k neighbours to each member from `first` on, or as many as it has. */
static void
fill_degrees(Selection *selection, int32 first, Taste taste, int32 bound)
{
	NodeSet *members = &selection->members;

	for (int32 i = first; i < members->count; i++)
		while (shortfall(selection, members->nodes[i]) > 0 && members->count < bound)
		{
			int32 best = best_neighbor(selection, members->nodes[i], taste);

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
	RankedItem *ranked = NEW_ARRAY(RankedItem, known);
	int32 found = 0;

	for (int32 node = 0; node < known; node++)
		if (selection->links[node] > 1 && !is_selected(selection, node))
			ranked[found++] = (RankedItem){
				(int64) selection->links[node] * 256 + random_below(search, 512), node};
	sort_by_score(ranked, found);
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
grow(Selection *selection, Taste taste, int32 bound, NodeSet *candidate)
{
	Search *search = selection->search;
	NodeSet *members = &selection->members;
	int32 filled = 0;
	int32 surrounded = 0;

	for (;;)
	{
		int32 more;

		fill_degrees(selection, filled, taste, bound);
		filled = members->count;
		if (query_component(search->vicinity, set_list(members), search->k, candidate))
			return true;
		more = Min(filled / 2 + 4, bound - filled);
		add_best_linked(selection, more - more / 4);
		add_nearest(selection, &surrounded, filled + more);
		if (members->count == filled)
			return false;
	}
}
