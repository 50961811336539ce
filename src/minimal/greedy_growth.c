/*
 * greedy_growth.c
 *		Grows a set of nodes greedily until it holds an answer.
 *
 * Each member in order of joining takes its best neighbours until it has k.  Going member by member
 * keeps the set near the query, where taking the best node overall would run off into dense parts.
 * Degrees of k nearly always bring connectivity k.  If they don't, the set is thickened around its
 * loose members, those outside its largest component, and filled again.  Each thickening is larger
 * than the last by a fixed share, so there are O(log n) tests.
 * Thickening around all members instead takes a seventh more steps on real graphs.
 */
#include "minimal/greedy_growth.h"

#include "minimal/query_component.h"
#include "minimal/shrink_by_degree.h"
#include "graph/score_sort.h"

/* In a larger set all count as loose: finding those adds a fifth to the steps in a small world. */
#define LARGEST_EXAMINED 4096

#define FIRST_THICKENING 4

/* The neighbour that serves the most short members and lacks the fewest edges; or NO_NODE. */
static int32
best_neighbor(MemberSet *member_set, int32 member)
{
	NodeList list = vicinity_neighbors(member_set->search->vicinity, member);
	int32 best_score = PG_INT32_MIN;
	int32 best = NO_NODE;

	for (int32 i = 0; i < list.count; i++)
	{
		int32 node = list.nodes[i];
		int32 score = member_set->gain[node] - shortfall(member_set, node);

		if (score > best_score && !is_member(member_set, node))
		{
			best = node;
			best_score = score;
		}
	}
	return best;
}

/* Gives k neighbours to each member from `first` on, or as many as it has. */
static void
fill_degrees(MemberSet *member_set, int32 first, int32 bound)
{
	IntList *members = &member_set->members;

	for (int32 i = first; i < members->count; i++)
		while (shortfall(member_set, members->items[i]) > 0 && members->count < bound)
		{
			int32 best = best_neighbor(member_set, members->items[i]);

			if (best == NO_NODE)
				break;
			member_set_add(member_set, best);
		}
}

/* Adds up to `count` of the nodes, those with the most links first. */
static void
add_best_of(MemberSet *member_set, NodeList nodes, int32 count)
{
	RankedItem *ranked = NEW_ARRAY(RankedItem, nodes.count);

	for (int32 i = 0; i < nodes.count; i++)
		ranked[i] = (RankedItem){(int64) member_set->links[nodes.nodes[i]] * 256 +
									 random_below(member_set->search, 512),
								 nodes.nodes[i]};
	count = Max(Min(count, nodes.count), 0);
	sort_best_by_score(ranked, nodes.count, count);
	member_set->search->vicinity->budget->spent += 16 * (int64) nodes.count;
	for (int32 i = 0; i < count; i++)
		member_set_add(member_set, ranked[i].item);
	smcs_free(ranked);
}

void
add_best_linked(MemberSet *member_set, NodeList around, int32 count)
{
	bool *listed = NEW_ZEROED(bool, member_set->room);
	IntList outside = {0};

	for (int32 i = 0; i < around.count; i++)
	{
		NodeList list = vicinity_neighbors(member_set->search->vicinity, around.nodes[i]);

		smcs_check_interrupts();
		for (int32 j = 0; j < list.count; j++)
		{
			int32 node = list.nodes[j];

			if (member_set->links[node] > 1 && !listed[node] && !is_member(member_set, node))
			{
				listed[node] = true;
				int_list_add(&outside, node);
			}
		}
	}
	smcs_free(listed);
	add_best_of(member_set, int_list_nodes(&outside), count);
	int_list_free(&outside);
}

/* Adds nodes breadth first from some members, until there are `size`.  Uses up the queue. */
static void
add_nearest(MemberSet *member_set, IntList *queue, int32 size)
{
	for (int32 next = 0; next < queue->count && member_set->members.count < size; next++)
	{
		NodeList list = vicinity_neighbors(member_set->search->vicinity, queue->items[next]);

		smcs_check_interrupts();
		for (int32 i = 0; i < list.count && member_set->members.count < size; i++)
			if (!is_member(member_set, list.nodes[i]))
			{
				member_set_add(member_set, list.nodes[i]);
				int_list_add(queue, list.nodes[i]);
			}
	}
}

typedef struct Growth
{
	MemberSet *member_set;
	int32 bound;
	int32 step; /* the size of the last thickening */
	IntList loose;
} Growth;

/* Thickens the set around the loose members and fills it.  False if no node could be added. */
static bool
thicken(Growth *growth)
{
	MemberSet *member_set = growth->member_set;
	IntList *members = &member_set->members;
	IntList *loose = &growth->loose;
	int32 first = members->count;
	int32 step = Max(growth->step + growth->step / 2, loose->count / 2 + FIRST_THICKENING);

	growth->step = step = Min(step, Min(growth->bound, MAX_NODES) - first);
	add_best_linked(member_set, int_list_nodes(loose), step - step / 4);
	for (int32 i = first; i < members->count; i++)
		int_list_add(loose, members->items[i]);
	add_nearest(member_set, loose, first + step);
	if (members->count < first + step)
	{
		int_list_assign(loose, int_list_nodes(members));
		add_nearest(member_set, loose, first + step);
	}
	fill_degrees(member_set, first, growth->bound);
	return members->count > first;
}

bool
grow_greedily(MemberSet *member_set, int32 bound, IntList *answer)
{
	Search *search = member_set->search;
	Growth growth = {member_set, bound};
	bool found;

	fill_degrees(member_set, 0, bound);
	do
	{
		int_list_assign(answer, int_list_nodes(&member_set->members));
		int_list_assign(&growth.loose, int_list_nodes(answer));
		found = (answer->count > LARGEST_EXAMINED ||
				 !keep_loose(search->vicinity, search->k, &growth.loose)) &&
				shrink_by_degree(search, answer, 0);
	} while (!found && !budget_is_spent(search->vicinity->budget) && thicken(&growth));
	int_list_free(&growth.loose);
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
	MemberSet member_set = {.search = &search};
	IntList tree = {0};
	bool found = false;
	bool possible = vicinity_steiner_nodes(vicinity, &(TreeSearch){PG_INT32_MAX}, &tree);

	pg_prng_seed(&search.random, 0);
	while (possible && !found && !budget_is_spent(vicinity->budget))
	{
		Growth growth = {&member_set, MAX_NODES};

		member_set_reset(&member_set, int_list_nodes(&tree));
		fill_degrees(&member_set, 0, growth.bound);
		do
		{
			int_list_assign(&growth.loose, int_list_nodes(&member_set.members));
			found = !keep_loose(vicinity, k, &growth.loose);
			possible = found || query_component_is_possible(vicinity,
															int_list_nodes(&member_set.members), k);
		} while (possible && !found && !budget_is_spent(vicinity->budget) && thicken(&growth));
		int_list_free(&growth.loose);
		possible = possible && !found && vicinity_lift_limit(vicinity);
	}
	member_set_free(&member_set);
	int_list_free(&tree);
	return found;
}
