/*
 * component_queries.c
 *		Size-constrained, subset and cover queries, and the numbers that users see for components.
 *
 * All but the first work on the branches of the hierarchy that lie above some nodes, each with how
 * many of those nodes it holds and the smallest of their ids.
 */
#include "index/component_queries.h"

#include "graph/loop.h"
#include "graph/node_map.h"

#define NO_BRANCH NOT_MAPPED

typedef struct Branch
{
	int32 component;
	Component facts;
	int32 parent;      /* a branch, or NO_BRANCH */
	int32 node_count;  /* of the given nodes */
	int32 deepest;     /* the deepest component that holds the same ones */
	NodeKey smallest;  /* of their ids */
	char *owned_bytes; /* the smallest string among its own nodes; ancestors may point to it */
} Branch;

typedef struct Branches
{
	GraphIndex *index;
	Branch *items;
	int32 count;
	int32 room;
	NodeMap by_component;
	Branch **order; /* by connectivity and then by smallest id, once summed up */
} Branches;

static int
compare_connectivity(const Branch *a, const Branch *b)
{
	return (a->facts.connectivity > b->facts.connectivity) -
		   (a->facts.connectivity < b->facts.connectivity);
}

typedef Branch *BranchPointer;

#define ST_SORT sort_by_connectivity
#define ST_ELEMENT_TYPE BranchPointer
#define ST_COMPARE(a, b) compare_connectivity(*(a), *(b))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

#define ST_SORT sort_by_smallest_id
#define ST_ELEMENT_TYPE BranchPointer
#define ST_COMPARE(a, b) node_key_compare((*(a))->smallest, (*(b))->smallest)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static Branches
branches_create(GraphIndex *index)
{
	return (Branches){.index = index, .items = NEW_ARRAY(Branch, 16), .room = 16};
}

static void
branches_free(Branches *branches)
{
	for (int32 i = 0; i < branches->count; i++)
		smcs_free(branches->items[i].owned_bytes);
	smcs_free(branches->items);
	node_map_free(&branches->by_component);
	smcs_free(branches->order);
}

/* Adds a component and its ancestors, as far as they are new. */
static Branch *
branch_of(Branches *branches, int32 component)
{
	int32 at = component;

	while (node_map_get(&branches->by_component, at) == NO_BRANCH)
	{
		Component facts = graph_index_component(branches->index, at);

		RESERVE(branches->items, branches->room, branches->count + 1);
		branches->items[branches->count] = (Branch){.component = at, .facts = facts, .deepest = at};
		node_map_put(&branches->by_component, at, branches->count++);
		if (facts.parent == NO_COMPONENT)
			break;
		at = facts.parent;
	}
	return &branches->items[node_map_get(&branches->by_component, component)];
}

static void
add_node(Branches *branches, int32 node)
{
	Branch *branch = branch_of(branches, graph_index_deepest(branches->index, node));
	NodeKey key = graph_index_key(branches->index, node);

	smcs_check_interrupts();
	if (branch->node_count++ > 0 && node_key_compare(key, branch->smallest) >= 0)
		return;
	if (key.bytes != NULL)
	{
		branch->owned_bytes = smcs_resize(branch->owned_bytes, (size_t) key.length + 1, 1);
		key.bytes = memcpy(branch->owned_bytes, key.bytes, key.length);
	}
	branch->smallest = key;
}

/* Passes counts and ids from children to parents, and sets the order. */
static void
sum_up(Branches *branches)
{
	Branch **order = branches->order = NEW_ARRAY(BranchPointer, branches->count);
	int32 level_end = branches->count;

	for (int32 i = 0; i < branches->count; i++)
		order[i] = &branches->items[i];
	sort_by_connectivity(order, branches->count);
	for (int32 i = branches->count - 1; i >= 0; i--)
	{
		Branch *branch = order[i];

		check_interrupts_at(i);
		branch->parent = node_map_get(&branches->by_component, branch->facts.parent);
		if (branch->parent != NO_BRANCH)
		{
			Branch *parent = &branches->items[branch->parent];
			bool first = parent->node_count == 0;

			if (first || node_key_compare(branch->smallest, parent->smallest) < 0)
				parent->smallest = branch->smallest;
			parent->deepest = first ? branch->deepest : parent->component;
			parent->node_count += branch->node_count;
		}
		if (i == 0 || compare_connectivity(order[i - 1], branch) != 0)
		{
			sort_by_smallest_id(order + i, level_end - i);
			level_end = i;
		}
	}
}

static Branches
branches_above(GraphIndex *index, NodeList query)
{
	Branches branches = branches_create(index);

	for (int32 i = 0; i < query.count; i++)
		add_node(&branches, query.nodes[i]);
	sum_up(&branches);
	return branches;
}

int32
component_of_size(GraphIndex *index, int32 component, int32 min_size)
{
	while (component != NO_COMPONENT)
	{
		Component facts = graph_index_component(index, component);

		if (facts.size >= min_size)
			break;
		component = facts.parent;
	}
	return component;
}

int32
subset_component(GraphIndex *index, NodeList query, int32 min_query_nodes, int32 min_size)
{
	Branches branches = branches_above(index, query);
	Component best = {0};
	int32 answer = NO_COMPONENT;

	for (int32 i = 0; i < branches.count; i++)
	{
		const Branch *branch = branches.order[i];

		if (branch->node_count >= min_query_nodes && branch->facts.size >= min_size &&
			(branch->facts.connectivity > best.connectivity || branch->facts.size > best.size))
		{
			best = branch->facts;
			answer = branch->component;
		}
	}
	branches_free(&branches);
	return answer;
}

/* Lists the k-edge-connected components that cover the nodes; none if a node is in none. */
static int32
cover_at(const Branches *branches, int32 k, int32 node_count, Branch **cover)
{
	int32 count = 0;

	smcs_check_interrupts();
	for (int32 i = 0; i < branches->count; i++)
	{
		Branch *branch = &branches->items[i];

		if (branch->facts.connectivity >= k &&
			(branch->parent == NO_BRANCH || branches->items[branch->parent].facts.connectivity < k))
		{
			cover[count++] = branch;
			node_count -= branch->node_count;
		}
	}
	return node_count == 0 ? count : 0;
}

int32
cover_components(GraphIndex *index, NodeList query, int32 parts, int32 *components)
{
	Branches branches = branches_above(index, query);
	Branch **cover = NEW_ARRAY(BranchPointer, query.count);
	int32 reached = 0;
	int32 too_high = graph_index_summary(index).max_connectivity + 1;
	int32 count;

	/* A higher connectivity never takes fewer parts. */
	while (too_high - reached > 1)
	{
		int32 k = reached + (too_high - reached) / 2;

		count = cover_at(&branches, k, query.count, cover);
		if (count > 0 && count <= parts)
			reached = k;
		else
			too_high = k;
	}
	count = reached > 0 ? cover_at(&branches, reached, query.count, cover) : 0;
	sort_by_smallest_id(cover, count);
	for (int32 i = 0; i < count; i++)
		components[i] = cover[i]->deepest;
	smcs_free(cover);
	branches_free(&branches);
	return count;
}

int32 *
canonical_component_numbers(GraphIndex *index)
{
	IndexSummary summary = graph_index_summary(index);
	int32 *numbers = NEW_ZEROED(int32, summary.component_limit);
	Branches branches = branches_create(index);

	for (int32 node = 0; node < summary.node_limit; node++)
		if (graph_index_deepest(index, node) != NO_COMPONENT)
			add_node(&branches, node);
	sum_up(&branches);
	for (int32 i = 0; i < branches.count; i++)
		numbers[branches.order[i]->component] = i + 1;
	branches_free(&branches);
	return numbers;
}
