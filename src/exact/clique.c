/*
 * clique.c
 *		The largest clique around the query nodes, by branch and bound.
 *
 * A clique is the smallest group of its connectivity, and the one that the other searches are worst
 * at: growth is drawn to better-connected neighbours, and the relaxation spreads over them.
 *
 * The candidates are the query nodes' common neighbours, with their edges in a matrix of bits.  At
 * each step they are coloured greedily, innermost core first.  A clique has at most one node of a
 * colour, so only nodes of high colours need be tried (Tomita and Seki 2003).
 */
#include "exact/clique.h"

#include "connectivity/measures.h"
#include "graph/peeling.h"
#include "graph/score_sort.h"
#include "graph/sort.h"

#include "port/pg_bitutils.h"

/* The matrix then takes 2 MB.  Of more candidates, the best connected are taken. */
#define MOST_CANDIDATES 4096

#define BIT(place) (UINT64CONST(1) << (place) % 64)

typedef struct CliqueSearch
{
	Budget *budget;
	int32 words;    /* in a set of candidates */
	uint64 *matrix; /* each candidate's neighbours */
	uint64 *uncoloured;
	uint64 *colourable;
	IntList chosen; /* candidates, as are those of `best` */
	IntList best;
	int32 least; /* how many are sought now */
	int32 most;
} CliqueSearch;

/* False if the query nodes are no clique themselves. */
static bool
list_common_neighbors(GraphView *view, NodeList query, Budget *budget, IntList *common)
{
	for (int32 i = 0; i < query.count; i++)
	{
		NodeList list = view->neighbors(view, query.nodes[i]);
		int32 count = 0;

		smcs_check_interrupts();
		budget->spent += list.count;
		for (int32 j = 0; j < i; j++)
			if (!sorted_contains(list.nodes, list.count, query.nodes[j]))
				return false;
		if (i == 0)
			int_list_assign(common, list);
		for (int32 j = 0; j < common->count; j++)
			if (i == 0 || sorted_contains(list.nodes, list.count, common->items[j]))
				common->items[count++] = common->items[j];
		common->count = count;
	}
	return true;
}

static inline uint64 *
row_of(const CliqueSearch *search, int32 place)
{
	return search->matrix + (size_t) place * search->words;
}

/* Reorders the candidates, and sets the bits of their edges. */
static void
fill_matrix(CliqueSearch *search, GraphView *view, int32 *candidates, int32 count)
{
	Graph graph = induced_subgraph(view, (NodeList){candidates, count});
	Peeling peeling = peel_graph(&graph);
	int32 *place = NEW_ARRAY(int32, count);
	int32 *nodes = NEW_ARRAY(int32, count);

	for (int32 i = 0; i < count; i++)
	{
		place[peeling.order[i]] = count - 1 - i;
		nodes[i] = candidates[i];
	}
	for (int32 u = 0; u < count; u++)
	{
		candidates[place[u]] = nodes[u];
		for (int64 arc = graph.offsets[u]; arc < graph.offsets[u + 1]; arc++)
			row_of(search, place[u])[place[graph.neighbors[arc]] / 64] |=
				BIT(place[graph.neighbors[arc]]);
	}
	smcs_free(place);
	smcs_free(nodes);
	peeling_free(&peeling);
	graph_free(&graph);
}

/* Lists the nodes of a set with their colours, from 1, as scores in ascending order. */
static void
colour(CliqueSearch *search, const uint64 *set, int32 count, RankedItem *order)
{
	uint64 *colourable = search->colourable;

	memcpy(search->uncoloured, set, search->words * sizeof(uint64));
	for (int32 done = 0, colours = 1; done < count; colours++)
	{
		memcpy(colourable, search->uncoloured, search->words * sizeof(uint64));
		for (int32 word = 0; word < search->words; word++)
			while (colourable[word] != 0)
			{
				int32 place = 64 * word + pg_rightmost_one_pos64(colourable[word]);
				const uint64 *row = row_of(search, place);

				order[done++] = (RankedItem){colours, place};
				search->uncoloured[word] &= ~BIT(place);
				colourable[word] &= ~BIT(place);
				for (int32 i = word; i < search->words; i++)
					colourable[i] &= ~row[i];
			}
	}
	search->budget->spent += 32 + (int64) count * (search->words + 4);
}

/* Tries to add nodes of a set, all of which are neighbours of the chosen ones.  Uses up the set. */
static void
extend(CliqueSearch *search, uint64 *set, int32 count)
{
	IntList *chosen = &search->chosen;
	RankedItem *order;
	uint64 *rest;

	smcs_check_interrupts();
	if (chosen->count >= search->least)
	{
		search->best.count = 0;
		for (int32 i = 0; i < chosen->count; i++)
			int_list_add(&search->best, chosen->items[i]);
		search->least = chosen->count + 1;
	}
	if (chosen->count + count < search->least)
		return;
	order = NEW_ARRAY(RankedItem, count);
	rest = NEW_ARRAY(uint64, search->words);
	colour(search, set, count, order);
	while (count-- > 0 && chosen->count + order[count].score >= search->least &&
		   search->least <= search->most && !budget_is_spent(search->budget))
	{
		int32 place = order[count].item;
		int32 left = 0;

		for (int32 i = 0; i < search->words; i++)
		{
			rest[i] = set[i] & row_of(search, place)[i];
			left += pg_popcount64(rest[i]);
		}
		int_list_add(chosen, place);
		extend(search, rest, left);
		chosen->count--;
		set[place / 64] &= ~BIT(place);
	}
	smcs_free(order);
	smcs_free(rest);
}

/* Appends the largest clique of `least` to `most` candidates.  False if it finds none. */
static bool
search_among(GraphView *view, IntList *candidates, int32 least, int32 most, Budget *budget,
			 IntList *clique)
{
	int32 words = candidates->count / 64 + 1;
	uint64 *sets = NEW_ZEROED(uint64, ((size_t) candidates->count + 3) * words);
	CliqueSearch search = {.budget = budget,
						   .words = words,
						   .uncoloured = sets + words,
						   .colourable = sets + 2 * (size_t) words,
						   .matrix = sets + 3 * (size_t) words,
						   .least = least,
						   .most = most};

	fill_matrix(&search, view, candidates->items, candidates->count);
	for (int32 place = 0; place < candidates->count; place++)
		sets[place / 64] |= BIT(place);
	extend(&search, sets, candidates->count);
	for (int32 i = 0; i < search.best.count; i++)
		int_list_add(clique, candidates->items[search.best.items[i]]);
	int_list_free(&search.chosen);
	int_list_free(&search.best);
	smcs_free(sets);
	return search.least > least;
}

/* Exponential at worst, and so bounded by the budget. */
bool
find_clique(GraphView *view, NodeList query, int32 least, int32 most, Budget *budget,
			IntList *clique)
{
	IntList common = {0};
	bool complete = true;

	clique->count = 0;
	if (list_common_neighbors(view, query, budget, &common) && query.count + common.count >= least)
	{
		int64 half = budget->spent + (budget->limit - budget->spent) / 2;
		int32 all = common.count;

		/* The candidates' lists are paid for in advance, with at most half of the steps. */
		for (common.count = 0; common.count < Min(all, MOST_CANDIDATES) && budget->spent < half;)
		{
			int64 degree = view->degree(view, common.items[common.count++]);

			budget->spent += 2 * Min(degree, 16 * (int64) all);
		}
		int_list_assign(clique, query);
		if (!search_among(view, &common, Max(least - query.count, 0), most - query.count, budget,
						  clique))
			clique->count = 0;
		complete = common.count == all && !budget_is_spent(budget);
	}
	int_list_free(&common);
	return complete;
}
