/*
 * expand.c
 *		A candidate answer from a breadth-first ball: Expand and Bounded-Expand of Hu et al.
 *
 * The ball starts as a Steiner tree.  Each step adds all neighbours of the member nearest to the
 * query that still has some outside.  The paper tests the ball after every step.  A ball that
 * passes the test still passes when larger, so doubling and bisecting find the same first step
 * with a logarithmic number of tests.
 */
#include "minimal/paper/expand.h"

#include "minimal/query_component.h"

typedef enum BallState
{
	IN_TREE, /* a member that the search from the query has yet to reach */
	QUEUED
} BallState;

typedef struct Ball
{
	Vicinity *vicinity;
	IntList members; /* in the order of joining */
	IntList queue;   /* in the order of distance from the query */
	int32 next;      /* in the queue */
	NodeMap states;
} Ball;

/* The seed begins with the query nodes. */
static Ball
ball_create(Vicinity *vicinity, NodeList seed)
{
	Ball ball = {.vicinity = vicinity};

	int_list_assign(&ball.members, seed);
	int_list_assign(&ball.queue, (NodeList){seed.nodes, vicinity->query_count});
	for (int32 i = 0; i < seed.count; i++)
		node_map_put(&ball.states, seed.nodes[i], i < vicinity->query_count ? QUEUED : IN_TREE);
	return ball;
}

static void
ball_free(Ball *ball)
{
	int_list_free(&ball->members);
	int_list_free(&ball->queue);
	node_map_free(&ball->states);
}

/* Takes whole steps until the ball has `size` nodes or can't grow; returns at most that many. */
static NodeList
ball_reach(Ball *ball, int64 size)
{
	while (ball->members.count < size && ball->next < ball->queue.count)
	{
		NodeList list = vicinity_neighbors(ball->vicinity, ball->queue.items[ball->next++]);

		smcs_check_interrupts();
		for (int32 i = 0; i < list.count; i++)
		{
			int32 *state = node_map_slot(&ball->states, list.nodes[i]);

			if (*state == NOT_MAPPED)
				int_list_add(&ball->members, list.nodes[i]);
			if (*state != QUEUED)
				int_list_add(&ball->queue, list.nodes[i]);
			*state = QUEUED;
		}
	}
	return (NodeList){ball->members.items, (int32) Min(size, ball->members.count)};
}

/* The fewest of the ball's nodes, `least` or more, that pass the test; 0 if `bound` don't. */
static int32
first_passing_size(Ball *ball, int32 k, int32 least, int32 bound, IntList *scratch)
{
	int32 low = least;
	int32 high;

	for (int64 size = least;; size *= 2)
	{
		NodeList nodes = ball_reach(ball, Min(size, bound));

		high = nodes.count;
		if (query_component(ball->vicinity, nodes, k, scratch))
			break;
		if (high < size || high == bound)
			return 0;
		low = high + 1;
	}
	while (low < high)
	{
		int32 middle = low + (high - low) / 2;

		if (query_component(ball->vicinity, ball_reach(ball, middle), k, scratch))
			high = middle;
		else
			low = middle + 1;
	}
	return high;
}

/* The highest connectivity, at most k, that the query has among connected nodes. */
static int32
best_component(Vicinity *vicinity, NodeList nodes, int32 k, IntList *component)
{
	int32 low = 0;

	for (int32 trial = k; low < k; trial = low + (k - low + 1) / 2)
	{
		if (query_component(vicinity, nodes, trial, component))
			low = trial;
		else
			k = trial - 1;
	}
	if (low == 0)
		smcs_fail(FAILURE_DAMAGED, "a neighbour list lacks an edge that another has");
	return low;
}

/* O(log n) component computations on at most twice the final ball. */
int32
paper_expand(Vicinity *vicinity, int32 k, int32 bound, IntList *candidate)
{
	IntList tree = {0};
	Ball ball;
	int32 size;
	int32 reached;

	if (!vicinity_steiner_nodes(vicinity, &(TreeSearch){NO_BOUND}, &tree))
		smcs_fail(FAILURE_DAMAGED, "a component of the hierarchy is not connected");
	bound = Max(bound, Max(tree.count, 2));
	ball = ball_create(vicinity, int_list_nodes(&tree));
	size = first_passing_size(&ball, k, Min(tree.count + 1, bound), bound, candidate);
	if (size > 0)
	{
		/* Go to the end of the step that brought the last of these nodes. */
		ball_free(&ball);
		ball = ball_create(vicinity, int_list_nodes(&tree));
		ball_reach(&ball, size);
	}
	else if (ball.members.count < bound)
		smcs_fail(FAILURE_DAMAGED, "a component of the hierarchy lacks its connectivity");
	reached =
		best_component(vicinity, ball_reach(&ball, Min(ball.members.count, bound)), k, candidate);
	ball_free(&ball);
	int_list_free(&tree);
	return reached;
}

void
expand_ball(Vicinity *vicinity, NodeList seed, int32 size, IntList *nodes)
{
	Ball ball = ball_create(vicinity, seed);

	int_list_assign(nodes, ball_reach(&ball, Max(size, seed.count)));
	ball_free(&ball);
}
