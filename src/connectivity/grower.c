/*
 * grower.c
 *		A set of nodes that grows by proving each new member k-edge-connected to those before.
 *
 * The cheapest proof is tried first: k edges from the group, then paths of two edges, then a flow
 * (preflow.h).  A search that uses up its budget waits, with a larger one, behind the cheaper
 * searches.  So the cost of a cut follows its smaller side, whichever side the group is on.
 *
 * In a random graph a search reads n / s nodes to find a group of s, which adds up to n log n.  So
 * growth is reported as slow while a pass over the piece (branchings.h) would cost less.
 */
#include "connectivity/grower.h"

#include "connectivity/branchings.h"
#include "graph/loop.h"

/* The pace is judged when searches have read 1 in this many of the piece's entries, and a few. */
#define REVIEW_SHARE 8
#define LEAST_REVIEWED 1024

/* It is slow if they have settled less than 1 in this many of its nodes by then. */
#define SLOW_SHARE 32

/* Each try of branchings that fails doubles the wait for the next, up to this many times. */
#define MAX_DOUBLINGS 8

void
grower_begin(Grower *grower, const Graph *graph, int32 k)
{
	size_t count = graph->node_count;
	int32 *arrays = NEW_ARRAY(int32, 2 * count + Min(k, graph->offsets[count]));

	*grower =
		(Grower){.members = arrays, .borrowed = arrays + count, .helpers = arrays + 2 * count};
	cutter_begin(&grower->cutter, graph, k);
}

void
grower_end(Grower *grower)
{
	cutter_end(&grower->cutter);
	smcs_free(grower->members);
}

static inline void
join(Grower *grower, int32 node)
{
	grower->members[grower->member_count++] = node;
	cutter_close_node(&grower->cutter, node, STANDING_GROUP);
}

static inline void
borrow(Grower *grower, NodeList list)
{
	for (int32 i = 0; i < list.count; i++)
	{
		CutNode *state = &grower->cutter.nodes[list.nodes[i]];

		if (state->standing == STANDING_OPEN && !state->is_borrowed)
		{
			state->is_borrowed = true;
			grower->borrowed[grower->borrowed_count++] = list.nodes[i];
		}
	}
}

/* Counts the edges of new members, and takes in every node that k of them reach. */
static void
scan_members(Grower *grower)
{
	Cutter *cutter = &grower->cutter;

	for (; grower->members_scanned < grower->member_count; grower->members_scanned++)
	{
		const int32 *queue = grower->members + grower->members_scanned;
		NodeList list = graph_neighbors(cutter->graph, queue[0]);

		smcs_check_interrupts();
		prefetch_neighbors(cutter->graph, queue, grower->member_count - grower->members_scanned,
						   cutter->nodes, sizeof(CutNode));
		grower->work += list.count;
		for (int32 i = 0; i < list.count; i++)
		{
			CutNode *neighbor = &cutter->nodes[list.nodes[i]];

			if (neighbor->standing != STANDING_OPEN)
				continue;
			cutter->boundary++;
			if (++neighbor->attachment == cutter->k)
				join(grower, list.nodes[i]);
			else
				cutter_freshen(cutter, list.nodes[i]);
		}
	}
}

/* The Padberg-Rinaldi test by common neighbours, between the group and a node. */
static void
test_short_paths(Grower *grower, int32 node)
{
	CutNode *nodes = grower->cutter.nodes;
	NodeList list = graph_neighbors(grower->cutter.graph, node);
	int32 needed = grower->cutter.k - nodes[node].attachment;
	int32 found = 0;

	grower->work += list.count;

	/* Attachments are used up for the moment, so that parallel edges can't share one. */
	for (int32 i = 0; i < list.count && found < needed; i++)
	{
		bool helps = nodes[list.nodes[i]].attachment > 0;

		nodes[list.nodes[i]].attachment -= helps;
		grower->helpers[found] = list.nodes[i];
		found += helps;
	}
	for (int32 i = 0; i < found; i++)
		nodes[grower->helpers[i]].attachment++;
	if (found < needed)
		cutter_wait(&grower->cutter, node, 0);
	else
	{
		borrow(grower, (NodeList){grower->helpers, found});
		join(grower, node);
	}
}

static inline int64
search_work(const Cutter *cutter)
{
	return cutter->flow != NULL ? preflow_work(cutter->flow) : 0;
}

/* Says whether the search met a cut. */
static bool
test_flow(Grower *grower, int32 node, int level)
{
	Cutter *cutter = &grower->cutter;
	Preflow *flow = cutter_flow(cutter);
	PullResult result;

	/* In a run of failures the levels take turns, each getting as much work as the one below. */
	while ((result = preflow_pull(flow, node, cutter_budget(cutter, level))) == PULL_GAVE_UP)
		if (++grower->failures[level++] % LEVEL_RATIO != 0)
		{
			cutter_wait(cutter, node, level);
			return false;
		}
	memset(grower->failures, 0, sizeof(grower->failures));
	if (result == PULL_CUT)
		return true;
	borrow(grower, preflow_new_carriers(flow));
	join(grower, node);
	return false;
}

/* Arrays by node cost something too, in a small piece of a large graph. */
static void
plan_review(Grower *grower, int32 doublings)
{
	const Cutter *cutter = &grower->cutter;
	int64 wait = (cutter->volume + cutter->graph->node_count) / REVIEW_SHARE + LEAST_REVIEWED;

	grower->next_review = search_work(cutter) + (wait << Min(doublings, MAX_DOUBLINGS));
	grower->open_at_review = cutter->open_count;
}

static bool
is_slow(Grower *grower)
{
	int32 settled = grower->open_at_review - grower->cutter.open_count;

	if (search_work(&grower->cutter) < grower->next_review)
		return false;
	plan_review(grower, 0);
	return settled < grower->cutter.open_count / SLOW_SHARE;
}

bool
grower_open_piece(Grower *grower)
{
	if (!cutter_open_piece(&grower->cutter))
		return false;
	grower->misses = 0;
	plan_review(grower, 0);
	return true;
}

void
grower_branch(Grower *grower)
{
	Cutter *cutter = &grower->cutter;
	NodeList piece = {cutter->piece_nodes, cutter->piece.size};
	Colors *colors = grow_branchings(cutter);

	if (colors == NULL)
	{
		plan_review(grower, ++grower->misses + 1);
		return;
	}
	for (int32 i = 0; i < piece.count; i++)
	{
		int32 node = piece.nodes[i];

		check_interrupts_at(i);
		if (colors[node] == all_colors(cutter->k) && cutter->nodes[node].standing == STANDING_OPEN)
			join(grower, node);
		else if (colors[node] != 0)
			borrow(grower, (NodeList){&node, 1});
	}
	smcs_free(colors);
	plan_review(grower, 3);
}

void
grower_seed(Grower *grower, int32 seed)
{
	grower->member_count = grower->members_scanned = 0;
	join(grower, seed);
}

void
grower_join(Grower *grower, int32 node)
{
	join(grower, node);
}

bool
grower_grow_nearby(Grower *grower, int64 work_limit)
{
	Cutter *cutter = &grower->cutter;

	for (scan_members(grower); cutter->boundary >= cutter->k; scan_members(grower))
	{
		int32 node = cutter_next_fresh(cutter);

		if (node == NO_NODE)
			break;
		test_short_paths(grower, node);
		if (grower->work > work_limit)
			return false;
	}
	return true;
}

Progress
grower_grow(Grower *grower)
{
	Cutter *cutter = &grower->cutter;

	/* Every node with an attachment is in a queue, so there is a next one to test. */
	for (scan_members(grower); cutter->boundary >= cutter->k; scan_members(grower))
	{
		int level;
		int32 node = cutter_next_test(cutter, &level);

		if (level == LEVEL_FRESH)
			test_short_paths(grower, node);
		else if (test_flow(grower, node, level))
			return PROGRESS_CUT;
		else if (is_slow(grower))
			return PROGRESS_SLOW;
	}
	return PROGRESS_COMPLETE;
}

bool
grower_finish(Grower *grower)
{
	bool all_joined = true;

	while (grower->borrowed_count > 0)
	{
		CutNode *state = &grower->cutter.nodes[grower->borrowed[--grower->borrowed_count]];

		all_joined &= state->standing == STANDING_GROUP;
		state->is_borrowed = false;
	}
	cutter_forget_group(&grower->cutter);
	return all_joined;
}
