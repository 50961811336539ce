/*
 * prune.c
 *		Shrinks a candidate to a minimal answer, by degrees and local flows.
 *
 * Each node, lowest degree first, is either removed or proven needed; a needed node stays needed
 * as the candidate shrinks, so the end is minimal.  Degrees alone settle most nodes (cascade.c).
 * They can't see other small cuts, so removals are made in batches and then checked: what is left
 * of a k-edge-connected graph is still so exactly if the removed nodes' neighbours are
 * k-edge-connected to one another (flow.c).  A batch that fails is taken back and halved, and one
 * that passes is doubled.  The first batch is everything, and in dense graphs it is the only one.
 *
 * A check gets work in proportion to what was removed.  A node that can't be settled with that
 * waits for the next pass, which allows more.  Whenever failed checks have cost as much as a few
 * walks over the graph, one walk proves all the nodes at bottlenecks needed (bottleneck.c).  So
 * long, thin candidates don't cost a walk for each node.
 */
#include "search/prune.h"

#include "graph/loop.h"
#include "search/bottleneck.h"
#include "search/cascade.h"
#include "search/describe.h"
#include "search/ranking.h"

/* A check may take this many steps for each of k units and each edge removed, at first. */
#define FIRST_ALLOWANCE 32
#define ALLOWANCE_GROWTH 8

/* Failed checks may cost this many steps for each arc before bottlenecks are sought. */
#define WASTE_PER_ARC 8

/* How often a batch of several removals may shed a part that came loose and be checked again. */
#define MAX_SHEDDINGS 3

typedef struct Pruning
{
	Search *search;
	Cascade cascade;
	Network *network; /* NULL until a check needs it */
	double allowance;
	int64 waste;
	RankedItem *order;    /* the nodes that this pass tries */
	RankedItem *boundary; /* the present neighbours of a batch */
	bool *marked;         /* by node; all false between uses */
	NodeSet scratch;
} Pruning;

/* Lists the present neighbours of the nodes removed since the mark, highest degree first. */
static int32
find_boundary(Pruning *pruning, CascadeMark mark, int64 *arcs)
{
	Cascade *cascade = &pruning->cascade;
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

			if (cascade->present[node] && !pruning->marked[node])
			{
				pruning->marked[node] = true;
				pruning->boundary[count++] = (RankedItem){cascade->degree[node], node};
			}
		}
	}
	for (int32 i = 0; i < count; i++)
		pruning->marked[pruning->boundary[i].item] = false;
	sort_by_score(pruning->boundary, count);
	return count;
}

/* An answer lies on one side of a small cut.  Removes the other; false if neither side will do. */
static bool
shed_side(Pruning *pruning, NodeList side)
{
	Cascade *cascade = &pruning->cascade;
	int32 needed = 0;

	for (int32 i = 0; i < side.count; i++)
		needed += cascade->needed[side.nodes[i]];
	if (needed == 0)
		return cascade_remove(cascade, side);
	if (needed < cascade->proven_count)
		return false;
	for (int32 i = 0; i < side.count; i++)
		pruning->marked[side.nodes[i]] = true;
	pruning->scratch.count = 0;
	for (int32 node = 0; node < cascade->graph->node_count; node++)
	{
		if (cascade->present[node] && !pruning->marked[node])
			set_append(&pruning->scratch, node);
		pruning->marked[node] = false;
	}
	pruning->network->work += cascade->graph->node_count;
	return cascade_remove(cascade, set_list(&pruning->scratch));
}

/*
 * Checks the removals since the mark, and sheds what they have cut loose.  LINKED: the rest is
 * k-edge-connected.  CUT_FOUND: it holds no answer.
 */
static Linkage
check_removals(Pruning *pruning, CascadeMark mark, int32 max_sheddings)
{
	Cascade *cascade = &pruning->cascade;
	int64 start = pruning->network ? pruning->network->work : 0;

	for (int32 sheddings = 0; !degree_is_connectivity(cascade->k, cascade_size(cascade));
		 sheddings++)
	{
		Linkage linkage = LINKED;
		int64 arcs;
		int32 count = find_boundary(pruning, mark, &arcs);
		double allowed = pruning->allowance * cascade->k * (double) arcs;
		int64 limit = start + (int64) Min(allowed, (double) PG_INT64_MAX / 2);

		if (count < 2)
			break;
		if (pruning->network == NULL)
			pruning->network = network_create(cascade->graph, cascade->present, cascade->k);
		pruning->network->work += arcs;
		network_reset(pruning->network, pruning->boundary[0].item);
		for (int32 i = 1; i < count && linkage == LINKED; i++)
			linkage = network_link(pruning->network, pruning->boundary[i].item, limit);
		if (linkage != CUT_FOUND)
			return linkage;
		if (!shed_side(pruning, pruning->network->side))
			return CUT_FOUND;
		if (sheddings == max_sheddings)
			return UNDECIDED;
	}
	return LINKED;
}

static void
need_bottlenecks(Pruning *pruning)
{
	Cascade *cascade = &pruning->cascade;
	int32 query_count = pruning->search->vicinity->query_count;
	int32 ends = query_count > 1 ? query_count : cascade->proven_count;
	NodeSet *found = &pruning->scratch;

	found->count = 0;
	find_cut_nodes(pruning->network, 0, cascade->needed, found);
	if (ends > 1 && cascade->k > 1)
	{
		int32 source = random_below(pruning->search, ends);
		int32 sink = (source + 1 + random_below(pruning->search, ends - 1)) % ends;

		if (query_count == 1)
			find_tight_cuts(pruning->network, cascade->proven[source], cascade->proven[sink],
							found);
		else
			find_tight_cuts(pruning->network, source, sink, found);
	}
	for (int32 i = 0; i < found->count; i++)
		cascade_need(cascade, found->nodes[i]);
}

/* Checks a batch that began with `first`.  If it fails, takes it back and learns what it can. */
static bool
settle_batch(Pruning *pruning, CascadeMark mark, int32 first, int32 removals)
{
	const Graph *graph = pruning->cascade.graph;
	int64 start = pruning->network ? pruning->network->work : 0;
	Linkage linkage = check_removals(pruning, mark, removals > 1 ? MAX_SHEDDINGS : PG_INT32_MAX);

	if (linkage == LINKED)
		return true;
	cascade_undo(&pruning->cascade, mark);
	if (linkage == CUT_FOUND && removals == 1)
		cascade_need(&pruning->cascade, first);
	pruning->waste += pruning->network->work - start;
	if (pruning->waste > WASTE_PER_ARC * graph->offsets[graph->node_count])
	{
		need_bottlenecks(pruning);
		pruning->waste = 0;
	}
	return false;
}

/* Removes a node if degrees allow it, and returns true; or finds that it is needed. */
static bool
try_removal(Cascade *cascade, int32 node)
{
	if (!cascade_is_open(cascade, node))
		return false;
	if (cascade_remove(cascade, (NodeList){&node, 1}))
		return true;
	cascade_need(cascade, node);
	return false;
}

/* Every minimal answer inside has the needed nodes, so this holds for certain. */
static bool
is_small_enough(const Pruning *pruning)
{
	return cascade_size(&pruning->cascade) <=
		   pruning->search->ratio * pruning->cascade.proven_count;
}

static void
run_pass(Pruning *pruning, int32 count)
{
	Cascade *cascade = &pruning->cascade;
	int32 batch = count;

	for (int32 next = 0; next < count && !is_small_enough(pruning);)
	{
		CascadeMark mark = cascade_mark(cascade);
		int32 first = pruning->order[next].item;
		int32 end = next + 1;
		int32 removals = 1;

		if (!try_removal(cascade, first))
		{
			next++;
			continue;
		}
		while (removals < batch && end < count && !is_small_enough(pruning))
			removals += try_removal(cascade, pruning->order[end++].item);
		if (settle_batch(pruning, mark, first, removals))
		{
			next = end;
			batch = 2 * removals;
		}
		else
		{
			next += removals == 1;
			batch = removals / 2;
		}
	}
}

static int32
order_open_nodes(Pruning *pruning, int32 favored)
{
	Cascade *cascade = &pruning->cascade;
	int32 count = 0;

	for (int32 node = 0; node < cascade->graph->node_count; node++)
		if (cascade_is_open(cascade, node))
		{
			int64 worth = (node < favored ? MAX_DEGREE : 0) + cascade->degree[node];

			pruning->order[count++] =
				(RankedItem){-(worth << 16 | random_below(pruning->search, 1 << 16)), node};
		}
	sort_by_score(pruning->order, count);
	return count;
}

/*
 * Near-linear in the candidate's edges where degrees, local flows or bottlenecks decide.  At worst
 * a few flows of k units for each node and neighbour.
 */
void
prune(Search *search, NodeSet *candidate, int32 favored)
{
	Graph graph = vicinity_subgraph(search->vicinity, set_list(candidate));
	Pruning pruning = {.search = search,
					   .cascade = cascade_create(&graph, search->k),
					   .allowance = FIRST_ALLOWANCE,
					   .order = NEW_ARRAY(RankedItem, graph.node_count),
					   .boundary = NEW_ARRAY(RankedItem, graph.node_count),
					   .marked = NEW_ZEROED(bool, graph.node_count)};

	for (int32 node = 0; node < search->vicinity->query_count; node++)
		cascade_need(&pruning.cascade, node);
	while (!is_small_enough(&pruning))
	{
		run_pass(&pruning, order_open_nodes(&pruning, favored));
		pruning.allowance *= ALLOWANCE_GROWTH;
	}
	candidate->count = 0;
	for (int32 node = 0; node < graph.node_count; node++)
		if (pruning.cascade.present[node])
			candidate->nodes[candidate->count++] = candidate->nodes[node];

	search->vicinity->work += pruning.cascade.work;
	if (pruning.network != NULL)
	{
		search->vicinity->work += pruning.network->work;
		network_free(pruning.network);
	}
	cascade_free(&pruning.cascade);
	smcs_free(pruning.order);
	smcs_free(pruning.boundary);
	smcs_free(pruning.marked);
	set_free(&pruning.scratch);
	graph_free(&graph);
}
