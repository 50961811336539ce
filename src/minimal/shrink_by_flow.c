/*
 * shrink_by_flow.c
 *		Shrinks a k-edge-connected set to a minimal one where degrees alone can't tell how.
 *
 * Each node is either removed or proven needed; a needed node stays needed as the set shrinks, so
 * the end is minimal.  Removals are made in batches and then checked: what is left of a
 * k-edge-connected graph is still so exactly if the removed nodes' neighbours are k-edge-connected
 * to one another (local_flow.c).  A batch that fails is taken back and quartered, and one that
 * passes is doubled.
 *
 * A check gets work in proportion to what was removed.  A node that can't be settled with that
 * waits for the next pass, which allows more.  Whenever failed checks have cost as much as a few
 * walks over the graph, one walk proves all the nodes at bottlenecks needed (bottleneck.c).  So
 * long, thin sets don't cost a walk for each node that stays.  Nor do rings for each that goes: a
 * check that is let run to its end, and passes, leaves its way round for the later ones.  That
 * helps a flow in one direction only, and close neighbours may be before one another at one cut and
 * behind at the next.  So after the first pass, a check links them to a node that is beyond all.
 *
 * Without batches, a ring of 7-cliques takes eight times as long; without unravelling, one of
 * 12-cliques four times; without the way round, one of 10-cliques ten times.  Without the node
 * beyond, that one's later passes take three times the steps in flows.
 */
#include "minimal/shrink_by_flow.h"

#include <math.h>

#include "minimal/removal_order.h"
#include "minimal/bottleneck.h"
#include "minimal/query_component.h"
#include "connectivity/measures.h"

/* A check may take this many steps for each of k units and each edge removed, at first. */
#define FIRST_ALLOWANCE 64
#define ALLOWANCE_GROWTH 16

/* A probe gives each unit this many steps, times the square of k: enough for some cliques. */
#define PROBE_STEPS 32

/* Failed checks may cost k and this many steps for each arc before bottlenecks are sought. */
#define WASTE_PER_ARC 4

/* The node beyond has this many times k nodes nearer to the removed ones: some cliques. */
#define BEYOND 8

/* A check sheds this many loose parts singly.  Then it waits or, if thorough, sheds all. */
#define MAX_SHEDDINGS 3

/* After this many batches in a row have passed, they grow.  It doubles whenever a pair fails. */
#define STREAK_TO_GROW 4

typedef struct Shrinker
{
	Search *search;
	NodeList nodes; /* node i of the cascade's graph is nodes[i] */
	Cascade cascade;
	Network *network; /* which keeps a circulation */
	Network *plain;   /* for searches that one would mislead */
	double allowance;
	int64 waste;
	RankedItem *boundary; /* the present neighbours of a batch */
	bool *marked;         /* by node; all false between uses */
	bool *deferred;       /* by node: it waits for the next pass */
	IntList scratch;
} Shrinker;

static int64
network_work(const Shrinker *shrinker)
{
	return shrinker->network->work + shrinker->plain->work;
}

/* Lists the present neighbours of the nodes removed since the mark, highest degree first. */
static int32
find_boundary(Shrinker *shrinker, CascadeMark mark, int64 *arcs)
{
	Cascade *cascade = &shrinker->cascade;
	int32 count = 0;

	*arcs = 0;
	for (int32 i = mark.removed_count; i < cascade->removed_count; i++)
	{
		NodeList list = graph_neighbors(cascade->graph, cascade->removed[i]);

		smcs_check_interrupts();
		*arcs += list.count;
		for (int32 j = 0; j < list.count; j++)
		{
			int32 node = list.nodes[j];

			if (cascade->present[node] && !shrinker->marked[node])
			{
				shrinker->marked[node] = true;
				shrinker->boundary[count++] = (RankedItem){cascade->degree[node], node};
			}
		}
	}
	for (int32 i = 0; i < count; i++)
		shrinker->marked[shrinker->boundary[i].item] = false;
	sort_by_score(shrinker->boundary, count);
	return count;
}

/*
 * A removal that takes many nodes may have broken a ring, whose ends then come loose piece by
 * piece. Sheds those without first going round it k times, as a link would.  False if one must
 * stay.
 */
static bool
unravel(Shrinker *shrinker, CascadeMark mark)
{
	Cascade *cascade = &shrinker->cascade;

	while (cascade->removed_count - mark.removed_count > cascade->k / 2)
	{
		Network *network = shrinker->plain;
		int64 arcs;
		int32 count = find_boundary(shrinker, mark, &arcs);
		bool found = false;

		mark = cascade_mark(cascade);
		for (int32 i = 0; i < Min(count, 2) && !found; i++)
		{
			int32 node = shrinker->boundary[i == 0 ? 0 : count - 1].item;

			network_reset(network, cascade->proven[0]);
			found = node != cascade->proven[0] &&
					network_probe(network, node, (int64) PROBE_STEPS * cascade->k * cascade->k);
		}
		if (found && !cascade_shed(cascade, network->side))
			return false;
	}
	return true;
}

/* Sheds all that is outside the query's component.  False if there is none. */
static bool
shed_all(Shrinker *shrinker)
{
	Cascade *cascade = &shrinker->cascade;
	IntList *nodes = &shrinker->scratch;
	int32 place = 0;

	cascade_list_present(cascade, shrinker->nodes, nodes);
	if (!query_component(shrinker->search->vicinity, int_list_nodes(nodes), cascade->k, nodes))
		return false;
	for (int32 node = 0; place < nodes->count; node++)
		if (shrinker->nodes.nodes[node] == nodes->items[place])
			nodes->items[place++] = node;
	return cascade_shed(cascade, int_list_nodes(nodes));
}

/*
 * Checks the removals since the mark, and sheds what they have cut loose.  LINKED: the rest is
 * k-edge-connected.  CUT_FOUND: it holds no answer.
 */
static Linkage
check_removals(Shrinker *shrinker, CascadeMark mark, double allowance)
{
	Cascade *cascade = &shrinker->cascade;
	Network *network = shrinker->network;
	int64 start = network->work;

	for (int32 sheddings = 0; !degree_is_connectivity(cascade->k, cascade_size(cascade));
		 sheddings++)
	{
		Linkage linkage = LINKED;
		int64 arcs;
		int32 count = find_boundary(shrinker, mark, &arcs);
		double allowed = allowance * cascade->k * (double) (arcs + 1);
		int64 limit = start + (int64) Min(allowed, (double) PG_INT64_MAX / 2);

		network->work += arcs;
		if (!network_divert(network,
							(NodeList){cascade->removed + mark.removed_count,
									   cascade->removed_count - mark.removed_count},
							limit))
			return UNDECIDED;
		if (count < 2)
			break;
		network_reset(network, shrinker->boundary[0].item);
		if (network->circulates && allowance > FIRST_ALLOWANCE)
			network_move_sink(network, BEYOND * (int64) cascade->k);
		for (int32 i = 0; i < count && linkage == LINKED; i++)
			if (!network_is_sink(network, shrinker->boundary[i].item))
				linkage = network_link(network, shrinker->boundary[i].item, limit);
		if (linkage == LINKED && isinf(allowance))
			network_keep_circulation(network);
		if (linkage != CUT_FOUND)
			return linkage;
		if (!cascade_shed(cascade, network->side))
			return CUT_FOUND;
		if (sheddings == MAX_SHEDDINGS && !isinf(allowance))
			return UNDECIDED;
		if (sheddings == MAX_SHEDDINGS && !shed_all(shrinker))
			return CUT_FOUND;
	}
	return LINKED;
}

/* Proves the cut nodes needed, and the vital nodes between a needed one and another at random. */
static void
need_bottlenecks(Shrinker *shrinker, int32 source)
{
	Cascade *cascade = &shrinker->cascade;
	int32 sink = cascade->proven[random_below(shrinker->search, cascade->proven_count)];
	IntList *found = &shrinker->scratch;
	Network *network = shrinker->plain;

	found->count = 0;
	find_cut_nodes(network, source, cascade->needed, found);
	if (sink != source && cascade->k > 1)
		find_vital_nodes(network, source, sink, found);
	for (int32 i = 0; i < found->count; i++)
		cascade_need(cascade, found->items[i]);
}

/* Checks a batch that began with `first`.  If it fails, takes it back and learns what it can. */
static bool
settle_batch(Shrinker *shrinker, CascadeMark mark, int32 first, int32 removals)
{
	Cascade *cascade = &shrinker->cascade;
	int64 arcs = cascade->graph->offsets[cascade->graph->node_count];
	bool thorough = removals == 1 && shrinker->waste > (WASTE_PER_ARC + (int64) cascade->k) * arcs;
	int64 start = network_work(shrinker);
	Linkage linkage =
		removals == 1 && !unravel(shrinker, mark)
			? CUT_FOUND
			: check_removals(shrinker, mark, thorough ? INFINITY : shrinker->allowance);

	network_end_trial(shrinker->network, linkage == LINKED);
	if (linkage == LINKED)
	{
		shrinker->waste -= thorough ? network_work(shrinker) - start : 0;
		return true;
	}
	if (linkage == UNDECIDED && removals == 1)
		for (int32 i = mark.removed_count; i < cascade->removed_count; i++)
			shrinker->deferred[cascade->removed[i]] = true;
	cascade_undo(cascade, mark);
	if (linkage == CUT_FOUND && removals == 1)
		cascade_need(cascade, first);
	shrinker->waste += network_work(shrinker) - start;
	if (thorough)
	{
		need_bottlenecks(shrinker, first);
		shrinker->waste = 0;
	}
	return false;
}

static bool
is_out_of_budget(const Shrinker *shrinker)
{
	const Budget *budget = shrinker->search->vicinity->budget;

	return budget->spent + shrinker->cascade.work + network_work(shrinker) >= budget->limit;
}

static bool
try_removal(Shrinker *shrinker, int32 node)
{
	return !shrinker->deferred[node] && cascade_settle(&shrinker->cascade, node);
}

/* Tries each open node once.  Returns false if it stopped as half of the graph is gone. */
static bool
run_pass(Shrinker *shrinker, int32 favored)
{
	Cascade *cascade = &shrinker->cascade;
	RemovalOrder order = removal_order_create(shrinker->search, cascade, favored);
	double ratio = shrinker->search->ratio;
	int32 batch = order.count / 4;
	int32 streak = 0;
	int64 streak_to_grow = STREAK_TO_GROW;
	int32 next = 0;

	while (next < order.count && !cascade_is_within(cascade, ratio) &&
		   cascade_size(cascade) > cascade->removed_count && !is_out_of_budget(shrinker))
	{
		CascadeMark mark = cascade_mark(cascade);
		int32 first = removal_order_node(&order, next);
		int32 end = next + 1;
		int32 removals = 1;

		if (!try_removal(shrinker, first))
		{
			next++;
			continue;
		}
		while (removals < batch && end < order.count && !cascade_is_within(cascade, ratio))
			removals += try_removal(shrinker, removal_order_node(&order, end++));
		if (settle_batch(shrinker, mark, first, removals))
		{
			next = end;
			batch = ++streak >= streak_to_grow ? 2 * removals : removals;
			streak_to_grow = removals > 2 ? STREAK_TO_GROW : streak_to_grow;
		}
		else
		{
			next += removals == 1;
			streak_to_grow += removals == 2 ? streak_to_grow : 0;
			batch = removals / 4;
			streak = 0;
		}
	}
	removal_order_free(&order);
	return next == order.count;
}

/*
 * Drops the removed nodes from the set, and brings the needed ones to the front.  Flows then prefer
 * those, so that the next pass finds other vital nodes.
 */
static void
keep_present(Shrinker *shrinker, IntList *set, int32 *favored)
{
	Cascade *cascade = &shrinker->cascade;
	IntList *kept = &shrinker->scratch;
	int32 still_favored = cascade->proven_count;

	kept->count = 0;
	for (int32 node = 0; node < set->count; node++)
		if (cascade->needed[node])
			int_list_add(kept, set->items[node]);
	for (int32 node = 0; node < set->count; node++)
		if (cascade_is_open(cascade, node))
		{
			int_list_add(kept, set->items[node]);
			still_favored += node < *favored;
		}
	int_list_assign(set, int_list_nodes(kept));
	*favored = still_favored;
}

static void
shrinker_free(Shrinker *shrinker)
{
	shrinker->search->vicinity->budget->spent += shrinker->cascade.work + network_work(shrinker);
	network_free(shrinker->network);
	network_free(shrinker->plain);
	cascade_free(&shrinker->cascade);
	smcs_free(shrinker->boundary);
	smcs_free(shrinker->marked);
	smcs_free(shrinker->deferred);
	int_list_free(&shrinker->scratch);
}

/*
 * Near-linear in the set's edges where degrees, local flows or bottlenecks decide.  At worst a few
 * flows of k units for each node and neighbour.
 */
bool
shrink_by_flow(Search *search, IntList *set, int32 favored)
{
	int32 needed = search->vicinity->query_count;
	double allowance = FIRST_ALLOWANCE;

	while (set->count > search->ratio * needed && !budget_is_spent(search->vicinity->budget))
	{
		Graph graph = vicinity_subgraph(search->vicinity, int_list_nodes(set));
		Shrinker shrinker = {.search = search,
							 .nodes = int_list_nodes(set),
							 .allowance = allowance,
							 .boundary = NEW_ARRAY(RankedItem, graph.node_count),
							 .marked = NEW_ZEROED(bool, graph.node_count),
							 .deferred = NEW_ZEROED(bool, graph.node_count)};

		if (!cascade_start(&shrinker.cascade, search, &graph, needed))
			smcs_fail(FAILURE_INTERNAL, "a candidate answer lacks its connectivity");
		shrinker.network = network_create(&graph, shrinker.cascade.present, search->k);
		shrinker.plain = network_create(&graph, shrinker.cascade.present, search->k);
		if (run_pass(&shrinker, favored))
			allowance *= ALLOWANCE_GROWTH;
		keep_present(&shrinker, set, &favored);
		needed = shrinker.cascade.proven_count;
		shrinker_free(&shrinker);
		graph_free(&graph);
	}
	return set->count <= search->ratio * needed;
}
