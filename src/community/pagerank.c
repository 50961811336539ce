/*
 * pagerank.c
 *		Personalized PageRank, approximated by pushes (Andersen, Chung and Lang 2006).
 *
 * All nodes that are due push together, in rounds, and amounts are integers.  So the result depends
 * on the graph alone, and not on the order in which a queue would have held its nodes.
 */
#include "community/pagerank.h"

/* Small enough that a share times a degree fits. */
#define WHOLE_MASS ((int64) 1 << 44)

/* A push keeps one part in this many, which is the mean length of the random walk. */
#define WALK_LENGTH 20

typedef struct Spread
{
	Area *area;
	int64 least_share; /* for each edge, below which nothing is pushed */
	int64 *residuals;  /* by slot: received and not yet pushed */
	int32 residual_count;
	int32 residual_room;
	IntList due; /* for the next round */
} Spread;

static void
cover_area(Spread *spread)
{
	RESERVE(spread->residuals, spread->residual_room, spread->area->count);
	while (spread->residual_count < spread->area->count)
		spread->residuals[spread->residual_count++] = 0;
}

static inline void
receive(Spread *spread, int32 slot, int64 amount)
{
	int64 residual = spread->residuals[slot] += amount;

	/* Most nodes get too little for their degree to matter. */
	if (residual > spread->least_share)
	{
		int64 threshold = spread->least_share * area_degree(spread->area, slot);

		if (residual > threshold && residual - amount <= threshold)
			int_list_add(&spread->due, slot);
	}
}

static void
push(Spread *spread, int32 slot, int64 amount)
{
	Area *area = spread->area;
	NodeList list = area_arcs(area, area_read(area, slot));
	int64 share = (amount - amount / WALK_LENGTH) / Max(area_degree(area, slot), 1);

	smcs_check_interrupts();
	cover_area(spread);
	area->nodes[slot].mass += amount;
	for (int32 i = 0; i < list.count; i++)
		receive(spread, list.nodes[i], share);
}

/* Follows at most WALK_LENGTH * resolution edges, whatever the graph. */
void
spread_pagerank(Area *area, NodeList sources, int32 resolution)
{
	Spread spread = {.area = area, .least_share = WHOLE_MASS / resolution};
	IntList round = {0};
	int64 *amounts = NULL;
	int32 amount_room = 0;

	Assert(spread.least_share <= PG_INT64_MAX / MAX_DEGREE);
	RESERVE(spread.residuals, spread.residual_room, 1);
	cover_area(&spread);
	for (int32 i = 0; i < sources.count; i++)
	{
		smcs_check_interrupts();
		receive(&spread, sources.nodes[i], WHOLE_MASS / sources.count);
	}
	while (spread.due.count > 0)
	{
		int_list_assign(&round, int_list_nodes(&spread.due));
		spread.due.count = 0;
		RESERVE(amounts, amount_room, round.count);
		for (int32 i = 0; i < round.count; i++)
		{
			amounts[i] = spread.residuals[round.items[i]];
			spread.residuals[round.items[i]] = 0;
		}
		for (int32 i = 0; i < round.count; i++)
			push(&spread, round.items[i], amounts[i]);
	}
	for (int32 slot = 0; slot < spread.residual_count; slot++)
		area->nodes[slot].mass += spread.residuals[slot];
	smcs_free(spread.residuals);
	smcs_free(amounts);
	int_list_free(&spread.due);
	int_list_free(&round);
}
