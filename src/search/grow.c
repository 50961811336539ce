/*
 * grow.c
 *		Grows a set of nodes greedily until it holds an answer.
 *
 * Each member in order of joining takes its best neighbours until it has k.  Going member by member
 * keeps the set near the query, where taking the best node overall would run off into dense parts.
 * Degrees of k nearly always bring connectivity k.  If they don't, the set is thickened around its
 * loose members, those outside its largest component, and filled again.  Each thickening is larger
 * than the last by a fixed share, so there are O(log n) tests.
 */
#include "search/grow.h"

#include "search/component.h"
#include "search/prune.h"
#include "search/ranking.h"

/* In a set with more nodes, finding the loose ones can cost more than it saves: all count as so. */
#define LARGEST_EXAMINED 4096

#define FIRST_THICKENING 4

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

/* Adds up to `count` of the nodes, those with the most links first. */
static void
add_best_of(Selection *selection, NodeList nodes, int32 count)
{
	RankedItem *ranked = NEW_ARRAY(RankedItem, nodes.count);

	for (int32 i = 0; i < nodes.count; i++)
		ranked[i] = (RankedItem){(int64) selection->links[nodes.nodes[i]] * 256 +
									 random_below(selection->search, 512),
								 nodes.nodes[i]};
	count = Max(Min(count, nodes.count), 0);
	sort_best_by_score(ranked, nodes.count, count);
	selection->search->vicinity->work += 16 * (int64) nodes.count;
	for (int32 i = 0; i < count; i++)
		selection_add(selection, ranked[i].item);
	smcs_free(ranked);
}

void
add_best_linked(Selection *selection, NodeList around, int32 count)
{
	bool *listed = NEW_ZEROED(bool, selection->room);
	NodeSet outside = {0};

	for (int32 i = 0; i < around.count; i++)
	{
		NodeList list = vicinity_neighbors(selection->search->vicinity, around.nodes[i]);

		smcs_check_interrupts();
		for (int32 j = 0; j < list.count; j++)
		{
			int32 node = list.nodes[j];

			if (selection->links[node] > 1 && !listed[node] && !is_selected(selection, node))
			{
				listed[node] = true;
				set_append(&outside, node);
			}
		}
	}
	smcs_free(listed);
	add_best_of(selection, set_list(&outside), count);
	set_free(&outside);
}

/* Adds nodes breadth first from some members, until there are `size`.  Uses up the queue. */
static void
add_nearest(Selection *selection, NodeSet *queue, int32 size)
{
	for (int32 next = 0; next < queue->count && selection->members.count < size; next++)
	{
		NodeList list = vicinity_neighbors(selection->search->vicinity, queue->nodes[next]);

		smcs_check_interrupts();
		for (int32 i = 0; i < list.count && selection->members.count < size; i++)
			if (!is_selected(selection, list.nodes[i]))
			{
				selection_add(selection, list.nodes[i]);
				set_append(queue, list.nodes[i]);
			}
	}
}

typedef struct Growth
{
	Selection *selection;
	int32 bound;
	int32 step; /* the size of the last thickening */
	NodeSet loose;
} Growth;

/* Thickens the set around the loose members and fills it.  False if no node could be added. */
static bool
thicken(Growth *growth)
{
	Selection *selection = growth->selection;
	NodeSet *members = &selection->members;
	NodeSet *loose = &growth->loose;
	int32 first = members->count;
	int32 step = Max(growth->step + growth->step / 2, loose->count / 2 + FIRST_THICKENING);

	growth->step = step = Min(step, Min(growth->bound, MAX_NODES) - first);
	add_best_linked(selection, set_list(loose), step - step / 4);
	for (int32 i = first; i < members->count; i++)
		set_append(loose, members->nodes[i]);
	add_nearest(selection, loose, first + step);
	if (members->count < first + step)
	{
		set_assign(loose, set_list(members));
		add_nearest(selection, loose, first + step);
	}
	fill_degrees(selection, first, growth->bound);
	return members->count > first;
}

bool
grow(Selection *selection, int32 bound, NodeSet *answer)
{
	Search *search = selection->search;
	Growth growth = {selection, bound};
	bool found;

	fill_degrees(selection, 0, bound);
	do
	{
		set_assign(answer, set_list(&selection->members));
		set_assign(&growth.loose, set_list(answer));
		found = (answer->count > LARGEST_EXAMINED ||
				 !keep_loose(search->vicinity, search->k, &growth.loose)) &&
				prune(search, answer, 0);
	} while (!found && thicken(&growth));
	set_free(&growth.loose);
	return found;
}

/*
 * Grows a set until it holds such a subgraph, or shows that none can exist.  One of the two happens
 * at the latest when the set has every neighbour of its members.
 */
bool
can_grow_answer(Vicinity *vicinity, int32 k)
{
	Search search = {.vicinity = vicinity, .k = k};
	Selection selection = {.search = &search};
	NodeSet tree = {0};
	bool found = false;
	bool possible = vicinity_steiner_nodes(vicinity, &tree);

	pg_prng_seed(&search.random, 0);
	while (possible && !found)
	{
		Growth growth = {&selection, MAX_NODES};

		selection_reset(&selection, set_list(&tree));
		fill_degrees(&selection, 0, growth.bound);
		do
		{
			set_assign(&growth.loose, set_list(&selection.members));
			found = !keep_loose(vicinity, k, &growth.loose);
			possible =
				found || query_component_is_possible(vicinity, set_list(&selection.members), k);
		} while (possible && !found && thicken(&growth));
		set_free(&growth.loose);
		possible = possible && !found && vicinity_lift_limit(vicinity);
	}
	selection_free(&selection);
	set_free(&tree);
	return found;
}
