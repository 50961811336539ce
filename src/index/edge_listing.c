/*
 * edge_listing.c
 *		The connectivity graph and its maximum spanning forest, in one pass over the edges.
 *
 * An edge's connectivity is that of the deepest component with both its ends.  That is found in a
 * copy of the hierarchy cut into paths along largest children, crossing at most log n of them.
 *
 * Within that component the edge joins two "units": children, or nodes in no child.  Such edges
 * connect each component's units, and a spanning tree of the units of every component makes a
 * maximum spanning forest.  So one union-find over all units does it, with edges in any order.
 */
#include "index/component_queries.h"

#include "index/format.h"
#include "graph/loop.h"
#include "graph/union_find.h"

typedef struct PathStep
{
	Component facts;
	int32 largest_child;
	int32 top; /* of its path */
} PathStep;

typedef struct EdgeScan
{
	int32 node_limit;
	int32 component_limit;
	int32 *deepest;
	PathStep *steps; /* by component */
} EdgeScan;

static void
cut_into_paths(PathStep *steps, int32 count)
{
	for (int32 component = 0; component < count; component++)
	{
		int32 parent = steps[component].facts.parent;

		check_interrupts_at(component);
		if (parent != NO_COMPONENT &&
			(steps[parent].largest_child == NO_COMPONENT ||
			 steps[component].facts.size > steps[steps[parent].largest_child].facts.size))
			steps[parent].largest_child = component;
	}
	for (int32 top = 0; top < count; top++)
	{
		int32 parent = steps[top].facts.parent;

		check_interrupts_at(top);
		if (parent == NO_COMPONENT || steps[parent].largest_child != top)
			for (int32 at = top; at != NO_COMPONENT; at = steps[at].largest_child)
				steps[at].top = top;
	}
}

static EdgeScan
start_scan(GraphIndex *index)
{
	EdgeScan scan = {.node_limit = node_limit_of(index),
					 .component_limit = component_limit_of(index)};

	scan.deepest = NEW_ARRAY(int32, scan.node_limit);
	scan.steps = NEW_ARRAY(PathStep, scan.component_limit);
	for (int32 node = 0; node < scan.node_limit; node++)
	{
		check_interrupts_at(node);
		scan.deepest[node] = graph_index_deepest(index, node);
	}
	for (int32 component = 0; component < scan.component_limit; component++)
	{
		check_interrupts_at(component);
		scan.steps[component] =
			(PathStep){graph_index_component(index, component), NO_COMPONENT, component};
	}
	cut_into_paths(scan.steps, scan.component_limit);
	return scan;
}

/* Returns sc(u, v) and the two units: a node by its number, a component after all nodes. */
static int32
locate_edge(const EdgeScan *scan, int32 u, int32 v, int32 units[2])
{
	const PathStep *steps = scan->steps;
	int32 at[2] = {scan->deepest[u], scan->deepest[v]};
	int deeper;

	units[0] = u;
	units[1] = v;
	for (;;)
	{
		int32 tops[2];

		expect_sound(at[0] != NO_COMPONENT && at[1] != NO_COMPONENT, "an edge is in no component");
		tops[0] = steps[at[0]].top;
		tops[1] = steps[at[1]].top;
		if (tops[0] == tops[1])
			break;
		deeper = steps[tops[1]].facts.connectivity > steps[tops[0]].facts.connectivity;
		units[deeper] = scan->node_limit + tops[deeper];
		at[deeper] = steps[tops[deeper]].facts.parent;
	}
	deeper = steps[at[1]].facts.connectivity > steps[at[0]].facts.connectivity;
	if (at[0] != at[1])
		units[deeper] = scan->node_limit + steps[at[!deeper]].largest_child;
	return steps[at[!deeper]].facts.connectivity;
}

void
visit_unit_edges(GraphIndex *index, UnitEdgeVisitor visit, void *context)
{
	EdgeScan scan = start_scan(index);
	IntList list = {0};

	for (int32 u = 0; u < scan.node_limit; u++)
	{
		smcs_check_interrupts();
		edges_read(index, u, whole_extent(index), &list);
		for (int32 i = 0; i < list.count && list.items[i] < u; i++)
		{
			int32 v = list.items[i];
			int32 units[2];
			int32 connectivity;

			check_interrupts_at(i + 1);
			expect_sound(v >= 0, "a neighbour does not exist");
			connectivity = locate_edge(&scan, v, u, units);
			visit(context, (Edge){v, u}, (Edge){units[0], units[1]}, connectivity);
		}
	}
	smcs_free(list.items);
	smcs_free(scan.deepest);
	smcs_free(scan.steps);
}

typedef struct Listing
{
	EdgeVisitor visit;
	void *context;
	int32 *sets; /* of units; NULL to list every edge */
} Listing;

static void
list_edge(void *context, Edge edge, Edge units, int32 connectivity)
{
	Listing *listing = context;

	if (listing->sets == NULL || sets_join(listing->sets, units.u, units.v))
		listing->visit(listing->context, edge.u, edge.v, connectivity);
}

void
visit_connectivity_edges(GraphIndex *index, EdgeVisitor visit, void *context)
{
	visit_unit_edges(index, list_edge, &(Listing){visit, context, NULL});
}

void
visit_spanning_forest(GraphIndex *index, EdgeVisitor visit, void *context)
{
	int32 unit_limit = node_limit_of(index) + component_limit_of(index);
	Listing listing = {visit, context, NEW_ARRAY(int32, unit_limit)};

	sets_reset(listing.sets, unit_limit);
	visit_unit_edges(index, list_edge, &listing);
	smcs_free(listing.sets);
}
