/*
 * discover.c
 *		The online search of Li and Das: which node to look up next.
 *
 * Each query node starts a part.  A part holds nodes that were looked up and candidates, which were
 * only seen in their lists; parts merge as soon as they share a node.  A step picks a part and
 * looks up its best candidate.  The balanced strategy picks the part whose best node is worst, so
 * that all parts climb to the graph's hubs and meet there; the unbalanced one picks the opposite.
 *
 * Heaps are not corrected when a score rises.  A candidate is pushed again, and a part is put back
 * when it surfaces with an old score.  Degrees that cost extra are fetched just as lazily: a score
 * without them is a lower bound, so the balanced strategy needs them only for the part at the top.
 * The part that has reached the hubs, whose lists are the long ones, seldom gets there.
 */
#include "steiner/discover.h"

#include "graph/keyed_edges.h"
#include "graph/loop.h"
#include "graph/union_find.h"
#include "steiner/steiner.h"

#include "common/pg_prng.h"

/* Higher scores are better, and among equal ones lower ids. */
typedef struct Scored
{
	int64 score;
	int32 node;
	int32 part; /* in the heap of parts */
} Scored;

typedef struct Heap
{
	Scored *items;
	int32 count;
	int32 room;
	int32 direction; /* +1 if the best comes first, -1 if the worst does */
} Heap;

typedef struct SeenNode
{
	int32 part;       /* that it first was in */
	int32 pre_degree; /* its edges seen so far */
	int32 degree;     /* as the source gave it */
	uint32 lot;       /* breaks ties */
	int32 next_uncounted;
	bool looked_up;
} SeenNode;

typedef struct Part
{
	Heap candidates;
	int32 candidate_count; /* the heap also has old entries */
	Scored best;           /* of all its nodes: the paper's subgraph degree */
	int32 first_uncounted; /* a list of the nodes whose degrees have not been fetched */
	int32 last_uncounted;
} Part;

typedef struct Explorer
{
	NeighborSource *source;
	DiscoverStrategy strategy;
	DiscoverRank rank_by;
	bool fetches_degrees;
	pg_prng_state random;
	int32 lookups;
	NeighborList list;

	KeyedEdges seen;
	SeenNode *nodes;
	int32 node_room;
	int32 next_in_line; /* no node before it is a candidate */

	Part *parts; /* by query node; only the roots in `sets` are in use */
	int32 *sets;
	int32 part_count;
	Heap turns;
} Explorer;

static int
compare_scored(const Explorer *explorer, Scored a, Scored b)
{
	int order;

	if (a.score != b.score)
		return a.score > b.score ? 1 : -1;
	order = node_key_compare(explorer->seen.keys[a.node], explorer->seen.keys[b.node]);
	return (order < 0) - (order > 0);
}

static void
heap_push(const Explorer *explorer, Heap *heap, Scored item)
{
	int32 hole = heap->count;

	if (hole == PG_INT32_MAX)
		smcs_fail(FAILURE_LIMIT, "the look-ups returned more than %d rows", PG_INT32_MAX);
	RESERVE(heap->items, heap->room, hole + 1);
	heap->count++;
	for (;
		 hole > 0 && compare_scored(explorer, item, heap->items[(hole - 1) / 2]) == heap->direction;
		 hole = (hole - 1) / 2)
		heap->items[hole] = heap->items[(hole - 1) / 2];
	heap->items[hole] = item;
}

static Scored
heap_pop(const Explorer *explorer, Heap *heap)
{
	Scored *items = heap->items;
	Scored top = items[0];
	Scored last = items[--heap->count];
	int64 hole = 0;

	for (int64 child = 1; child < heap->count; child = 2 * hole + 1)
	{
		if (child + 1 < heap->count &&
			compare_scored(explorer, items[child + 1], items[child]) == heap->direction)
			child++;
		if (compare_scored(explorer, items[child], last) != heap->direction)
			break;
		items[hole] = items[child];
		hole = child;
	}
	items[hole] = last;
	return top;
}

static int32
part_of(const Explorer *explorer, int32 node)
{
	return sets_find(explorer->sets, explorer->nodes[node].part);
}

/* Takes note of a node that is new or whose degree may have risen. */
static void
score_node(Explorer *explorer, int32 number)
{
	const SeenNode *node = &explorer->nodes[number];
	Part *part = &explorer->parts[part_of(explorer, number)];
	int64 degree = Max(node->pre_degree, explorer->rank_by == RANK_BY_DEGREE ? node->degree : 0);
	Scored scored = {.score = explorer->rank_by == RANK_BY_ID ? 0 : degree << 32 | node->lot,
					 .node = number};

	if (part->best.node == NO_NODE || compare_scored(explorer, scored, part->best) > 0)
		part->best = scored;
	if (node->looked_up || explorer->strategy == DISCOVER_BFS)
		return;
	if (explorer->rank_by == RANK_BY_RANDOM)
		scored.score = node->lot;
	heap_push(explorer, &part->candidates, scored);
}

static void
append_uncounted(Explorer *explorer, Part *part, int32 first, int32 last)
{
	if (first == NO_NODE)
		return;
	if (part->first_uncounted == NO_NODE)
		part->first_uncounted = first;
	else
		explorer->nodes[part->last_uncounted].next_uncounted = first;
	part->last_uncounted = last;
}

/* A node's number; a new one becomes a candidate of the part. */
static int32
meet_node(Explorer *explorer, NodeKey key, int32 part)
{
	int32 known = explorer->seen.node_count;
	int32 node = keyed_edges_number(&explorer->seen, key);

	if (node < known)
		return node;
	RESERVE(explorer->nodes, explorer->node_room, node + 1);
	explorer->nodes[node] = (SeenNode){
		.part = part, .lot = pg_prng_uint32(&explorer->random), .next_uncounted = NO_NODE};
	explorer->parts[part].candidate_count++;
	if (explorer->fetches_degrees && node != part)
		append_uncounted(explorer, &explorer->parts[part], node, node);
	return node;
}

static void
merge_parts(Explorer *explorer, int32 a, int32 b)
{
	Part *kept = &explorer->parts[Min(a, b)];
	Part *other = &explorer->parts[Max(a, b)];
	Heap smaller = other->candidates;

	if (!sets_join(explorer->sets, a, b))
		return;
	if (smaller.count > kept->candidates.count)
	{
		smaller = kept->candidates;
		kept->candidates = other->candidates;
	}
	for (int32 i = 0; i < smaller.count; i++)
	{
		check_interrupts_at(i);
		heap_push(explorer, &kept->candidates, smaller.items[i]);
	}
	smcs_free(smaller.items);
	kept->candidate_count += other->candidate_count;
	if (compare_scored(explorer, other->best, kept->best) > 0)
		kept->best = other->best;
	append_uncounted(explorer, kept, other->first_uncounted, other->last_uncounted);
	explorer->part_count--;
}

static void
look_up(Explorer *explorer, int32 u)
{
	NeighborList *list = &explorer->list;
	int32 degree = 0;

	explorer->source->look_up(explorer->source, explorer->seen.keys[u], list);
	explorer->lookups++;
	explorer->nodes[u].looked_up = true;
	explorer->parts[part_of(explorer, u)].candidate_count--;
	neighbor_list_sort(list);
	for (int32 i = 0; i < list->count; i++)
	{
		int32 v = meet_node(explorer, list->items[i].key, part_of(explorer, u));
		SeenNode *neighbor = &explorer->nodes[v];

		check_interrupts_at(i);
		if (v == u)
			continue;
		degree++;
		keyed_edges_add(&explorer->seen, u, v);
		merge_parts(explorer, part_of(explorer, u), part_of(explorer, v));
		if (neighbor->looked_up)
			continue;
		neighbor->pre_degree++;
		neighbor->degree = Max(neighbor->degree, list->items[i].degree);
		score_node(explorer, v);
	}
	neighbor_list_clear(list);
	explorer->nodes[u].pre_degree = Max(explorer->nodes[u].pre_degree, degree);
	score_node(explorer, u);
}

/* Fetches the degrees that a part lacks, all at once. */
static void
fetch_degrees(Explorer *explorer, Part *part)
{
	NeighborList *list = &explorer->list;
	NodeKey *keys = NULL;
	int32 count = 0;
	int32 room = 0;

	for (int32 u = part->first_uncounted; u != NO_NODE; u = explorer->nodes[u].next_uncounted)
	{
		RESERVE(keys, room, count + 1);
		keys[count++] = explorer->seen.keys[u];
	}
	part->first_uncounted = NO_NODE;
	if (count > 0)
		explorer->source->count_neighbors(explorer->source, keys, count, list);
	for (int32 i = 0; i < list->count; i++)
	{
		int32 node = keyed_edges_find(&explorer->seen, list->items[i].key);

		check_interrupts_at(i);
		if (node == NO_NODE)
			continue;
		explorer->nodes[node].degree = list->items[i].degree;
		score_node(explorer, node);
	}
	neighbor_list_clear(list);
	smcs_free(keys);
}

static void
queue_part(Explorer *explorer, int32 part)
{
	Scored turn = explorer->parts[part].best;

	turn.part = part;
	heap_push(explorer, &explorer->turns, turn);
}

static int32
weakest_part(Explorer *explorer)
{
	for (;;)
	{
		Scored turn = heap_pop(explorer, &explorer->turns);
		Part *part = &explorer->parts[turn.part];

		smcs_check_interrupts();
		if (explorer->sets[turn.part] != turn.part)
			continue;
		if (compare_scored(explorer, turn, part->best) == 0)
			fetch_degrees(explorer, part);
		queue_part(explorer, turn.part);
		if (compare_scored(explorer, turn, part->best) == 0)
			return turn.part;
	}
}

/* Here `turns` is a plain list, from which merged parts go as they are drawn. */
static int32
random_part(Explorer *explorer)
{
	Heap *turns = &explorer->turns;

	for (;;)
	{
		Scored *turn = &turns->items[pg_prng_uint64_range(&explorer->random, 0, turns->count - 1)];

		if (explorer->sets[turn->part] == turn->part)
			return turn->part;
		*turn = turns->items[--turns->count];
	}
}

static int32
next_node(Explorer *explorer)
{
	Part *part;
	int32 node;

	if (explorer->strategy == DISCOVER_BFS)
		return explorer->next_in_line++;
	if (explorer->strategy == DISCOVER_BALANCED)
		part = &explorer->parts[weakest_part(explorer)];
	else if (explorer->strategy == DISCOVER_RANDOM)
		part = &explorer->parts[random_part(explorer)];
	else
	{
		/* The strongest part stays the strongest. */
		part = &explorer->parts[sets_find(explorer->sets, explorer->turns.items[0].part)];
		fetch_degrees(explorer, part);
	}
	do
		node = heap_pop(explorer, &part->candidates).node;
	while (explorer->nodes[node].looked_up);
	return node;
}

/* Makes a part of each distinct query node, in the order of their ids. */
static void
start_parts(Explorer *explorer, const NodeKey *query, int32 query_count)
{
	NeighborList *list = &explorer->list;

	for (int32 i = 0; i < query_count; i++)
		neighbor_list_add(list, query[i], 0);
	neighbor_list_sort(list);
	explorer->part_count = explorer->next_in_line = list->count;
	explorer->parts = NEW_ARRAY(Part, list->count);
	explorer->sets = NEW_ARRAY(int32, list->count);
	sets_reset(explorer->sets, list->count);
	for (int32 i = 0; i < list->count; i++)
	{
		check_interrupts_at(i);
		explorer->parts[i] =
			(Part){.candidates.direction = 1, .best.node = NO_NODE, .first_uncounted = NO_NODE};
		score_node(explorer, meet_node(explorer, list->items[i].key, i));
	}
	neighbor_list_clear(list);
}

/* True if a root part can never reach the others, or is a lone node with no edge. */
static bool
is_cut_off(const Explorer *explorer, int32 part)
{
	return explorer->parts[part].candidate_count == 0 &&
		   (explorer->part_count > 1 || explorer->seen.edge_count == 0);
}

/* Looks up nodes until one part is left.  Returns a part that is cut off, or NO_NODE. */
static int32
explore(Explorer *explorer, int32 max_lookups)
{
	int32 query_count = explorer->part_count;

	for (int32 u = 0; u < query_count && explorer->lookups < max_lookups; u++)
		look_up(explorer, u);
	for (int32 part = 0; part < query_count; part++)
		if (explorer->sets[part] == part && is_cut_off(explorer, part))
			return part;
	if (explorer->part_count == 1 || explorer->lookups == max_lookups)
		return NO_NODE;

	for (int32 part = 0; part < query_count; part++)
	{
		if (explorer->sets[part] != part)
			continue;
		if (explorer->strategy == DISCOVER_UNBALANCED)
			fetch_degrees(explorer, &explorer->parts[part]);
		queue_part(explorer, part);
	}
	while (explorer->part_count > 1 && explorer->lookups < max_lookups)
	{
		int32 node = next_node(explorer);

		smcs_check_interrupts();
		look_up(explorer, node);
		if (is_cut_off(explorer, part_of(explorer, node)))
			return part_of(explorer, node);
	}
	return NO_NODE;
}

/* The offline phase: a Steiner tree of the first query_count nodes in the edges seen. */
static void
find_tree(const KeyedEdges *seen, int32 query_count, Discovery *result)
{
	Graph graph = keyed_edges_graph(seen);
	int32 *positions = NEW_ARRAY(int32, seen->node_count);
	Tree tree;

	for (int32 u = 0; u < query_count; u++)
		positions[u] = u;
	tree = steiner_tree(graph_view(&graph), (NodeList){positions, query_count});
	result->size = tree.size;
	result->nodes = NEW_ARRAY(NodeKey, tree.size);
	result->parents = NEW_ARRAY(int32, tree.size);
	result->is_query = NEW_ARRAY(bool, tree.size);
	for (int32 i = 0; i < tree.size; i++)
		positions[tree.nodes[i]] = i;
	for (int32 i = 0; i < tree.size; i++)
	{
		result->nodes[i] = seen->keys[tree.nodes[i]];
		result->parents[i] = tree.parents[i] == NO_NODE ? -1 : positions[tree.parents[i]];
		result->is_query[i] = tree.nodes[i] < query_count;
	}
	smcs_free(positions);
	graph_free(&graph);
}

Discovery
discover_tree(NeighborSource *source, const NodeKey *query, int32 query_count,
			  const DiscoverOptions *options)
{
	bool ranks = options->strategy == DISCOVER_BALANCED || options->strategy == DISCOVER_UNBALANCED;
	Explorer explorer = {.source = source,
						 .strategy = options->strategy,
						 .rank_by = ranks ? options->rank_by : RANK_BY_RANDOM,
						 .seen = keyed_edges_create(),
						 .turns.direction = options->strategy == DISCOVER_UNBALANCED ? 1 : -1};
	Discovery result = {.outcome = DISCOVER_JOINED};
	int32 cut_off;

	explorer.fetches_degrees =
		explorer.rank_by == RANK_BY_DEGREE && source->count_neighbors != NULL;
	pg_prng_seed(&explorer.random, options->seed);
	start_parts(&explorer, query, query_count);
	query_count = explorer.part_count;
	cut_off = explore(&explorer, options->max_lookups);
	result.lookups = explorer.lookups;
	if (cut_off != NO_NODE)
	{
		result.outcome = DISCOVER_UNREACHABLE;
		result.cut_off = explorer.seen.keys[cut_off];
		result.is_isolated = explorer.nodes[cut_off].pre_degree == 0;
	}
	else if (explorer.part_count > 1)
		result.outcome = DISCOVER_BUDGET_SPENT;
	else
		find_tree(&explorer.seen, query_count, &result);
	return result;
}
