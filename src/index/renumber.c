/*
 * renumber.c
 *		Puts nodes and components in hierarchy order.
 *
 * The order depends only on the hierarchy's node sets and the nodes' old numbers: siblings of one
 * size go by their lowest node, and a component's own nodes keep their order.
 */
#include "index/renumber.h"

typedef struct Subtree
{
	int32 component;
	int32 nodes;
	int32 components;
	int32 lowest_node;
} Subtree;

#define ST_SORT sort_subtrees
#define ST_ELEMENT_TYPE Subtree
#define ST_COMPARE(a, b)                                                                           \
	((a)->nodes != (b)->nodes ? (b)->nodes - (a)->nodes : (a)->lowest_node - (b)->lowest_node)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* The next free numbers in a component's ranges. */
typedef struct Cursor
{
	int32 node;
	int32 component;
} Cursor;

/* Largest first, which puts parents before their children. */
static Subtree *
ordered_subtrees(const Hierarchy *hierarchy, int32 node_count)
{
	int32 count = hierarchy->component_count;
	Subtree *subtrees = NEW_ARRAY(Subtree, count);
	int32 *waiting = NEW_ZEROED(int32, count); /* children not yet added to their parent */

	for (int32 component = 0; component < count; component++)
	{
		subtrees[component] = (Subtree){component, 0, 1, node_count};
		if (hierarchy->parent[component] != NO_COMPONENT)
			waiting[hierarchy->parent[component]]++;
	}
	for (int32 node = node_count - 1; node >= 0; node--)
	{
		check_interrupts_at(node);
		subtrees[hierarchy->deepest[node]].nodes++;
		subtrees[hierarchy->deepest[node]].lowest_node = node;
	}
	for (int32 start = 0; start < count; start++)
	{
		check_interrupts_at(start);
		for (int32 child = start; waiting[child] == 0 && hierarchy->parent[child] != NO_COMPONENT;
			 child = hierarchy->parent[child])
		{
			Subtree *parent = &subtrees[hierarchy->parent[child]];

			parent->nodes += subtrees[child].nodes;
			parent->components += subtrees[child].components;
			parent->lowest_node = Min(parent->lowest_node, subtrees[child].lowest_node);
			waiting[child] = -1;
			waiting[parent->component]--;
		}
	}
	smcs_free(waiting);
	sort_subtrees(subtrees, count);
	return subtrees;
}

/* Takes O(n) time, and O(c log c) for c components. */
int32 *
renumber_hierarchy(Hierarchy *hierarchy, int32 node_count)
{
	int32 count = hierarchy->component_count;
	Subtree *subtrees = ordered_subtrees(hierarchy, node_count);
	Hierarchy result = {count, NEW_ARRAY(int32, count), NEW_ARRAY(int32, count),
						NEW_ARRAY(int32, node_count)};
	Cursor *cursors = NEW_ARRAY(Cursor, count);
	Cursor roots = {0, 0};
	int32 *component_number = NEW_ARRAY(int32, count);
	int32 *node_number = NEW_ARRAY(int32, node_count);

	for (int32 i = 0; i < count; i++)
	{
		int32 component = subtrees[i].component;
		int32 parent = hierarchy->parent[component];
		Cursor *above = parent == NO_COMPONENT ? &roots : &cursors[parent];
		int32 number = above->component;

		check_interrupts_at(i);
		component_number[component] = number;
		result.parent[number] = parent == NO_COMPONENT ? NO_COMPONENT : component_number[parent];
		result.connectivity[number] = hierarchy->connectivity[component];
		cursors[component] = (Cursor){above->node, number + 1};
		above->node += subtrees[i].nodes;
		above->component += subtrees[i].components;
	}
	for (int32 node = 0; node < node_count; node++)
	{
		int32 component = hierarchy->deepest[node];

		check_interrupts_at(node);
		node_number[node] = cursors[component].node++;
		result.deepest[node_number[node]] = component_number[component];
	}
	smcs_free(subtrees);
	smcs_free(cursors);
	smcs_free(component_number);
	hierarchy_free(hierarchy);
	*hierarchy = result;
	return node_number;
}
