/*
 * exact_search.c
 *		Branch and cut for a smallest k-edge-connected group, which can be paused and resumed.
 *
 * A branch stands for the groups that have some nodes and lack others.  The relaxation gives it a
 * lower bound.  It is closed when that passes the size sought, and otherwise split on a node with a
 * fractional share.  All rows hold in every branch, so one simplex serves them all.
 *
 * The invariant: if a group of at most max_size nodes exists, a smallest one is in an open branch.
 * Only a proved bound closes a branch.  So no group is smaller than the least bound of an open one,
 * or than max_size + 1.  Taking the branch with the least bound first makes that rise.
 *
 * A node can take the place of a neighbour that it dominates, so the branch without it needs none
 * of those.  That saves a quarter of the steps of hard proofs on real graphs.
 *
 * Groups come from rounding, which the caller supplies, and which gets a fixed part of the work.
 * Pseudocosts choose the node to split on; they buy 2 in 115 proofs on real graphs.
 */
#include "exact/exact_search.h"

#include "exact/relaxation.h"

#include <math.h>

#define NO_BRANCH (-1)
#define ROOT 0

/* How far the objective must pass a size, so that the proved bound does too. */
#define CUTOFF_MARGIN 1e-3

/* The root gets rows until this many rounds of them raise its objective by less than so much. */
#define ROUNDS_PER_TRIAL 3
#define LEAST_PROGRESS 0.2

/* Rounding's part of the work.  The first steps, which may be all there are, count four times. */
#define ROUNDING_PART 0.1
#define EARLY_STEPS 3000000

/* A heuristic's step takes about this many of the simplex's. */
#define HEURISTIC_STEP 3

/* How many observations the mean pseudocost counts for in a node's own. */
#define PRIOR_WEIGHT 0.5

typedef struct Branch
{
	int32 parent;
	int32 node; /* what it adds to its parent's conditions; NO_NODE at the root */
	bool is_member;
	int32 bound;
	int32 older; /* the open one before it with the same bound */
	float share; /* these two in the parent's solution */
	float objective;
} Branch;

/* How much leaving a node out, and taking it in, have raised the objective by unit of share. */
typedef struct Pseudocost
{
	float sum[2];
	float count[2];
} Pseudocost;

struct ExactSearch
{
	Vicinity *vicinity;
	Relaxation relaxation;
	Rounding rounding;
	void *context;
	int32 max_size;
	IntList best; /* what this call has found */
	IntList pool;

	Branch *branches;
	int32 branch_count;
	int32 branch_room;
	IntList newest;    /* by bound: the last of its open branches but the current one */
	int32 taken_bound; /* that the current one had when it was taken */
	int32 current;     /* open too; NO_BRANCH once all are closed */
	int32 applied;     /* whose conditions the simplex has */
	int32 rounds;      /* of rows at the root */
	double last_objective;
	bool restarted; /* for the current branch */
	bool stuck;     /* it can be neither closed nor split */

	Pseudocost *pseudocosts; /* by node */
	int32 pseudocost_count;
	Pseudocost overall;

	int64 paused_at; /* the budget's steps when the last run ended */
	int64 not_mine;  /* those that other searches took */
	int64 rounding_work;
};

static inline int64
work_done(const ExactSearch *exact)
{
	return exact->vicinity->budget->spent - exact->not_mine;
}

/* The open branches */

static int32
record_branch(ExactSearch *exact, Branch branch)
{
	RESERVE(exact->branches, exact->branch_room, exact->branch_count + 1);
	exact->branches[exact->branch_count] = branch;
	exact->relaxation.other_bytes = exact->branch_room * (int64) sizeof(Branch);
	return exact->branch_count++;
}

/* Adds an open branch, whose bound is no less than that of the current one. */
static void
add_branch(ExactSearch *exact, Branch branch)
{
	while (exact->newest.count <= branch.bound)
		int_list_add(&exact->newest, NO_BRANCH);
	branch.older = exact->newest.items[branch.bound];
	exact->newest.items[branch.bound] = record_branch(exact, branch);
}

/* Of the open branches but the current one; newest.count if there are none. */
static int32
least_bound(const ExactSearch *exact)
{
	int32 bound = exact->taken_bound;

	while (bound < exact->newest.count && exact->newest.items[bound] == NO_BRANCH)
		bound++;
	return bound;
}

/* Gives the simplex a branch's conditions.  A parent's number is below its children's. */
static void
apply_conditions(ExactSearch *exact, int32 target)
{
	const Branch *branches = exact->branches;
	Simplex *simplex = exact->relaxation.simplex;
	int32 common = exact->applied;

	for (int32 other = target; common != other;)
		if (common > other)
		{
			simplex_set_range(simplex, branches[common].node, false, true);
			common = branches[common].parent;
		}
		else
			other = branches[other].parent;
	for (int32 branch = target; branch != common; branch = branches[branch].parent)
		simplex_set_range(simplex, branches[branch].node, branches[branch].is_member,
						  branches[branch].is_member);
	exact->applied = target;
}

/* The least bound first; among equals the newest, whose basis is likely to be near. */
static void
go_to_next(ExactSearch *exact)
{
	int32 bound = exact->taken_bound = least_bound(exact);

	exact->current = bound < exact->newest.count ? exact->newest.items[bound] : NO_BRANCH;
	if (exact->current != NO_BRANCH)
		exact->newest.items[bound] = exact->branches[exact->current].older;
	exact->restarted = false;
}

/* Rounding */

/* A solution that is a group is never dropped for want of steps, as its branch can't be split. */
static void
round_solution(ExactSearch *exact, bool is_group)
{
	NodeList support = int_list_nodes(&exact->relaxation.support);
	Budget *budget = exact->vicinity->budget;
	int64 start = budget->spent;
	int64 limit = budget->limit;
	int32 favored = 0;

	while (favored < support.count &&
		   simplex_value(exact->relaxation.simplex, support.nodes[favored]) > 0.5)
		favored++;
	budget->limit = is_group ? UNLIMITED : limit;
	if (exact->rounding(exact->context, support, favored, exact->max_size, &exact->pool) &&
		exact->pool.count <= exact->max_size)
	{
		int_list_assign(&exact->best, int_list_nodes(&exact->pool));
		exact->max_size = exact->pool.count - 1;
	}
	budget->limit = limit;
	budget->spent = start + HEURISTIC_STEP * (budget->spent - start);
	exact->rounding_work += budget->spent - start;
}

/* The root's first solutions say too little. */
static bool
is_time_to_round(const ExactSearch *exact)
{
	double work = (double) work_done(exact);

	return (exact->current != ROOT || exact->rounds > ROUNDS_PER_TRIAL) &&
		   (double) exact->rounding_work < ROUNDING_PART * (work + 3 * Min(work, EARLY_STEPS));
}

/* Splitting */

static void
record_pseudocost(ExactSearch *exact, double objective)
{
	const Branch *branch = &exact->branches[exact->current];
	int way = branch->is_member;
	float rise;

	if (branch->node == NO_NODE)
		return;
	rise = (float) (Max(objective - branch->objective, 0) /
					Max(way ? 1 - branch->share : branch->share, 0.05));
	exact->pseudocosts[branch->node].sum[way] += rise;
	exact->pseudocosts[branch->node].count[way]++;
	exact->overall.sum[way] += rise;
	exact->overall.count[way]++;
}

static double
expected_rise(const ExactSearch *exact, int32 node, int way)
{
	const Pseudocost *own = &exact->pseudocosts[node];
	double mean = (exact->overall.sum[way] + 1) / (exact->overall.count[way] + 1);

	return (own->sum[way] + PRIOR_WEIGHT * mean) / (own->count[way] + PRIOR_WEIGHT);
}

/* The node whose two branches promise the highest bounds; NO_NODE if all shares are whole. */
static int32
choose_node(ExactSearch *exact)
{
	NodeList support = simplex_support(exact->relaxation.simplex);
	int32 count = exact->vicinity->count;
	int32 best = NO_NODE;
	double best_score = -1;

	if (exact->pseudocost_count < count)
	{
		exact->pseudocosts =
			smcs_resize(exact->pseudocosts, 2 * (size_t) count, sizeof(Pseudocost));
		while (exact->pseudocost_count < 2 * count)
			exact->pseudocosts[exact->pseudocost_count++] = (Pseudocost){0};
	}
	for (int32 i = 0; i < support.count; i++)
	{
		int32 node = support.nodes[i];
		double share = simplex_value(exact->relaxation.simplex, node);
		double score =
			share * expected_rise(exact, node, 0) * (1 - share) * expected_rise(exact, node, 1);

		if (share > VALUE_TOLERANCE && share < 1 - VALUE_TOLERANCE && score > best_score)
		{
			best = node;
			best_score = score;
		}
	}
	return best;
}

/* The nodes that it dominates are left out with it, each by a branch that is never open itself. */
static void
split_current(ExactSearch *exact, int32 node)
{
	Simplex *simplex = exact->relaxation.simplex;
	NodeList dominated = relaxation_dominated(&exact->relaxation, node);
	Branch child = {.parent = exact->current,
					.node = node,
					.bound = exact->branches[exact->current].bound,
					.share = (float) simplex_value(simplex, node),
					.objective = (float) simplex_objective(simplex)};

	for (int32 i = 0; i < dominated.count; i++)
		child.parent = record_branch(exact, (Branch){child.parent, dominated.nodes[i]});
	add_branch(exact, child);
	child.parent = exact->current;
	child.is_member = true;
	add_branch(exact, child);
	go_to_next(exact);
}

/* Bounding */

/* Returns true if the bound closes the branch. */
static bool
raise_bound(ExactSearch *exact)
{
	Branch *branch = &exact->branches[exact->current];
	double bound = ceil(simplex_proved_bound(exact->relaxation.simplex));

	branch->bound = Max(branch->bound, (int32) Min(bound, exact->max_size + 1.0));
	return branch->bound > exact->max_size;
}

/* The simplex has said what it can't prove, so rounding errors have misled it. */
static void
recover(ExactSearch *exact)
{
	exact->stuck = exact->restarted;
	exact->restarted = true;
	simplex_restart(exact->relaxation.simplex);
}

/* Below the root, splitting at once pays better than solving again with more rows. */
static bool
is_making_progress(ExactSearch *exact, double objective)
{
	double before = exact->last_objective;

	if (exact->current != ROOT)
		return false;
	if (exact->rounds++ % ROUNDS_PER_TRIAL != 0)
		return true;
	exact->last_objective = objective;
	return objective >= before + LEAST_PROGRESS;
}

/* Solves the current branch's relaxation once, and then tightens it, splits it or closes it. */
static void
take_step(ExactSearch *exact)
{
	Relaxation *relaxation = &exact->relaxation;
	SimplexOutcome outcome;
	double objective;
	int32 node;
	bool persist;
	bool added;

	apply_conditions(exact, exact->current);
	outcome = simplex_solve(relaxation->simplex, exact->max_size + CUTOFF_MARGIN);
	if (outcome == SIMPLEX_OUT_OF_WORK)
		return;
	objective = simplex_objective(relaxation->simplex);
	if (outcome == SIMPLEX_ABOVE_CUTOFF)
	{
		record_pseudocost(exact, Max(objective, exact->max_size));
		if (!raise_bound(exact))
			recover(exact);
		return;
	}

	node = choose_node(exact);
	persist = is_making_progress(exact, objective) || node == NO_NODE;
	added = relaxation_tighten(relaxation, persist);
	if ((node == NO_NODE && !added) || is_time_to_round(exact))
		round_solution(exact, node == NO_NODE && !added);
	exact->stuck = relaxation->full;
	if (added && persist)
		return;
	record_pseudocost(exact, objective);
	if (raise_bound(exact))
		return;
	if (node != NO_NODE)
		split_current(exact, node);
	else
		recover(exact);
}

ExactSearch *
exact_search_create(Vicinity *vicinity, int32 k, pg_prng_state *random, Rounding rounding,
					void *context)
{
	ExactSearch *exact = NEW_ZEROED(ExactSearch, 1);

	exact->vicinity = vicinity;
	exact->not_mine = vicinity->budget->spent;
	exact->relaxation = relaxation_create(vicinity, k, random);
	exact->paused_at = vicinity->budget->spent;
	exact->rounding = rounding;
	exact->context = context;
	exact->max_size = vicinity->view->node_count;
	add_branch(
		exact,
		(Branch){.parent = NO_BRANCH, .node = NO_NODE, .bound = Max(k + 1, vicinity->query_count)});
	go_to_next(exact);
	return exact;
}

void
exact_search_free(ExactSearch *exact)
{
	relaxation_free(&exact->relaxation);
	int_list_free(&exact->best);
	int_list_free(&exact->pool);
	int_list_free(&exact->newest);
	smcs_free(exact->branches);
	smcs_free(exact->pseudocosts);
	smcs_free(exact);
}

void
exact_search_run(ExactSearch *exact, int32 max_size, bool any, int64 steps, IntList *group)
{
	Budget *budget = exact->vicinity->budget;
	int64 limit = budget_narrow(budget, steps);

	exact->max_size = Min(exact->max_size, max_size);
	exact->best.count = 0;
	exact->not_mine += budget->spent - exact->paused_at;
	while (exact->current != NO_BRANCH && !(any && exact->best.count > 0))
	{
		smcs_check_interrupts();
		if (exact->branches[exact->current].bound > exact->max_size)
			go_to_next(exact);
		else if (exact->stuck || budget_is_spent(budget))
			break;
		else
			take_step(exact);
	}
	if (exact->current != NO_BRANCH && exact->current == exact->applied)
		raise_bound(exact);

	if (exact->best.count > 0)
		vicinity_view_nodes(exact->vicinity, int_list_nodes(&exact->best), group);
	exact->paused_at = budget->spent;
	budget->limit = limit;
}

int32
exact_search_bound(const ExactSearch *exact)
{
	int32 bound = exact->max_size + 1;

	if (exact->current != NO_BRANCH)
		bound = Min(bound, exact->branches[exact->current].bound);
	if (least_bound(exact) < exact->newest.count)
		bound = Min(bound, least_bound(exact));
	return bound;
}
