/*
 * relaxation.c
 *		The linear relaxation of the search for a smallest k-edge-connected group.
 *
 * There is one kind of row.  Take a set of nodes, the side, and an anchor such that any group with
 * the anchor has members both in the side and outside it.  Then k of that group's edges leave the
 * side.  Charge each edge of the graph that leaves the side to either of its ends, and let a node's
 * weight be its charges, or k if that is less.  The group's members weigh k at least, so
 *
 *		sum of weight * share  >=  k * the anchor's share.
 *
 * This holds whatever the side and the charges are, and also if some weights are raised to k.  The
 * choices decide only how much a row cuts off: an edge is charged to its end with the smaller
 * share, and the sides are single nodes of too low a degree and those of weak cuts.
 *
 * One row is narrower.  With k = 1, a member of a smallest group that is not a query node has two
 * neighbours, unless the group is a single edge.
 */
#include "exact/relaxation.h"

#include "graph/score_sort.h"
#include "exact/weak_cut.h"

/* A row that is broken by less, in edges, isn't worth its pivots. */
#define LEAST_VIOLATION 0.1

/* Only nodes with this share are tested for a weak cut. */
#define LEAST_TESTED_SHARE 0.3

/* A weak cut's side is widened by whole layers, while a layer has at most this many edges. */
#define LARGEST_LAYER 500

typedef struct Tally
{
	int32 weight;
	bool in_side;
} Tally;

static inline double
share_of(const Relaxation *relaxation, int32 node)
{
	return simplex_value(relaxation->simplex, node);
}

/* Gives each node that the vicinity has met a column.  The hierarchy numbers its best first. */
static void
keep_up(Relaxation *relaxation)
{
	Vicinity *vicinity = relaxation->vicinity;

	RESERVE(relaxation->tallies, relaxation->tally_room, vicinity->count);
	for (int32 node = simplex_column_count(relaxation->simplex); node < vicinity->count; node++)
	{
		double rank = (double) vicinity->nodes[node].node / vicinity->view->node_limit;

		check_interrupts_at(node);
		relaxation->tallies[node] = (Tally){0};
		simplex_add_column(relaxation->simplex,
						   0.8 * (1 - rank) + 0.2 * pg_prng_double(relaxation->random));
		vicinity->budget->spent += 30;
	}
}

Relaxation
relaxation_create(Vicinity *vicinity, int32 k, pg_prng_state *random)
{
	Relaxation relaxation = {vicinity, k, random, simplex_create(vicinity->budget)};

	keep_up(&relaxation);
	for (int32 node = 0; node < vicinity->query_count; node++)
		simplex_set_range(relaxation.simplex, node, true, true);
	return relaxation;
}

void
relaxation_free(Relaxation *relaxation)
{
	simplex_free(relaxation->simplex);
	int_list_free(&relaxation->support);
	smcs_free(relaxation->tallies);
	int_list_free(&relaxation->side);
	int_list_free(&relaxation->counted);
	int_list_free(&relaxation->hub_list);
	smcs_free(relaxation->terms);
}

/* A row needs every neighbour, also those of a hub that the vicinity leaves out. */
static NodeList
all_neighbors(Relaxation *relaxation, int32 node)
{
	Vicinity *vicinity = relaxation->vicinity;
	NodeList list = vicinity_neighbors(vicinity, node);

	if (list.count < vicinity->nodes[node].view_degree)
	{
		list = vicinity->view->neighbors(vicinity->view, vicinity->nodes[node].node);
		vicinity_locals(vicinity, list, &relaxation->hub_list);
		vicinity->budget->spent += 8 * (int64) list.count;
		list = int_list_nodes(&relaxation->hub_list);
	}
	keep_up(relaxation);
	return list;
}

static inline void
charge(Relaxation *relaxation, int32 node, int32 amount, int32 most)
{
	Tally *tally = &relaxation->tallies[node];

	if (tally->weight == 0)
		int_list_add(&relaxation->counted, node);
	tally->weight = Min(tally->weight + amount, most);
}

/* Whether an edge is charged to its end in the side.  A query node's share never falls. */
static inline bool
is_charged_inside(const Relaxation *relaxation, int32 inner, int32 outer)
{
	int32 query_count = relaxation->vicinity->query_count;
	double inner_share = share_of(relaxation, inner);
	double outer_share = share_of(relaxation, outer);

	if (inner < query_count || outer < query_count)
		return inner >= query_count;
	return inner_share < outer_share - VALUE_TOLERANCE;
}

static void
add_to_side(Relaxation *relaxation, int32 node)
{
	relaxation->tallies[node].in_side = true;
	int_list_add(&relaxation->side, node);
}

static void
clear_side(Relaxation *relaxation)
{
	while (relaxation->side.count > 0)
		relaxation->tallies[relaxation->side.items[--relaxation->side.count]].in_side = false;
}

/* Adds the side's row for `need` edges, in which the `severed` nodes weigh that much. */
static void
add_row(Relaxation *relaxation, int32 anchor, int32 need, NodeList severed)
{
	IntList *counted = &relaxation->counted;
	int32 count = 0;

	counted->count = 0;
	for (int32 i = 0; i < severed.count; i++)
		charge(relaxation, severed.nodes[i], need, need);
	for (int32 i = 0; i < relaxation->side.count; i++)
	{
		int32 inner = relaxation->side.items[i];
		NodeList list = all_neighbors(relaxation, inner);

		smcs_check_interrupts();
		for (int32 j = 0; j < list.count; j++)
		{
			int32 outer = list.nodes[j];
			Tally tally = relaxation->tallies[outer];

			if (!tally.in_side && tally.weight < need)
				charge(relaxation, is_charged_inside(relaxation, inner, outer) ? inner : outer, 1,
					   need);
		}
		relaxation->vicinity->budget->spent += 6 * (int64) list.count;
	}
	charge(relaxation, anchor, -need, need);

	RESERVE(relaxation->terms, relaxation->term_room, counted->count);
	for (int32 i = 0; i < counted->count; i++)
	{
		Tally *tally = &relaxation->tallies[counted->items[i]];

		relaxation->terms[count++] = (Term){counted->items[i], tally->weight};
		tally->weight = 0;
	}
	relaxation->full |= !simplex_add_row(relaxation->simplex, relaxation->terms, count);
}

static bool
add_degree_rows(Relaxation *relaxation, const Graph *graph, const double *shares)
{
	int32 query_count = relaxation->vicinity->query_count;
	bool added = false;

	for (int32 u = 0;
		 u < graph->node_count && !(added && budget_is_spent(relaxation->vicinity->budget)); u++)
	{
		NodeList list = graph_neighbors(graph, u);
		int32 need = query_count > 1 && u >= query_count ? Max(relaxation->k, 2) : relaxation->k;
		double degree = 0;

		for (int32 i = 0; i < list.count; i++)
			degree += Min(shares[u], shares[list.nodes[i]]);
		if (degree < need * shares[u] - LEAST_VIOLATION)
		{
			add_to_side(relaxation, relaxation->support.items[u]);
			add_row(relaxation, relaxation->support.items[u], need, (NodeList){0});
			clear_side(relaxation);
			added = true;
		}
	}
	return added;
}

/*
 * Adds the side's neighbours that have no share, which leaves its cut as weak as it was.  The
 * solution then has to cross each layer, and can't just try the first one's nodes in turn.
 */
static bool
widen_side(Relaxation *relaxation)
{
	Vicinity *vicinity = relaxation->vicinity;
	int32 before = relaxation->side.count;
	int64 edges = 0;

	for (int32 i = 0; i < relaxation->counted.count && edges <= LARGEST_LAYER; i++)
	{
		int32 node = relaxation->counted.items[i];

		if (relaxation->tallies[node].in_side || share_of(relaxation, node) > VALUE_TOLERANCE)
			continue;
		add_to_side(relaxation, node);
		edges += vicinity->view->degree(vicinity->view, vicinity->nodes[node].node);
		vicinity->budget->spent += 20;
	}
	return relaxation->side.count > before && edges <= LARGEST_LAYER;
}

/* The lists are of places in the support.  Of the anchor and node 0, the side has just one. */
static void
add_cut_rows(Relaxation *relaxation, int32 anchor, const IntList *side, IntList *severed)
{
	const int32 *support = relaxation->support.items;

	for (int32 i = 0; i < side->count; i++)
		add_to_side(relaxation, support[side->items[i]]);
	for (int32 i = 0; i < severed->count; i++)
		severed->items[i] = support[severed->items[i]];
	do
	{
		Assert(relaxation->tallies[0].in_side != relaxation->tallies[support[anchor]].in_side);
		add_row(relaxation, support[anchor], relaxation->k, int_list_nodes(severed));
	} while (!relaxation->full && !budget_is_spent(relaxation->vicinity->budget) &&
			 widen_side(relaxation));
	clear_side(relaxation);
}

/*
 * Tests each node for a weak cut between it and node 0, a query node.  One that passes with a full
 * share is on node 0's side of every weak cut, and so is a sink for those after it.
 */
static bool
add_connectivity_rows(Relaxation *relaxation, const Graph *graph, const double *shares)
{
	ShareNetwork *network =
		share_network_create(graph, shares, relaxation->k, relaxation->vicinity->budget);
	bool *is_sink = NEW_ZEROED(bool, graph->node_count);
	bool *is_cut_off = NEW_ZEROED(bool, graph->node_count);
	IntList side = {0};
	IntList severed = {0};
	int32 first = NO_NODE;

	is_sink[0] = true;
	for (int32 u = 1; u < graph->node_count && shares[u] >= LEAST_TESTED_SHARE; u++)
	{
		if (is_cut_off[u])
			continue;
		if (!find_weak_cut(network, u, is_sink, relaxation->k * shares[u] - LEAST_VIOLATION, &side,
						   &severed))
		{
			is_sink[u] = shares[u] > 1 - VALUE_TOLERANCE;
			continue;
		}
		for (int32 i = 0; i < side.count; i++)
			is_cut_off[side.items[i]] = true;
		add_cut_rows(relaxation, u, &side, &severed);
		first = first == NO_NODE ? u : first;
	}
	if (first != NO_NODE)
	{
		memset(is_sink, 0, graph->node_count * sizeof(bool));
		is_sink[first] = true;
		if (find_weak_cut(network, 0, is_sink, relaxation->k * shares[first] - LEAST_VIOLATION,
						  &side, &severed))
			add_cut_rows(relaxation, first, &side, &severed);
	}
	int_list_free(&side);
	int_list_free(&severed);
	smcs_free(is_sink);
	smcs_free(is_cut_off);
	share_network_free(network);
	return first != NO_NODE;
}

/* Lists the query nodes, and then the others with a share, the largest first. */
static void
list_support(Relaxation *relaxation)
{
	Vicinity *vicinity = relaxation->vicinity;
	NodeList columns = simplex_support(relaxation->simplex);
	RankedItem *ranked = NEW_ARRAY(RankedItem, columns.count);
	int32 count = 0;

	for (int32 i = 0; i < columns.count; i++)
		if (columns.nodes[i] >= vicinity->query_count)
			ranked[count++] = (RankedItem){
				(int64) (Min(share_of(relaxation, columns.nodes[i]), 1) / VALUE_TOLERANCE + 0.5),
				columns.nodes[i]};
	sort_by_score(ranked, count);
	relaxation->support.count = 0;
	for (int32 node = 0; node < vicinity->query_count; node++)
		int_list_add(&relaxation->support, node);
	for (int32 i = 0; i < count; i++)
		int_list_add(&relaxation->support, ranked[i].item);
	vicinity->budget->spent += 200 + 40 * (int64) columns.count;
	smcs_free(ranked);
}

bool
relaxation_tighten(Relaxation *relaxation, bool thorough)
{
	Graph graph;
	double *shares;
	bool added;

	list_support(relaxation);
	graph = vicinity_subgraph(relaxation->vicinity, int_list_nodes(&relaxation->support));
	shares = NEW_ARRAY(double, graph.node_count);
	for (int32 u = 0; u < graph.node_count; u++)
		shares[u] = share_of(relaxation, relaxation->support.items[u]);
	simplex_drop_idle_rows(relaxation->simplex);
	added = add_degree_rows(relaxation, &graph, shares);
	if ((relaxation->cuts_matter || (thorough && !added)) &&
		add_connectivity_rows(relaxation, &graph, shares))
		added = relaxation->cuts_matter = true;
	smcs_free(shares);
	graph_free(&graph);
	return added;
}
