/*
 * vicinity.c
 *		The part of a view that a search has met, under small local numbers.
 *
 * A list is read from the view once and kept.  Of a hub's list only the first list_limit nodes are
 * taken; in hierarchy order these are its best-connected neighbours.  Any other neighbour joins
 * the hub's list when both have been read.  So the invariant is: between nodes that have been read,
 * every edge is listed at both ends, and the subgraph that they induce is exact.
 * That makes searches in a power-law graph three times as fast.
 *
 * Hubs have low numbers, and most of their lists is other nodes.  So while few nodes have been
 * read, a hub's list is fetched only as far as the last hub, and it is sought in the others' lists.
 * With the same care in vicinity_passing_subgraph, a search there fetches a third fewer pages.
 */
#include "exact/vicinity.h"

#include "graph/loop.h"
#include "graph/sort.h"
#include "port/pg_bitutils.h"

/* What numbering one neighbour costs, in steps. */
#define READ_WORK 4

/* What searching a list for a hub costs, in steps. */
#define SEARCH_WORK 16

/* So much of a list is fetched at first where only its low numbers are wanted. */
#define FIRST_FETCHED 256

#define READ_FILTER_SIZE 16384

static int32 *
carve(Vicinity *vicinity, int32 count)
{
	return pile_take(&vicinity->lists, count * (int64) sizeof(int32));
}

static inline int32
number(Vicinity *vicinity, int32 node)
{
	int32 *local = node_map_slot(&vicinity->local_of, node);

	if (*local == NOT_MAPPED)
	{
		RESERVE(vicinity->nodes, vicinity->room, vicinity->count + 1);
		vicinity->nodes[vicinity->count] = (VicinityNode){.node = node};
		*local = vicinity->count++;
	}
	return *local;
}

int32
vicinity_local(Vicinity *vicinity, int32 node)
{
	return number(vicinity, node);
}

void
vicinity_locals(Vicinity *vicinity, NodeList nodes, IntList *locals)
{
	locals->count = 0;
	for (int32 i = 0; i < nodes.count; i++)
	{
		check_interrupts_at(i);
		int_list_add(locals, number(vicinity, nodes.nodes[i]));
	}
}

void
vicinity_view_nodes(const Vicinity *vicinity, NodeList locals, IntList *nodes)
{
	nodes->count = 0;
	for (int32 i = 0; i < locals.count; i++)
		int_list_add(nodes, vicinity->nodes[locals.nodes[i]].node);
}

Vicinity *
vicinity_create(GraphView *view, NodeList query, int32 list_limit, Budget *budget)
{
	Vicinity *vicinity = NEW_ARRAY(Vicinity, 1);

	*vicinity = (Vicinity){
		.view = view, .query_count = query.count, .list_limit = list_limit, .budget = budget};
	for (int32 i = 0; i < query.count; i++)
		number(vicinity, query.nodes[i]);
	return vicinity;
}

static void
forget_lists(Vicinity *vicinity)
{
	pile_free(&vicinity->lists);
	while (vicinity->read.count > 0)
		vicinity->nodes[vicinity->read.items[--vicinity->read.count]].list = NULL;
	vicinity->cut_short = 0;
}

void
vicinity_free(Vicinity *vicinity)
{
	forget_lists(vicinity);
	node_map_free(&vicinity->local_of);
	smcs_free(vicinity->nodes);
	int_list_free(&vicinity->read);
	smcs_free(vicinity->positions);
	smcs_free(vicinity->maybe_read);
	smcs_free(vicinity);
}

bool
vicinity_lift_limit(Vicinity *vicinity)
{
	vicinity->list_limit = NO_LIST_LIMIT;
	if (vicinity->cut_short == 0)
		return false;
	forget_lists(vicinity);
	return true;
}

static void
append_neighbor(Vicinity *vicinity, VicinityNode *hub, int32 neighbor)
{
	if (hub->count == hub->room)
	{
		hub->room += hub->room / 2 + 1;
		hub->list = memcpy(carve(vicinity, hub->room), hub->list, hub->count * sizeof(int32));
	}
	hub->list[hub->count++] = neighbor;
}

/*
 * Few of a hub's neighbours have been read, and this spares most of them a look-up in the map.
 * Without it, searches in a large power-law graph take 30% longer.
 */
static inline bool *
filter_slot(const Vicinity *vicinity, int32 node)
{
	return &vicinity->maybe_read[(uint32) node % READ_FILTER_SIZE];
}

/* Lists those of some neighbours of a hub that have been read. */
static void
add_read_neighbors(Vicinity *vicinity, VicinityNode *hub, NodeList rest)
{
	if (vicinity->maybe_read == NULL)
	{
		vicinity->maybe_read = NEW_ZEROED(bool, READ_FILTER_SIZE);
		for (int32 i = 0; i < vicinity->read.count; i++)
			*filter_slot(vicinity, vicinity->nodes[vicinity->read.items[i]].node) = true;
	}
	for (int32 i = 0; i < rest.count; i++)
	{
		int32 neighbor;

		if (likely(!*filter_slot(vicinity, rest.nodes[i])))
			continue;
		neighbor = node_map_get(&vicinity->local_of, rest.nodes[i]);
		if (neighbor != NOT_MAPPED && vicinity->nodes[neighbor].list != NULL)
			append_neighbor(vicinity, hub, neighbor);
	}
	vicinity->budget->spent += rest.count;
}

/* The list is whole, and so in the view's order. */
static bool
is_listed(const Vicinity *vicinity, const VicinityNode *owner, int32 node)
{
	int32 low = 0;

	for (int32 count = owner->count; count > 1; count -= count / 2)
		low += vicinity->nodes[owner->list[low + count / 2]].node <= node ? count / 2 : 0;
	return owner->count > 0 && vicinity->nodes[owner->list[low]].node == node;
}

/* Lists all of a hub's neighbours past the limit that have been read. */
static void
complete_hub(Vicinity *vicinity, VicinityNode *hub)
{
	GraphView *view = vicinity->view;
	int64 searching = (int64) SEARCH_WORK * vicinity->read.count;
	bool searches = searching < view->degree(view, hub->node);
	int32 bound = searches ? Max(vicinity->last_hub, hub->listed_to) + 1 : view->node_limit;
	int32 listed = hub->count;
	NodeList list = searches ? view_neighbors_to(view, hub->node, listed, bound)
							 : view->neighbors(view, hub->node);

	add_read_neighbors(
		vicinity, hub,
		(NodeList){list.nodes + listed, lower_bound(list.nodes, list.count, bound) - listed});
	for (int32 i = 0; searches && i < vicinity->read.count; i++)
	{
		const VicinityNode *other = &vicinity->nodes[vicinity->read.items[i]];

		check_interrupts_at(i + 1);
		if (other->node >= bound && is_listed(vicinity, other, hub->node))
			append_neighbor(vicinity, hub, vicinity->read.items[i]);
	}
	vicinity->budget->spent += searches ? searching : 0;
	vicinity->last_hub = Max(vicinity->last_hub, hub->node);
	vicinity->cut_short++;
}

void
vicinity_read(Vicinity *vicinity, int32 local)
{
	NodeList first =
		view_neighbors_to(vicinity->view, vicinity->nodes[local].node, vicinity->list_limit, 0);
	int32 count = Min(first.count, vicinity->list_limit);
	int32 *list = carve(vicinity, count);
	VicinityNode *node;

	smcs_check_interrupts();
	for (int32 i = 0; i < count; i++)
	{
		check_interrupts_at(i + 1);
		list[i] = number(vicinity, first.nodes[i]);
	}
	vicinity->budget->spent += (int64) READ_WORK * count;
	node = &vicinity->nodes[local];
	node->list = list;
	node->count = node->room = count;
	node->listed_to = count < first.count ? first.nodes[count - 1] : PG_INT32_MAX;
	if (is_cut_short(node))
		complete_hub(vicinity, node);
	int_list_add(&vicinity->read, local);
	for (int32 i = 0; i < node->count && vicinity->cut_short > 0; i++)
	{
		VicinityNode *neighbor = &vicinity->nodes[node->list[i]];

		if (neighbor->list != NULL && node->node > neighbor->listed_to)
			append_neighbor(vicinity, neighbor, local);
	}
	if (vicinity->maybe_read != NULL)
		*filter_slot(vicinity, node->node) = true;
}

Graph
vicinity_subgraph(Vicinity *vicinity, NodeList nodes)
{
	Graph graph = {nodes.count, NEW_ARRAY(int64, (size_t) nodes.count + 1), NULL};
	int32 *positions;
	int64 room = 1;
	int64 count = 0;

	for (int32 u = 0; u < nodes.count; u++)
		room += Min(vicinity_neighbors(vicinity, nodes.nodes[u]).count, nodes.count);
	if (vicinity->position_count < vicinity->count)
	{
		vicinity->positions = smcs_resize(vicinity->positions, vicinity->room, sizeof(int32));
		while (vicinity->position_count < vicinity->room)
			vicinity->positions[vicinity->position_count++] = NO_NODE;
	}
	positions = vicinity->positions;
	for (int32 u = 0; u < nodes.count; u++)
		positions[nodes.nodes[u]] = u;

	graph.neighbors = NEW_ARRAY(int32, room);
	for (int32 u = 0; u < nodes.count; u++)
	{
		NodeList list = vicinity_neighbors(vicinity, nodes.nodes[u]);

		smcs_check_interrupts();
		RESERVE(graph.neighbors, room, count + list.count);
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

/* Makes a graph of lists that have each edge at one end only, and frees them. */
static Graph
add_reverse_edges(Graph *half)
{
	int32 count = half->node_count;
	int64 *offsets = NEW_ZEROED(int64, (size_t) count + 1);
	int32 *neighbors = NEW_ARRAY(int32, 2 * half->offsets[count]);

	for (int64 i = 0; i < half->offsets[count]; i++)
	{
		check_interrupts_at(i);
		offsets[half->neighbors[i]]++;
	}
	for (int32 u = 0; u < count; u++)
	{
		offsets[u] += graph_neighbors(half, u).count;
		offsets[u + 1] += offsets[u];
	}

	/* Each offset moves from the end of its list to the start. */
	for (int32 u = 0; u < count; u++)
	{
		NodeList list = graph_neighbors(half, u);

		smcs_check_interrupts();
		offsets[u] -= list.count;
		memcpy(neighbors + offsets[u], list.nodes, list.count * sizeof(int32));
		for (int32 i = 0; i < list.count; i++)
			neighbors[--offsets[list.nodes[i]]] = u;
	}
	graph_free(half);
	return (Graph){count, offsets, neighbors};
}

/* Each edge is taken from its end with the higher number, so little of a hub's list is fetched. */
Graph
vicinity_passing_subgraph(Vicinity *vicinity, NodeList nodes)
{
	GraphView *view = vicinity->view;
	uint32 mask = pg_nextpower2_32(Min(nodes.count, 1 << 24) * 32 + 1) - 1;
	bool *maybe_member = NEW_ZEROED(bool, mask + 1);
	NodeMap positions = {0};
	Graph half = {nodes.count, NEW_ARRAY(int64, (size_t) nodes.count + 1), NULL};
	int64 room = 0;
	int64 count = 0;

	node_map_reserve(&positions, nodes.count);
	for (int32 u = 0; u < nodes.count; u++)
	{
		check_interrupts_at(u);
		node_map_put(&positions, vicinity->nodes[nodes.nodes[u]].node, u);
		maybe_member[vicinity->nodes[nodes.nodes[u]].node & mask] = true;
	}
	for (int32 u = 0; u < nodes.count; u++)
	{
		int32 node = vicinity->nodes[nodes.nodes[u]].node;
		NodeList list = view_neighbors_to(view, node, FIRST_FETCHED, node);
		int32 below = lower_bound(list.nodes, list.count, node);
		int64 end = count;

		smcs_check_interrupts();
		RESERVE(half.neighbors, room, count + below + 1);
		half.offsets[u] = count;

		/* Without branches, since a dense set's neighbours are members as often as not. */
		for (int32 i = 0; i < below; i++)
		{
			half.neighbors[end] = list.nodes[i];
			end += maybe_member[list.nodes[i] & mask];
		}
		for (int64 i = count; i < end; i++)
		{
			int32 v = node_map_get(&positions, half.neighbors[i]);

			half.neighbors[count] = v;
			count += v != NOT_MAPPED;
		}
		vicinity->budget->spent +=
			list.count + READ_WORK * (int64) Min(list.count, vicinity->list_limit);
	}
	half.offsets[nodes.count] = count;
	node_map_free(&positions);
	smcs_free(maybe_member);
	return add_reverse_edges(&half);
}

bool
vicinity_steiner_nodes(Vicinity *vicinity, TreeSearch *search, IntList *set)
{
	int32 *query = NEW_ARRAY(int32, vicinity->query_count);
	Tree tree;

	for (int32 local = 0; local < vicinity->query_count; local++)
		query[local] = vicinity->nodes[local].node;
	tree = steiner_tree_within(vicinity->view, (NodeList){query, vicinity->query_count}, search);
	vicinity->budget->spent += PATH_WORK * search->entries;
	vicinity_locals(vicinity, (NodeList){tree.nodes, tree.size}, set);
	tree_free(&tree);
	smcs_free(query);
	return set->count > 0;
}

void
append_new(IntList *set, NodeList nodes)
{
	NodeMap known = {0};

	for (int32 i = 0; i < set->count; i++)
		node_map_put(&known, set->items[i], i);
	for (int32 i = 0; i < nodes.count; i++)
		if (node_map_get(&known, nodes.nodes[i]) == NOT_MAPPED)
			int_list_add(set, nodes.nodes[i]);
	node_map_free(&known);
}
