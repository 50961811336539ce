/*
 * contraction.c
 *		Contracts the small k-edge-connected parts of a piece that short paths reveal.
 *
 * Where cliques are linked sparsely, each takes long searches to join a group or to be cut off, and
 * each cut opens others.  Once they are nodes, peeling by degree finds nearly all those cuts.
 *
 * Groups are grown without flows from seeds all over the piece.  The work that finds no part may
 * not outgrow the edges that parts have saved, so a piece of another kind costs only a sample.
 */
#include "connectivity/contraction.h"

#include "graph/int_list.h"
#include "graph/loop.h"

/* The sample reads 1 in this many of the piece's list entries. */
#define SAMPLE_SHARE 64

/* Each entry that a part saves allows this many more to be read in vain. */
#define WASTE_PER_SAVING 4

/* Contraction must save 1 in this many of the entries. */
#define LEAST_SAVING 4

/* A prime above any piece's size: steps of this length visit each of its places once. */
#define SEED_STRIDE 2654435761U

typedef struct Parts
{
	IntList nodes;
	IntList starts;
	int64 volume; /* list entries between open nodes */
	int64 saved;  /* at least this many lie within parts */
} Parts;

static void
add_part(Parts *parts, NodeList nodes)
{
	int_list_add(&parts->starts, parts->nodes.count);
	for (int32 i = 0; i < nodes.count; i++)
		int_list_add(&parts->nodes, nodes.nodes[i]);
}

/* Sets aside a group around a seed, as one part or as one for each node.  Returns what it saves. */
static int64
take_group(Grower *grower, int32 seed, int64 work_limit, Parts *parts)
{
	Cutter *cutter = &grower->cutter;
	bool is_part;

	grower_seed(grower, seed);
	is_part = grower_grow_nearby(grower, work_limit);
	is_part &= grower_finish(grower) && grower->member_count > 1;
	if (is_part)
		add_part(parts, grower_members(grower));
	for (int32 i = 0; i < grower->member_count; i++)
	{
		check_interrupts_at(i);
		cutter->nodes[grower->members[i]].standing = STANDING_ASIDE;
		if (!is_part)
			add_part(parts, (NodeList){&grower->members[i], 1});
	}
	return is_part ? (int64) grower->member_count * cutter->k : 0;
}

static Graph
link_parts(const Cutter *cutter, const Parts *parts)
{
	const int32 *nodes = parts->nodes.items;
	const int32 *starts = parts->starts.items;
	int32 count = parts->starts.count - 1;
	int32 *part_of = NEW_ZEROED(int32, cutter->graph->node_count); /* from 1 */
	Graph graph = {count, NEW_ARRAY(int64, (size_t) count + 1),
				   NEW_ARRAY(int32, parts->volume - parts->saved + 1)};
	int64 entries = 0;

	for (int32 part = 0; part < count; part++)
	{
		check_interrupts_at(part);
		for (int32 i = starts[part]; i < starts[part + 1]; i++)
			part_of[nodes[i]] = part + 1;
	}
	for (int32 part = 0; part < count; part++)
	{
		graph.offsets[part] = entries;
		for (int32 i = starts[part]; i < starts[part + 1]; i++)
		{
			NodeList list = graph_neighbors(cutter->graph, nodes[i]);

			smcs_check_interrupts();
			prefetch_neighbors(cutter->graph, nodes + i, parts->nodes.count - i, part_of,
							   sizeof(int32));
			for (int32 j = 0; j < list.count; j++)
			{
				int32 other = part_of[list.nodes[j]] - 1;

				graph.neighbors[entries] = other;
				entries += other >= 0 && other != part;
			}
		}
		if (entries - graph.offsets[part] > PG_INT32_MAX)
			smcs_fail(FAILURE_LIMIT, "more than %d edges meet at one node or component",
					  PG_INT32_MAX);
	}
	graph.offsets[count] = entries;
	smcs_free(part_of);
	return graph;
}

static int64
open_volume(const Cutter *cutter)
{
	int64 volume = 0;

	for (int32 i = 0; i < cutter->piece.size; i++)
	{
		const CutNode *state = &cutter->nodes[cutter->piece_nodes[i]];

		check_interrupts_at(i);
		volume += state->standing == STANDING_OPEN ? state->degree : 0;
	}
	return volume;
}

/* Divides the open nodes into parts.  Stops early, and returns false, if that won't pay. */
static bool
find_parts(Grower *grower, Parts *parts)
{
	Cutter *cutter = &grower->cutter;
	int64 sample = parts->volume / SAMPLE_SHARE + 8 * (int64) cutter->k * cutter->k;
	int64 allowance = sample;

	for (int32 i = 0; cutter->open_count > 0; i++)
	{
		int32 seed = cutter->piece_nodes[(uint64) i * SEED_STRIDE % cutter->piece.size];
		int64 start = grower->work;
		int64 saved;

		check_interrupts_at(i);
		if (cutter->nodes[seed].standing != STANDING_OPEN)
			continue;
		if (allowance <= 0 && parts->saved < parts->volume / LEAST_SAVING)
			return false;
		saved = take_group(grower, seed, start + Min(allowance, sample), parts);
		parts->saved += saved;
		allowance += saved > 0 ? WASTE_PER_SAVING * saved : start - grower->work;
	}
	return parts->saved > 0 && parts->saved >= parts->volume / LEAST_SAVING;
}

bool
contract_piece(Grower *grower, Contraction *contraction)
{
	Cutter *cutter = &grower->cutter;
	Parts parts = {.volume = open_volume(cutter)};

	if (find_parts(grower, &parts))
	{
		int_list_add(&parts.starts, parts.nodes.count);
		*contraction =
			(Contraction){link_parts(cutter, &parts), parts.nodes.items, parts.starts.items};
		return true;
	}
	for (int32 i = 0; i < parts.nodes.count; i++)
		cutter_reopen_node(cutter, parts.nodes.items[i]);
	int_list_free(&parts.nodes);
	int_list_free(&parts.starts);
	return false;
}

void
contraction_free(Contraction *contraction)
{
	graph_free(&contraction->graph);
	smcs_free(contraction->nodes);
	smcs_free(contraction->part_start);
}
