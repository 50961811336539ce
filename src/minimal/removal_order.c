/*
 * removal_order.c
 *		The order in which nodes are tried for removal: those of least use to needed nodes first.
 *
 * A needed node is worth 1.  Every node shares its worth among its neighbours, and any other node
 * is worth what it receives, up to 1.  This is close to PageRank from the needed nodes: it rates
 * highly what is near them, well linked, and relied on by nodes with little choice.  Worth changes
 * as nodes go, so only a fixed share of the order is taken from each rating.
 * With one rating alone, answers are 2% larger on real graphs, and up to 9% elsewhere.
 *
 * In a graph of clusters, the nodes that link them go after the others, whose removal seldom
 * leaves a cut.  On rings of cliques that saves a quarter of the steps, and 2% of the size.
 */
#include "minimal/removal_order.h"

#include "graph/loop.h"

#define FIRST_SWEEPS 5
#define LATER_SWEEPS 2

/* One in this many of the open nodes, and a few, get their place from each rating. */
#define SHARE 6
#define LEAST_PLACED 2

/* Each edge brings this much too, so that far from all needed nodes worth follows degree. */
#define EDGE_WORTH 1e-12F

/* What sorting costs for each item, in steps. */
#define SORT_WORK 32

RemovalOrder
removal_order_create(Search *search, Cascade *cascade, int32 favored)
{
	int32 count = cascade->graph->node_count;
	RemovalOrder order = {.search = search,
						  .cascade = cascade,
						  .favored = favored,
						  .items = NEW_ARRAY(RankedItem, count),
						  .worth = NEW_ZEROED(float, count),
						  .offer = NEW_ARRAY(float, count)};

	for (int32 node = 0; node < count; node++)
		if (cascade_is_open(cascade, node))
			order.items[order.count++].item = node;
	return order;
}

void
removal_order_free(RemovalOrder *order)
{
	smcs_free(order->items);
	smcs_free(order->worth);
	smcs_free(order->offer);
}

static inline void
set_worth(RemovalOrder *order, int32 node, float worth)
{
	order->worth[node] = worth;
	order->offer[node] = worth / (float) order->cascade->degree[node];
}

/* The hottest loop of a usual search.  Four sums at once, as each addition waits for the last. */
static inline float
sum_offers(const float *offer, NodeList list)
{
	float sums[4] = {0};
	int32 i = 0;

	for (; i + 4 <= list.count; i += 4)
		for (int32 lane = 0; lane < 4; lane++)
			sums[lane] += offer[list.nodes[i + lane]];
	for (; i < list.count; i++)
		sums[0] += offer[list.nodes[i]];
	return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static void
rate(RemovalOrder *order, int sweeps)
{
	Cascade *cascade = order->cascade;
	int32 count = cascade->graph->node_count;

	for (int32 node = 0; node < count; node++)
	{
		if (cascade->present[node])
			set_worth(order, node, cascade->needed[node] ? 1 : order->worth[node]);
		else
			order->offer[node] = 0;
	}
	for (int sweep = 0; sweep < sweeps; sweep++)
		for (int32 node = 0; node < count; node++)
		{
			NodeList list;
			float worth;

			check_interrupts_at(node);
			if (!cascade_is_open(cascade, node))
				continue;
			list = graph_neighbors(cascade->graph, node);
			worth = sum_offers(order->offer, list) + EDGE_WORTH * (float) cascade->degree[node];
			set_worth(order, node, Min(worth, 1));
			cascade->work += list.count / 2;
		}
	cascade->work += (int64) sweeps * count;
}

/* Higher for an earlier place.  Chance breaks ties. */
static int64
score(RemovalOrder *order, int32 node)
{
	int32 chance = random_below(order->search, 1 << 16);
	bool is_border = order->cascade->is_clustered && order->cascade->is_border[node];
	int64 tier = 2 * (node < order->favored) + is_border;
	int32 bits; /* of positive floats, these are in the same order */

	memcpy(&bits, &order->worth[node], sizeof(bits));
	return -(tier << 48 | (int64) bits << 16 | chance);
}

void
removal_order_extend(RemovalOrder *order)
{
	RankedItem *items = order->items;
	int32 open;

	rate(order, order->fixed == 0 ? FIRST_SWEEPS : LATER_SWEEPS);
	for (int32 i = order->fixed; i < order->count; i++)
	{
		RankedItem item = items[i];

		check_interrupts_at(i);
		if (cascade_is_open(order->cascade, item.item))
			items[i].score = score(order, item.item);
		else
		{
			items[i] = items[order->fixed];
			items[order->fixed++] = item;
		}
	}
	open = order->count - order->fixed;
	sort_best_by_score(items + order->fixed, open, Min(open / SHARE + LEAST_PLACED, open));
	order->fixed += Min(open / SHARE + LEAST_PLACED, open);
	order->cascade->work += (int64) SORT_WORK * open;
}
