/*
 * sift.c
 *		Shrinks a k-edge-connected set to a minimal one where degrees alone can't tell how.
 *
 * Each node is either removed or proven needed; a needed node stays needed as the set shrinks, so
 * the end is minimal.  Removals are made in batches and then checked: what is left of a
 * k-edge-connected graph is still so exactly if the removed nodes' neighbours are k-edge-connected
 * to one another (flow.c).  A batch that fails is taken back and halved, and one that passes is
 * doubled.
 *
 * A check gets work in proportion to what was removed.  A node that can't be settled with that
 * waits for the next pass, which allows more.  Whenever failed checks have cost as much as a few
 * walks over the graph, one walk proves all the nodes at bottlenecks needed (bottleneck.c).  So
 * long, thin sets don't cost a walk for each node.
 */
#include "search/sift.h"

#include <math.h>

#include "search/agenda.h"
#include "search/bottleneck.h"
#include "search/describe.h"

/* A check may take this many steps for each of k units and each edge removed, at first. */
#define FIRST_ALLOWANCE 32
#define ALLOWANCE_GROWTH 8

/* Failed checks may cost k and this many steps for each arc before bottlenecks are sought. */
#define WASTE_PER_ARC 4

/* How often a batch of several removals may shed a part that came loose and be checked again. */
#define MAX_SHEDDINGS 3

/* After this many batches in a row have passed, they grow. */
#define STREAK_TO_GROW 4

typedef struct Sieve
{
	Search *search;
	Cascade cascade;
	Network *network; /* NULL until a check needs it */
	double allowance;
	int64 waste;
	RankedItem *boundary; /* the present neighbours of a batch */
	bool *marked;         /* by node; all false between uses */
	bool *deferred;       /* by node: it waits for the next pass */
	NodeSet scratch;
} Sieve;

static int64
network_work(const Sieve *sieve)
{
	return sieve->network != NULL ? sieve->network->work : 0;
}

/* Lists the present neighbours of the nodes removed since the mark, highest degree first. */
static int32
find_boundary(Sieve *sieve, CascadeMark mark, int64 *arcs)
{
	Cascade *cascade = &sieve->cascade;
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

			if (cascade->present[node] && !sieve->marked[node])
			{
				sieve->marked[node] = true;
				sieve->boundary[count++] = (RankedItem){cascade->degree[node], node};
			}
		}
	}
	for (int32 i = 0; i < count; i++)
		sieve->marked[sieve->boundary[i].item] = false;
	sort_by_score(sieve->boundary, count);
	return count;
}

/* An answer lies on one side of a small cut.  Removes the other; false if neither side will do. */
static bool
shed_side(Sieve *sieve, NodeList side)
{
	Cascade *cascade = &sieve->cascade;
	int32 needed = 0;

	for (int32 i = 0; i < side.count; i++)
		needed += cascade->needed[side.nodes[i]];
	if (needed == 0)
		return cascade_remove(cascade, side);
	if (needed < cascade->proven_count)
		return false;
	for (int32 i = 0; i < side.count; i++)
		sieve->marked[side.nodes[i]] = true;
	sieve->scratch.count = 0;
	for (int32 node = 0; node < cascade->graph->node_count; node++)
	{
		if (cascade->present[node] && !sieve->marked[node])
			set_append(&sieve->scratch, node);
		sieve->marked[node] = false;
	}
	sieve->network->work += cascade->graph->node_count;
	return cascade_remove(cascade, set_list(&sieve->scratch));
}

/*
 * Checks the removals since the mark, and sheds what they have cut loose.  LINKED: the rest is
 * k-edge-connected.  CUT_FOUND: it holds no answer.
 */
static Linkage
check_removals(Sieve *sieve, CascadeMark mark, double allowance, int32 max_sheddings)
{
	Cascade *cascade = &sieve->cascade;
	int64 start = network_work(sieve);

	for (int32 sheddings = 0; !degree_is_connectivity(cascade->k, cascade_size(cascade));
		 sheddings++)
	{
		Linkage linkage = LINKED;
		int64 arcs;
		int32 count = find_boundary(sieve, mark, &arcs);
		double allowed = allowance * cascade->k * (double) (arcs + 1);
		int64 limit = start + (int64) Min(allowed, (double) PG_INT64_MAX / 2);

		if (count < 2)
			break;
		if (sieve->network == NULL)
			sieve->network = network_create(cascade->graph, cascade->present, cascade->k);
		sieve->network->work += arcs;
		network_reset(sieve->network, sieve->boundary[0].item);
		for (int32 i = 1; i < count && linkage == LINKED; i++)
			linkage = network_link(sieve->network, sieve->boundary[i].item, limit);
		if (linkage != CUT_FOUND)
			return linkage;
		if (!shed_side(sieve, sieve->network->side))
			return CUT_FOUND;
		if (sheddings == max_sheddings)
			return UNDECIDED;
	}
	return LINKED;
}

/* Proves the cut nodes needed, and the vital nodes between a needed one and another at random. */
static void
need_bottlenecks(Sieve *sieve, int32 source)
{
	Cascade *cascade = &sieve->cascade;
	int32 sink = cascade->proven[random_below(sieve->search, cascade->proven_count)];
	NodeSet *found = &sieve->scratch;

	found->count = 0;
	find_cut_nodes(sieve->network, source, cascade->needed, found);
	if (sink != source && cascade->k > 1)
		find_vital_nodes(sieve->network, source, sink, found);
	for (int32 i = 0; i < found->count; i++)
		cascade_need(cascade, found->nodes[i]);
}

/* Checks a batch that began with `first`.  If it fails, takes it back and learns what it can. */
static bool
settle_batch(Sieve *sieve, CascadeMark mark, int32 first, int32 removals)
{
	Cascade *cascade = &sieve->cascade;
	int64 arcs = cascade->graph->offsets[cascade->graph->node_count];
	bool thorough = removals == 1 && sieve->waste > (WASTE_PER_ARC + (int64) cascade->k) * arcs;
	int64 start = network_work(sieve);
	Linkage linkage = check_removals(sieve, mark, thorough ? INFINITY : sieve->allowance,
									 removals > 1 ? MAX_SHEDDINGS : PG_INT32_MAX);

	if (linkage == LINKED)
	{
		sieve->waste -= thorough ? network_work(sieve) - start : 0;
		return true;
	}
	if (linkage == UNDECIDED && removals == 1)
		for (int32 i = mark.removed_count; i < cascade->removed_count; i++)
			sieve->deferred[cascade->removed[i]] = true;
	cascade_undo(cascade, mark);
	if (linkage == CUT_FOUND && removals == 1)
		cascade_need(cascade, first);
	sieve->waste += network_work(sieve) - start;
	if (thorough)
	{
		need_bottlenecks(sieve, first);
		sieve->waste = 0;
	}
	return false;
}

static bool
try_removal(Sieve *sieve, int32 node)
{
	return !sieve->deferred[node] && cascade_settle(&sieve->cascade, node);
}

/* Tries each open node once.  Returns false if it stopped as half of the graph is gone. */
static bool
run_pass(Sieve *sieve, int32 favored)
{
	Cascade *cascade = &sieve->cascade;
	Agenda agenda = agenda_create(sieve->search, cascade, favored);
	double ratio = sieve->search->ratio;
	int32 batch = agenda.count / 4;
	int32 streak = 0;
	int32 next = 0;

	while (next < agenda.count && !cascade_is_within(cascade, ratio) &&
		   cascade_size(cascade) > cascade->removed_count)
	{
		CascadeMark mark = cascade_mark(cascade);
		int32 first = agenda_node(&agenda, next);
		int32 end = next + 1;
		int32 removals = 1;

		if (!try_removal(sieve, first))
		{
			next++;
			continue;
		}
		while (removals < batch && end < agenda.count && !cascade_is_within(cascade, ratio))
			removals += try_removal(sieve, agenda_node(&agenda, end++));
		if (settle_batch(sieve, mark, first, removals))
		{
			next = end;
			batch = ++streak >= STREAK_TO_GROW ? 2 * removals : removals;
		}
		else
		{
			next += removals == 1;
			batch = removals / 2;
			streak = 0;
		}
	}
	agenda_free(&agenda);
	return next == agenda.count;
}

/* Drops the removed nodes from the set, and brings the needed ones to the front. */
static void
keep_present(Sieve *sieve, NodeSet *set, int32 *favored)
{
	Cascade *cascade = &sieve->cascade;
	NodeSet *kept = &sieve->scratch;
	int32 still_favored = cascade->proven_count;

	kept->count = 0;
	for (int32 node = 0; node < set->count; node++)
		if (cascade->needed[node])
			set_append(kept, set->nodes[node]);
	for (int32 node = 0; node < set->count; node++)
		if (cascade_is_open(cascade, node))
		{
			set_append(kept, set->nodes[node]);
			still_favored += node < *favored;
		}
	set_assign(set, set_list(kept));
	*favored = still_favored;
}

static void
sieve_free(Sieve *sieve)
{
	Vicinity *vicinity = sieve->search->vicinity;

	vicinity->work += sieve->cascade.work;
	if (sieve->network != NULL)
	{
		vicinity->work += sieve->network->work;
		network_free(sieve->network);
	}
	cascade_free(&sieve->cascade);
	smcs_free(sieve->boundary);
	smcs_free(sieve->marked);
	smcs_free(sieve->deferred);
	set_free(&sieve->scratch);
}

/*
 * Near-linear in the set's edges where degrees, local flows or bottlenecks decide.  At worst a few
 * flows of k units for each node and neighbour.
 */
void
sift(Search *search, NodeSet *set, int32 favored)
{
	int32 needed = search->vicinity->query_count;
	double allowance = FIRST_ALLOWANCE;

	while (set->count > search->ratio * needed)
	{
		Graph graph = vicinity_subgraph(search->vicinity, set_list(set));
		Sieve sieve = {.search = search,
					   .allowance = allowance,
					   .boundary = NEW_ARRAY(RankedItem, graph.node_count),
					   .marked = NEW_ZEROED(bool, graph.node_count),
					   .deferred = NEW_ZEROED(bool, graph.node_count)};

		if (!cascade_start(&sieve.cascade, search, &graph, needed))
			smcs_fail(FAILURE_INTERNAL, "a candidate answer lacks its connectivity");
		if (run_pass(&sieve, favored))
			allowance *= ALLOWANCE_GROWTH;
		keep_present(&sieve, set, &favored);
		needed = sieve.cascade.proven_count;
		sieve_free(&sieve);
		graph_free(&graph);
	}
}
