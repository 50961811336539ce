/*
 * paths.c
 *		Edge-disjoint paths by breadth-first search from both ends.
 *
 * One tree grows from the source and one from the group, in the residual graph, taking turns so
 * that both do the same work.  A cut so costs about as much as its smaller side, and paths across
 * an expander of n units about the square root of n.
 *
 * The flows of src/connectivity search from one end, and need the whole component in arrays.  In a
 * random graph of a million edges that takes over 100 ms, and a deletion here under 1 ms.
 *
 * What hangs on one edge of a root is a branch.  Where live branches of the two trees meet there is
 * a path, which spends those two.  No unit is live in both trees, so the others stay valid and grow
 * on.  The group's tree also serves the next source, with all its branches live again.
 *
 * A hub or a large child is put off until its tree has run out, and the test has done several times
 * the work of expanding it or has nothing else to do.  Meanwhile a hub's first edges are used,
 * which mostly suffice.
 *
 * A tree that has grown around spent branches may have missed units, and starts again if it runs
 * out or makes no headway.  One that runs out with no path found since its start is a side of a
 * cut.
 *
 * Without each of these, changes take so many times as long: putting off, up to 8 on real graphs; a
 * hub's first edges, 1.25 on a web graph; starting again early, 1.2 in a small world; the source's
 * head start, and the group's taking over its tree, 1.3 each in a random graph; reading the shorter
 * list of flows, 1.3 in a dense one.
 */
#include "update/paths.h"

/* Indexes of the two trees */
#define SOURCE 0
#define GROUP 1

/* Work that a source needs however large the group's tree is, and which that need not match. */
#define HEAD_START_PER_PATH 80

#define NOTHING_PUT_OFF PG_INT64_MAX

typedef struct Tree
{
	IntList roots;
	IntList queue; /* the units in the order reached, and then again those that were put off */
	int32 next;
	int32 root_branch; /* never spent; units with a lower branch are not in the tree */
	bool is_complete;  /* no path was found since its start */

	/* Units that were too dear to expand */
	IntList put_off;
	int64 cheapest_put_off;

	int64 work;
	int64 work_at_start;
	int64 work_at_path;
} Tree;

/* One unit of flow out of a unit, or into it.  Both ends of the edge list it. */
typedef struct Flow
{
	int32 unit;
	Edge edge;
	int32 amount;
	int32 previous;
} Flow;

struct PathSearch
{
	Region *region;
	int64 budget_at_test; /* when the test in hand began */
	int64 affordable;     /* what an expansion may cost at any point of it */

	Tree trees[2];
	int cut_tree;
	IntList spent; /* by branch: the last test that used it */
	int32 test;
	int32 paths;

	Flow *flows;
	int32 flow_count;
	int32 flow_room;
};

PathSearch *
paths_create(Region *region)
{
	PathSearch *search = NEW_ZEROED(PathSearch, 1);

	search->region = region;
	int_list_add(&search->spent, 0); /* the branch of a unit that was never reached */
	return search;
}

void
paths_free(PathSearch *search)
{
	for (int side = SOURCE; side <= GROUP; side++)
	{
		int_list_free(&search->trees[side].roots);
		int_list_free(&search->trees[side].queue);
		int_list_free(&search->trees[side].put_off);
	}
	int_list_free(&search->spent);
	smcs_free(search->flows);
	smcs_free(search);
}

static inline int64
cheap_cost(const Region *region)
{
	return 384 + 16 * (int64) region->k;
}

static inline int64
cost_limit(const PathSearch *search)
{
	return search->affordable + (search->budget_at_test - search->region->budget) / 4;
}

/* Expands a unit if that costs no more than the limit.  A hub that stays unexpanded is skimmed. */
static bool
expand_within(Region *region, int32 unit, int64 limit)
{
	int32 degree = 0;

	if (region->units[unit].is_expanded)
		return true;
	if (IS_NODE(region->units[unit].part))
		region_skim_node(region, unit);
	if (region_expansion_cost(region, unit) > limit)
		return false;
	region_expand(region, unit);
	FOR_EACH_ARC(arc, region, unit)
	{
		degree += !region->units[region->arcs[arc].to].is_removed;
	}
	region->units[unit].degree = degree;
	return true;
}

bool
paths_try_expand(PathSearch *search, int32 unit)
{
	return expand_within(search->region, unit, cheap_cost(search->region));
}

/* The flow along an arc, from the shorter of its ends' lists. */
static int32
flow_along(const PathSearch *search, const Arc *arc)
{
	const Unit *from = &search->region->units[arc->from];
	const Unit *to = &search->region->units[arc->to];
	bool backward = to->flow_count < from->flow_count;
	const Unit *end = backward ? to : from;
	Edge edge = backward ? (Edge){arc->edge.v, arc->edge.u} : arc->edge;
	int32 total = 0;

	for (int32 i = 0, at = end->last_flow; i < end->flow_count; i++)
	{
		const Flow *flow = &search->flows[at];

		total += flow->edge.u == edge.u && flow->edge.v == edge.v ? flow->amount : 0;
		at = flow->previous;
	}
	search->region->budget -= end->flow_count / 4;
	return backward ? -total : total;
}

static void
list_flow(PathSearch *search, int32 unit, Edge edge, int32 amount)
{
	Unit *found = &search->region->units[unit];

	RESERVE(search->flows, search->flow_room, search->flow_count + 1);
	search->flows[search->flow_count] = (Flow){unit, edge, amount, found->last_flow};
	found->last_flow = search->flow_count++;
	found->flow_count++;
}

/* The source's tree sends flow along its arcs, and the group's draws it against them. */
static inline int32
direction_of(int side)
{
	return side == SOURCE ? 1 : -1;
}

static void
send(PathSearch *search, int side, const Arc *arc)
{
	list_flow(search, arc->from, arc->edge, direction_of(side));
	list_flow(search, arc->to, (Edge){arc->edge.v, arc->edge.u}, -direction_of(side));
	search->region->budget -= 2;
}

static inline bool
is_live(const PathSearch *search, int side, const Unit *unit)
{
	return unit->branch[side] >= search->trees[side].root_branch &&
		   search->spent.items[unit->branch[side]] != search->test;
}

/* Sends flow between a live unit and its root. */
static void
spend_branch(PathSearch *search, int side, int32 unit)
{
	Region *region = search->region;

	if (region->units[unit].parent_arc[side] != NO_ARC)
		search->spent.items[region->units[unit].branch[side]] = search->test;
	while (region->units[unit].parent_arc[side] != NO_ARC)
	{
		const Arc *arc = &region->arcs[region->units[unit].parent_arc[side]];

		check_interrupts_at(search->flow_count);
		send(search, side, arc);
		unit = arc->from;
	}
}

static void
count_path(PathSearch *search)
{
	search->paths++;
	for (int side = SOURCE; side <= GROUP; side++)
	{
		search->trees[side].is_complete = false;
		search->trees[side].work_at_path = search->trees[side].work;
	}
}

static int32
new_branch(PathSearch *search)
{
	int_list_add(&search->spent, 0);
	return search->spent.count - 1;
}

static inline void
reach(PathSearch *search, int side, int32 unit, int32 arc, int32 branch)
{
	search->region->units[unit].branch[side] = branch;
	search->region->units[unit].parent_arc[side] = arc;
	int_list_add(&search->trees[side].queue, unit);
}

static void
start_tree(PathSearch *search, int side)
{
	Tree *tree = &search->trees[side];

	tree->root_branch = new_branch(search);
	tree->queue.count = tree->next = tree->put_off.count = 0;
	tree->cheapest_put_off = NOTHING_PUT_OFF;
	tree->is_complete = true;
	tree->work_at_start = tree->work_at_path = tree->work;
	for (int32 i = 0; i < tree->roots.count; i++)
		reach(search, side, tree->roots.items[i], NO_ARC, tree->root_branch);
	search->region->budget -= tree->roots.count;
}

static void
plant_tree(PathSearch *search, int side, int32 root)
{
	search->trees[side].roots.count = 0;
	int_list_add(&search->trees[side].roots, root);
	start_tree(search, side);
}

void
paths_start_group(PathSearch *search, int32 unit)
{
	search->trees[SOURCE].work = search->trees[GROUP].work = 0;
	plant_tree(search, GROUP, unit);
}

/* Grows a tree by the arcs of a live unit. */
static void
scan(PathSearch *search, int side, int32 unit)
{
	Region *region = search->region;
	const Unit *from = &region->units[unit];
	int32 root_branch = search->trees[side].root_branch;
	bool is_root = from->parent_arc[side] == NO_ARC;

	region->budget -= 1 + (from->arc_end - from->first_arc) / 2;
	FOR_EACH_ARC(at, region, unit)
	{
		const Arc *arc = &region->arcs[at];
		const Unit *to = &region->units[arc->to];
		bool meets = is_live(search, !side, to);

		if (to->is_removed || (!meets && to->branch[side] >= root_branch) ||
			(from->flow_count > 0 && flow_along(search, arc) == direction_of(side)))
			continue;
		if (meets)
		{
			spend_branch(search, side, unit);
			send(search, side, arc);
			spend_branch(search, !side, arc->to);
			count_path(search);
			if (!is_root || search->paths == region->k)
				break;
		}
		else
			reach(search, side, arc->to, at, is_root ? new_branch(search) : from->branch[side]);
	}
}

/* Takes a unit from a tree's queue. */
static void
grow(PathSearch *search, int side)
{
	Region *region = search->region;
	Tree *tree = &search->trees[side];
	int32 unit = tree->queue.items[tree->next++];

	region_prefetch(region, tree->queue.items + tree->next, tree->queue.count - tree->next);
	if (!is_live(search, side, &region->units[unit]))
		return;
	if (!expand_within(region, unit, cost_limit(search)))
	{
		int_list_add(&tree->put_off, unit);
		tree->cheapest_put_off = Min(tree->cheapest_put_off, region_expansion_cost(region, unit));
		region->budget -= 2;
	}
	scan(search, side, unit);
}

static void
take_up_again(Tree *tree)
{
	for (int32 i = 0; i < tree->put_off.count; i++)
		int_list_add(&tree->queue, tree->put_off.items[i]);
	tree->put_off.count = 0;
	tree->cheapest_put_off = NOTHING_PUT_OFF;
}

static inline bool
has_run_out(const Tree *tree)
{
	return tree->next == tree->queue.count;
}

/* All that it could do next is too dear. */
static inline bool
is_held_up(const PathSearch *search, const Tree *tree)
{
	return has_run_out(tree) && tree->is_complete && tree->put_off.count > 0 &&
		   tree->cheapest_put_off > cost_limit(search);
}

/* Starting again would cost little beside what it has spent in vain since the last path. */
static inline bool
makes_no_headway(const PathSearch *search, const Tree *tree)
{
	return tree->work - tree->work_at_path >
		   3 * (tree->work_at_path - tree->work_at_start) + 256 + 4 * (int64) search->region->k;
}

static int
whose_turn(PathSearch *search)
{
	const Tree *trees = search->trees;
	int side = trees[GROUP].work < trees[SOURCE].work ? GROUP : SOURCE;

	if (!is_held_up(search, &trees[side]))
		return side;
	if (!is_held_up(search, &trees[!side]))
		return !side;
	side = trees[GROUP].cheapest_put_off < trees[SOURCE].cheapest_put_off ? GROUP : SOURCE;
	search->affordable = trees[side].cheapest_put_off;
	return side;
}

static void
start_test(PathSearch *search, int32 source)
{
	Unit *units = search->region->units;

	while (search->flow_count > 0)
		units[search->flows[--search->flow_count].unit].flow_count = 0;
	search->test++;
	search->paths = 0;
	search->trees[SOURCE].work -= HEAD_START_PER_PATH * (int64) search->region->k;
	search->budget_at_test = search->region->budget;
	search->affordable = cheap_cost(search->region);
	if (is_live(search, GROUP, &units[source]))
	{
		spend_branch(search, GROUP, source);
		count_path(search);
	}
	plant_tree(search, SOURCE, source);
}

/* Makes the source a root of the group's tree, which gains all that the source's had reached. */
static void
join_group(PathSearch *search)
{
	Region *region = search->region;
	NodeList reached = int_list_nodes(&search->trees[SOURCE].queue);
	int32 root_branch = search->trees[GROUP].root_branch;

	int_list_add(&search->trees[GROUP].roots, reached.nodes[0]);
	reach(search, GROUP, reached.nodes[0], NO_ARC, root_branch);
	for (int32 i = 1; i < reached.count; i++)
	{
		int32 arc = region->units[reached.nodes[i]].parent_arc[SOURCE];
		int32 branch;

		check_interrupts_at(i);
		if (region->units[reached.nodes[i]].branch[GROUP] >= root_branch)
			continue;
		branch = region->units[region->arcs[arc].from].branch[GROUP];
		reach(search, GROUP, reached.nodes[i], arc,
			  branch == root_branch ? new_branch(search) : branch);
	}
}

PathOutcome
paths_connect(PathSearch *search, int32 unit, int64 budget_floor)
{
	Region *region = search->region;

	start_test(search, unit);
	while (search->paths < region->k)
	{
		int side = whose_turn(search);
		Tree *tree = &search->trees[side];
		int64 budget = region->budget;

		smcs_check_interrupts();
		if (budget < budget_floor)
			return PATHS_GAVE_UP;
		if (!tree->is_complete && (has_run_out(tree) || makes_no_headway(search, tree)))
			start_tree(search, side);
		else if (!has_run_out(tree))
			grow(search, side);
		else if (tree->put_off.count > 0)
			take_up_again(tree);
		else
		{
			search->cut_tree = side;
			return PATHS_CUT;
		}
		tree->work += budget - region->budget;
	}
	join_group(search);
	return PATHS_FOUND;
}

/* A unit that was put off is listed more than once. */
NodeList
paths_cut_side(const PathSearch *search)
{
	return int_list_nodes(&search->trees[search->cut_tree].queue);
}
