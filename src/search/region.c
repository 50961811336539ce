/*
 * region.c
 *		The part of a view that a search has met, under small local numbers.
 *
 * A list is read from the view once and kept.  Of a hub's list only the first list_limit nodes are
 * taken; in hierarchy order these are its best-connected neighbours.  Any other neighbour joins
 * the hub's list when both have been read.  So the invariant is: between nodes that have been read,
 * every edge is listed at both ends, and the subgraph that they induce is exact.
 */
#include "search/region.h"

#include "graph/loop.h"
#include "graph/sort.h"
#include "search/steiner.h"

#define FIRST_CHUNK 1024
#define LARGEST_CHUNK (1 << 20)

/* What numbering one neighbour costs, in steps. */
#define READ_WORK 4

/* A binary search costs about as much as this many look-ups in the map. */
#define SEARCH_COST 16

/* Lists are carved from chunks and never move. */
typedef struct ListChunk
{
	struct ListChunk *previous;
	int32 used;
	int32 room;
	int32 nodes[FLEXIBLE_ARRAY_MEMBER];
} ListChunk;

static int32 *
carve(Region *region, int32 count)
{
	ListChunk *chunk = region->chunk;

	if (chunk == NULL || chunk->room - chunk->used < count)
	{
		int32 room = Max(count, chunk ? 2 * Min(chunk->room, LARGEST_CHUNK / 2) : FIRST_CHUNK);

		chunk = smcs_alloc(1, sizeof(ListChunk) + room * sizeof(int32));
		chunk->previous = region->chunk;
		chunk->used = 0;
		chunk->room = room;
		region->chunk = chunk;
	}
	chunk->used += count;
	return chunk->nodes + chunk->used - count;
}

static inline int32
number(Region *region, int32 node)
{
	int32 *local = node_map_slot(&region->local_of, node);

	if (*local == NOT_MAPPED)
	{
		RESERVE(region->nodes, region->room, region->count + 1);
		region->nodes[region->count] = (RegionNode){.node = node};
		*local = region->count++;
	}
	return *local;
}

int32
region_local(Region *region, int32 node)
{
	return number(region, node);
}

Region *
region_create(GraphView *view, NodeList query, int32 list_limit)
{
	Region *region = NEW_ARRAY(Region, 1);

	*region = (Region){.view = view, .query_count = query.count, .list_limit = list_limit};
	for (int32 i = 0; i < query.count; i++)
		number(region, query.nodes[i]);
	return region;
}

static void
forget_lists(Region *region)
{
	while (region->chunk != NULL)
	{
		ListChunk *previous = region->chunk->previous;

		smcs_free(region->chunk);
		region->chunk = previous;
	}
	for (int32 i = 0; i < region->read.count; i++)
		region->nodes[region->read.nodes[i]].list = NULL;
	set_free(&region->read);
	region->cut_short = 0;
}

void
region_free(Region *region)
{
	forget_lists(region);
	node_map_free(&region->local_of);
	smcs_free(region->nodes);
	smcs_free(region->positions);
	smcs_free(region);
}

bool
region_lift_limit(Region *region)
{
	region->list_limit = NO_LIST_LIMIT;
	if (region->cut_short == 0)
		return false;
	forget_lists(region);
	return true;
}

static void
append_neighbor(Region *region, RegionNode *hub, int32 neighbor)
{
	if (hub->count == hub->room)
	{
		hub->room += hub->room / 2 + 1;
		hub->list = memcpy(carve(region, hub->room), hub->list, hub->count * sizeof(int32));
	}
	hub->list[hub->count++] = neighbor;
}

/* Lists those of a hub's remaining neighbours that have been read. */
static void
add_read_neighbors(Region *region, RegionNode *hub, NodeList rest)
{
	if (rest.count / SEARCH_COST > region->read.count)
	{
		for (int32 i = 0; i < region->read.count; i++)
			if (sorted_contains(rest.nodes, rest.count, region->nodes[region->read.nodes[i]].node))
				append_neighbor(region, hub, region->read.nodes[i]);
		region->work += (int64) SEARCH_COST * region->read.count + rest.count / SEARCH_COST;
		return;
	}
	for (int32 i = 0; i < rest.count; i++)
	{
		int32 neighbor = node_map_get(&region->local_of, rest.nodes[i]);

		if (neighbor != NOT_MAPPED && region->nodes[neighbor].list != NULL)
			append_neighbor(region, hub, neighbor);
	}
	region->work += rest.count;
}

void
region_read(Region *region, int32 local)
{
	NodeList whole = region->view->neighbors(region->view, region->nodes[local].node);
	int32 count = Min(whole.count, region->list_limit);
	int32 *list = carve(region, count);
	RegionNode *node;

	smcs_check_interrupts();
	for (int32 i = 0; i < count; i++)
	{
		check_interrupts_at(i + 1);
		list[i] = number(region, whole.nodes[i]);
	}
	region->work += (int64) READ_WORK * count;
	node = &region->nodes[local];
	node->list = list;
	node->count = node->room = count;
	node->view_degree = whole.count;
	node->listed_to = count < whole.count ? whole.nodes[count - 1] : PG_INT32_MAX;
	if (count < whole.count)
	{
		add_read_neighbors(region, node, (NodeList){whole.nodes + count, whole.count - count});
		region->cut_short++;
	}
	for (int32 i = 0; i < node->count && region->cut_short > 0; i++)
	{
		RegionNode *neighbor = &region->nodes[node->list[i]];

		if (neighbor->list != NULL && node->node > neighbor->listed_to)
			append_neighbor(region, neighbor, local);
	}
	set_append(&region->read, local);
}

Graph
region_subgraph(Region *region, NodeList nodes)
{
	Graph graph = {nodes.count, NEW_ARRAY(int64, (size_t) nodes.count + 1), NULL};
	int32 *positions;
	int64 room = 1;
	int64 count = 0;

	for (int32 u = 0; u < nodes.count; u++)
		room += Min(region_neighbors(region, nodes.nodes[u]).count, nodes.count);
	if (region->position_count < region->count)
	{
		region->positions = smcs_resize(region->positions, region->room, sizeof(int32));
		while (region->position_count < region->room)
			region->positions[region->position_count++] = NO_NODE;
	}
	positions = region->positions;
	for (int32 u = 0; u < nodes.count; u++)
		positions[nodes.nodes[u]] = u;

	graph.neighbors = NEW_ARRAY(int32, room);
	for (int32 u = 0; u < nodes.count; u++)
	{
		NodeList list = region_neighbors(region, nodes.nodes[u]);

		smcs_check_interrupts();
		RESERVE(graph.neighbors, room, count + Min(list.count, nodes.count) + 1);
		graph.offsets[u] = count;
		for (int32 i = 0; i < list.count; i++)
		{
			int32 v = positions[list.nodes[i]];

			graph.neighbors[count] = v;
			count += v != NO_NODE;
		}
	}
	graph.offsets[nodes.count] = count;
	for (int32 u = 0; u < nodes.count; u++)
		positions[nodes.nodes[u]] = NO_NODE;
	return graph;
}

bool
region_steiner_nodes(Region *region, NodeSet *set)
{
	int32 *query = NEW_ARRAY(int32, region->query_count);
	Tree tree;

	for (int32 local = 0; local < region->query_count; local++)
		query[local] = region->nodes[local].node;
	tree = steiner_tree(region->view, (NodeList){query, region->query_count});
	for (int32 i = 0; i < tree.size; i++)
	{
		check_interrupts_at(i);
		set_append(set, number(region, tree.nodes[i]));
	}
	tree_free(&tree);
	smcs_free(query);
	return set->count > 0;
}
