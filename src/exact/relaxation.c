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
 * This holds whatever the side and the charges are.  The choices decide only how much a row cuts
 * off: an edge is charged to its end with the smaller share, and the sides are single nodes of too
 * low a degree and those of weak cuts, which have fewer than k edges between nodes with a share.
 *
 * One row is narrower.  With k = 1, a member of a smallest group that is not a query node has two
 * neighbours, unless the group is a single edge.
 *
 * Of 115 proofs on real graphs, rows for a cut's other side buy 5, and widened sides 2.
 */
#include "exact/relaxation.h"

#include "connectivity/local_flow.h"
#include "graph/score_sort.h"

/* A row that is broken by less, in edges, isn't worth its pivots. */
#define LEAST_VIOLATION 0.1

/* A weak cut's side is widened by whole layers, while a layer has at most this many edges. */
#define LARGEST_LAYER 500

/* Rows, columns and branches may take this much.  A column stands for all that is kept by node. */
#define MOST_BYTES 19000000
#define COLUMN_BYTES 200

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

/* Whether a row of so many terms would fit, with so many new columns. */
static bool
has_room(Relaxation *relaxation, int32 terms, int32 columns)
{
	int64 bytes = simplex_bytes_with_row(relaxation->simplex, terms) + relaxation->other_bytes +
				  COLUMN_BYTES * ((int64) relaxation->vicinity->count + columns);

	relaxation->full |= bytes > MOST_BYTES;
	return !relaxation->full;
}

static inline bool
must_stop(const Relaxation *relaxation)
{
	return relaxation->full || budget_is_spent(relaxation->vicinity->budget);
}

/* A row needs every neighbour, also a hub's that the vicinity leaves out, if there is room. */
static NodeList
all_neighbors(Relaxation *relaxation, int32 node)
{
	Vicinity *vicinity = relaxation->vicinity;
	NodeList list = vicinity_neighbors(vicinity, node);

	if (is_cut_short(&vicinity->nodes[node]) && !relaxation->full)
	{
		NodeList whole = vicinity->view->neighbors(vicinity->view, vicinity->nodes[node].node);

		if (has_room(relaxation, 0, whole.count - list.count))
		{
			vicinity_locals(vicinity, whole, &relaxation->hub_list);
			vicinity->budget->spent += 8 * (int64) whole.count;
			list = int_list_nodes(&relaxation->hub_list);
		}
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

/* Adds the side's row for `need` edges, and returns true, if the solution breaks it. */
static bool
add_row(Relaxation *relaxation, int32 anchor, int32 need)
{
	IntList *counted = &relaxation->counted;
	double slack = 0;
	int32 count = 0;

	counted->count = 0;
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
		slack += tally->weight * share_of(relaxation, counted->items[i]);
		tally->weight = 0;
	}
	if (slack > -LEAST_VIOLATION)
		return false;
	if (has_room(relaxation, count, 0))
		simplex_add_row(relaxation->simplex, relaxation->terms, count);
	return true;
}

static bool
add_degree_rows(Relaxation *relaxation, const Graph *graph, const double *shares)
{
	int32 query_count = relaxation->vicinity->query_count;
	bool added = false;

	for (int32 u = 0; u < graph->node_count && !(added && must_stop(relaxation)); u++)
	{
		NodeList list = graph_neighbors(graph, u);
		int32 need = query_count > 1 && u >= query_count ? Max(relaxation->k, 2) : relaxation->k;
		double degree = 0;

		for (int32 i = 0; i < list.count; i++)
			degree += Min(shares[u], shares[list.nodes[i]]);
		if (degree < need * shares[u] - LEAST_VIOLATION)
		{
			add_to_side(relaxation, relaxation->support.items[u]);
			added |= add_row(relaxation, relaxation->support.items[u], need);
			clear_side(relaxation);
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

/* Adds rows for the places in the support with this mark.  The anchor's and node 0's differ. */
static bool
add_cut_rows(Relaxation *relaxation, int32 anchor, const bool *marks, bool mark)
{
	const IntList *support = &relaxation->support;
	bool added = false;

	for (int32 u = 0; u < support->count; u++)
		if (marks[u] == mark)
			add_to_side(relaxation, support->items[u]);
	do
	{
		if (!add_row(relaxation, support->items[anchor], relaxation->k))
			break;
		added = true;
	} while (!must_stop(relaxation) && widen_side(relaxation));
	clear_side(relaxation);
	return added;
}

/* Tests each node with most of a share for a weak cut between it and node 0, a query node. */
static bool
add_connectivity_rows(Relaxation *relaxation, const Graph *graph, const double *shares)
{
	int32 count = graph->node_count;
	bool *present = memset(NEW_ARRAY(bool, count), true, count);
	bool *is_cut_off = NEW_ZEROED(bool, count);
	bool *in_side = NEW_ARRAY(bool, count);
	Network *network = network_create(graph, present, relaxation->k);
	bool added = false;

	network_reset(network, 0);
	for (int32 u = 1; u < count && shares[u] > 0.5 && !(added && must_stop(relaxation)); u++)
	{
		bool is_first = !added;

		if (is_cut_off[u] || network_link(network, u, PG_INT64_MAX) == LINKED)
			continue;
		memset(in_side, false, count);
		for (int32 i = 0; i < network->side.count; i++)
			in_side[network->side.nodes[i]] = true;
		for (int32 v = 0; v < count; v++)
			is_cut_off[v] |= in_side[v] == in_side[u];
		added |= add_cut_rows(relaxation, u, in_side, true);
		if (is_first)
			added |= add_cut_rows(relaxation, u, in_side, false);
		network_reset(network, 0);
	}
	relaxation->vicinity->budget->spent += 2 * network->work;
	network_free(network);
	smcs_free(present);
	smcs_free(is_cut_off);
	smcs_free(in_side);
	return added;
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

NodeList
relaxation_dominated(Relaxation *relaxation, int32 node)
{
	Vicinity *vicinity = relaxation->vicinity;
	NodeList list = all_neighbors(relaxation, node);

	relaxation->counted.count = 0;
	add_to_side(relaxation, node);
	for (int32 i = 0; i < list.count; i++)
		add_to_side(relaxation, list.nodes[i]);
	for (int32 i = 0; i < list.count; i++)
	{
		const VicinityNode *other = &vicinity->nodes[list.nodes[i]];
		int32 shared = 0;

		if (other->list == NULL || !simplex_is_free(relaxation->simplex, list.nodes[i]))
			continue;
		smcs_check_interrupts();
		while (shared < other->count && relaxation->tallies[other->list[shared]].in_side)
			shared++;
		vicinity->budget->spent += shared;
		if (shared == other->count && !is_cut_short(other))
			int_list_add(&relaxation->counted, list.nodes[i]);
	}
	clear_side(relaxation);
	return int_list_nodes(&relaxation->counted);
}
