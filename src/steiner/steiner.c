/*
 * steiner.c
 *		A small tree that joins given nodes.
 *
 * Each terminal starts as a tree of its own.  Small trees first, a tree is joined to the nearest
 * node of any other by a shortest path.  Whatever the order, the paths together are no longer than
 * a minimum spanning tree of the terminals' distances, which is within twice the optimum (Kou,
 * Markowsky and Berman 1981).
 *
 * A path is found by breadth-first search from both ends, a level at a time, always on the side
 * with fewer edges to read.  So a search stays near its tree and seldom reads a hub's list.  Among
 * paths of one length it prefers nodes next to many terminals, and then hubs, as later paths are
 * likely to end there.
 */
#include "steiner/steiner.h"

#include "graph/node_map.h"
#include "graph/score_sort.h"

#define NONE (-1)

/* A terminal with more neighbours than this says little about any one of them. */
#define MAX_TELLING_DEGREE 4096

/* A search that has read fewer entries of lists goes on, however long its paths. */
#define QUICK_ENTRIES 100000

/* A node of the forest.  Terminals come first, and a tree has the number of one of its own. */
typedef struct Member
{
	int32 node;
	int32 parent;
	int32 tree;
	int32 next; /* in a ring of the tree's members */
} Member;

typedef struct TreeTotals
{
	int32 size; /* 0 once joined to another */
	int64 degrees;
} TreeTotals;

typedef struct Visit
{
	int32 node;
	int32 from; /* the visit before; NONE at a member */
} Visit;

/* One end of a search. */
typedef struct Side
{
	NodeMap seen; /* node to visit */
	Visit *visits;
	int32 count;
	int32 room;
	int32 level_start;
	RankedItem *level; /* the last level's visits, if `ranked` */
	int32 level_room;
	bool ranked;
	int64 cost; /* edges to read for the next level; a lower bound until it is ranked */
} Side;

typedef struct Forest
{
	GraphView *view;
	TreeSearch *search;
	NodeMap member_of;
	NodeMap terminals_near; /* node to the number of terminals among its neighbours, less one */
	Member *members;
	int32 count;
	int32 room;
	TreeTotals *trees;
	int64 degrees; /* of all members */
	int32 source;  /* the tree that is being joined */
	Side near;     /* from that tree */
	Side far;      /* from all others */
} Forest;

static int64
appeal(const Forest *forest, int32 node, int32 degree)
{
	return (int64) (node_map_get(&forest->terminals_near, node) + 1) << 32 | degree;
}

static void
count_terminals_near(Forest *forest, NodeList terminals)
{
	for (int32 i = 0; i < terminals.count; i++)
	{
		NodeList list;

		smcs_check_interrupts();
		if (forest->view->degree(forest->view, terminals.nodes[i]) > MAX_TELLING_DEGREE)
			continue;
		list = forest->view->neighbors(forest->view, terminals.nodes[i]);
		for (int32 j = 0; j < list.count; j++)
			++*node_map_slot(&forest->terminals_near, list.nodes[j]);
	}
}

/* Adds a node to a tree, as its root if `parent` is NONE, and returns its member number. */
static int32
add_member(Forest *forest, int32 node, int32 parent)
{
	int32 member = forest->count++;
	int32 tree = parent == NONE ? member : forest->members[parent].tree;
	int32 degree = forest->view->degree(forest->view, node);

	RESERVE(forest->members, forest->room, forest->count);
	forest->members[member] = (Member){node, parent, tree, member};
	forest->members[member].next = forest->members[tree].next;
	forest->members[tree].next = member;
	forest->trees[tree].size++;
	forest->trees[tree].degrees += degree;
	forest->degrees += degree;
	node_map_put(&forest->member_of, node, member);
	return member;
}

/* Makes `member` the root of its tree, and then a child of `parent`. */
static void
hang(Forest *forest, int32 member, int32 parent)
{
	while (member != NONE)
	{
		int32 above = forest->members[member].parent;

		forest->members[member].parent = parent;
		parent = member;
		member = above;
	}
}

static void
visit(Side *side, int32 node, int32 from)
{
	int32 *slot = node_map_slot(&side->seen, node);

	if (*slot != NOT_MAPPED)
		return;
	*slot = side->count;
	RESERVE(side->visits, side->room, side->count + 1);
	side->visits[side->count++] = (Visit){node, from};
}

static void
reset_side(Side *side, int64 cost)
{
	node_map_free(&side->seen);
	side->count = side->level_start = 0;
	side->ranked = false;
	side->cost = cost;
}

/* Orders a side's last level and finds its true cost.  The far side's first is listed only now. */
static void
rank_level(Forest *forest, Side *side)
{
	if (side->count == 0)
		for (int32 member = 0; member < forest->count; member++)
			if (forest->members[member].tree != forest->source)
				visit(side, forest->members[member].node, NONE);
	RESERVE(side->level, side->level_room, side->count - side->level_start);
	side->cost = 0;
	for (int32 i = side->level_start; i < side->count; i++)
	{
		int32 node = side->visits[i].node;
		int32 degree = forest->view->degree(forest->view, node);

		smcs_check_interrupts();
		side->level[i - side->level_start] = (RankedItem){appeal(forest, node, degree), i};
		side->cost += degree;
	}
	sort_by_score(side->level, side->count - side->level_start);
	side->ranked = true;
}

static bool
has_reached(const Forest *forest, const Side *side, int32 node)
{
	int32 member;

	if (side->count > 0)
		return node_map_get(&side->seen, node) != NOT_MAPPED;
	member = node_map_get(&forest->member_of, node);
	return member != NOT_MAPPED && forest->members[member].tree != forest->source;
}

/* The most appealing node of a list that the side has reached, or NO_NODE. */
static int32
best_reached(const Forest *forest, const Side *side, NodeList list)
{
	int32 best = NO_NODE;
	int64 best_appeal = -1;

	for (int32 i = 0; i < list.count; i++)
		if (has_reached(forest, side, list.nodes[i]))
		{
			int32 node = list.nodes[i];
			int64 node_appeal = appeal(forest, node, 0);

			if (node_appeal > best_appeal)
			{
				best = node;
				best_appeal = node_appeal;
			}
		}
	return best;
}

/* Reads a side's last level.  Stops at an edge from this side to the other, and returns true. */
static bool
advance(Forest *forest, Side *side, const Side *other, Edge *meeting)
{
	int32 level_count = side->count - side->level_start;

	side->level_start = side->count;
	for (int32 i = 0; i < level_count; i++)
	{
		int32 from = side->level[i].item;
		NodeList list = forest->view->neighbors(forest->view, side->visits[from].node);

		smcs_check_interrupts();
		forest->search->entries += list.count;
		*meeting = (Edge){side->visits[from].node, best_reached(forest, other, list)};
		if (meeting->v != NO_NODE)
			return true;
		for (int32 j = 0; j < list.count; j++)
			visit(side, list.nodes[j], from);
	}
	side->ranked = false;
	side->cost = side->count - side->level_start;
	return false;
}

/* Adds the path by which a side reached a node to the tree it came from; returns its member. */
static int32
add_path(Forest *forest, Side *side, int32 node)
{
	int32 member = node_map_get(&forest->member_of, node);
	int32 current;
	int32 onward = NONE;

	if (member != NOT_MAPPED)
		return member;

	/* Turn the path round, so that it leads away from the tree. */
	current = node_map_get(&side->seen, node);
	while (side->visits[current].from != NONE)
	{
		int32 from = side->visits[current].from;

		side->visits[current].from = onward;
		onward = current;
		current = from;
	}
	member = node_map_get(&forest->member_of, side->visits[current].node);
	for (; onward != NONE; onward = side->visits[onward].from)
	{
		smcs_check_interrupts();
		member = add_member(forest, side->visits[onward].node, member);
	}
	return member;
}

/* Hangs the source tree, by one of its members, under a member of another tree. */
static void
merge_trees(Forest *forest, int32 member, int32 parent)
{
	Member *members = forest->members;
	int32 source = forest->source;
	int32 target = members[parent].tree;
	int32 after_target = members[target].next;

	hang(forest, member, parent);
	for (member = source; members[member].tree == source; member = members[member].next)
		members[member].tree = target;
	members[target].next = members[source].next;
	members[source].next = after_target;
	forest->trees[target].size += forest->trees[source].size;
	forest->trees[target].degrees += forest->trees[source].degrees;
	forest->trees[source].size = 0;
}

/* Joins a tree to the nearest other one; false if it can reach none, or none can reach it. */
static bool
join_nearest(Forest *forest, int32 source)
{
	Side *near = &forest->near;
	Side *far = &forest->far;
	int32 member = source;

	forest->source = source;
	reset_side(near, 0);
	reset_side(far, forest->degrees - forest->trees[source].degrees);
	do
	{
		visit(near, forest->members[member].node, NONE);
		member = forest->members[member].next;
	} while (member != source);

	for (int32 depth = 0;;)
	{
		Side *side = near->cost <= far->cost ? near : far;
		Edge meeting;

		if (!side->ranked)
			rank_level(forest, side);
		else if (side->cost == 0)
			return false;
		else if (depth++ >= forest->search->longest && forest->search->entries > QUICK_ENTRIES)
		{
			forest->search->gave_up = true;
			return false;
		}
		else if (advance(forest, side, side == near ? far : near, &meeting))
		{
			member = add_path(forest, near, side == near ? meeting.u : meeting.v);
			merge_trees(forest, member,
						add_path(forest, far, side == near ? meeting.v : meeting.u));
			return true;
		}
	}
}

static bool
join_all(Forest *forest, int32 terminal_count)
{
	int32 trees_left = terminal_count;

	for (int64 size_limit = 1; trees_left > 1; size_limit *= 2)
		for (int32 tree = 0; tree < terminal_count && trees_left > 1; tree++)
		{
			if (forest->trees[tree].size == 0 || forest->trees[tree].size > size_limit)
				continue;
			if (!join_nearest(forest, tree))
				return false;
			trees_left--;
		}
	return true;
}

static void
free_side(Side *side)
{
	node_map_free(&side->seen);
	smcs_free(side->visits);
	smcs_free(side->level);
}

/*
 * One search for each terminal but one.  A search reads at most the whole view, and as a rule only
 * the nodes within half the path's length of either end.
 */
Tree
steiner_tree_within(GraphView *view, NodeList terminals, TreeSearch *search)
{
	Forest forest = {
		.view = view, .search = search, .trees = NEW_ZEROED(TreeTotals, terminals.count)};
	Tree tree = {0};

	for (int32 i = 0; i < terminals.count; i++)
		add_member(&forest, terminals.nodes[i], NONE);
	if (terminals.count > 2)
		count_terminals_near(&forest, terminals);
	if (terminals.count > 0 && join_all(&forest, terminals.count))
	{
		hang(&forest, 0, NONE);
		tree = (Tree){forest.count, NEW_ARRAY(int32, forest.count), NEW_ARRAY(int32, forest.count)};
		for (int32 i = 0; i < forest.count; i++)
		{
			int32 parent = forest.members[i].parent;

			tree.nodes[i] = forest.members[i].node;
			tree.parents[i] = parent == NONE ? NO_NODE : forest.members[parent].node;
		}
	}
	free_side(&forest.near);
	free_side(&forest.far);
	node_map_free(&forest.member_of);
	node_map_free(&forest.terminals_near);
	smcs_free(forest.members);
	smcs_free(forest.trees);
	return tree;
}

Tree
steiner_tree(GraphView *view, NodeList terminals)
{
	return steiner_tree_within(view, terminals, &(TreeSearch){PG_INT32_MAX});
}

void
tree_free(Tree *tree)
{
	smcs_free(tree->nodes);
	smcs_free(tree->parents);
	*tree = (Tree){0};
}
