/*
 * test_local_flow.c
 *		Links in a network that keeps a circulation while its nodes go, against a fresh network's.
 */
#include "unit.h"

#include "connectivity/local_flow.h"
#include "shapes.h"

static Linkage
link_pair(Network *network, int32 source, int32 sink)
{
	network_reset(network, sink);
	return network_link(network, source, PG_INT64_MAX);
}

/* Returns how many arcs it uses. */
static int64
check_circulation(const Network *network, int seed)
{
	const Graph *graph = &network->graph;
	int64 used = 0;

	for (int32 node = 0; node < graph->node_count; node++)
	{
		int32 sum = 0;

		for (int64 arc = graph->offsets[node]; arc < graph->offsets[node + 1]; arc++)
		{
			CHECK(abs(network->kept[arc]) <= network->present[node], "seed %d: too much flow",
				  seed);
			sum += network->kept[arc];
			used += network->kept[arc] > 0;
		}
		CHECK(sum == 0, "seed %d: not a circulation", seed);
	}
	return used;
}

static void
a_circulation_changes_no_cut(void)
{
	int outcomes[2] = {0};

	for (int seed = 0; seed < 60; seed++)
	{
		pg_prng_state random = seeded_random(seed);
		int32 k = 2 + seed % 4;
		EdgeList list = {0};
		Graph graph;
		bool *present;
		Network *network;
		Network *fresh;

		add_loose_ring(&list, 40, 8, k - seed / 4 % 2, &random);
		link_ranges(&list, 0, 0, list.node_count, seed % 3, &random);
		graph = simple_graph(&list);
		present = memset(NEW_ARRAY(bool, graph.node_count), true, graph.node_count);
		network = network_create(&graph, present, k);
		fresh = network_create(&graph, present, k);
		for (int step = 0; step < 200; step++)
		{
			int32 source = random_between(&random, 0, graph.node_count - 1);
			int32 sink = (source + random_between(&random, 1, 20)) % graph.node_count;
			Linkage linkage;

			if (!present[source] || !present[sink])
				continue;
			linkage = link_pair(network, source, sink);
			CHECK(linkage == link_pair(fresh, source, sink), "seed %d: wrong linkage", seed);
			if (linkage == LINKED)
				network_keep_circulation(network);
			if (step % 4 == 0)
			{
				present[source] = false;
				present[source] = !network_divert(network, (NodeList){&source, 1},
												  step % 8 ? network->work + 100 : PG_INT64_MAX);
			}
			outcomes[linkage] += check_circulation(network, seed) >= 40;
		}
		unit_reset();
	}
	CHECK(outcomes[LINKED] > 100 && outcomes[CUT_FOUND] > 100,
		  "only %d and %d with a long way round", outcomes[LINKED], outcomes[CUT_FOUND]);
}

int
main(void)
{
	unit_run("a circulation changes no cut", a_circulation_changes_no_cut);
	return unit_finish();
}
