/*
 * preflow.c
 *		Edge-disjoint paths from a growing group of nodes, kept from one sink to the next.
 *
 * Few edges carry flow at any time, so flow is kept in a short list at each node and the graph is
 * neither copied nor changed.  A search goes breadth first from the sink, against the flow.  The
 * branches of its tree share no node but the sink, so each may bring one unit.
 *
 * local_flow.c does a like job with arrays by arc and searches from both ends.  In this file's
 * place it makes a decomposition 1.3 to 2.3 times as slow on meshes, rings, small-world and random
 * graphs, and takes 15 more bytes an edge at the peak.
 */
#include "connectivity/preflow.h"

#include "graph/loop.h"

#define NO_ENTRY 0

/* The net flow from one neighbour, over all the edges from there. */
typedef struct Inflow
{
	int32 from;
	int32 units;
	int64 next;
} Inflow;

/* All zero unless the node is a carrier. */
typedef struct FlowNode
{
	int64 first_inflow;
	int32 balance; /* net flow from open nodes */
	int32 full;    /* while a list is read: edges from this node to that one with no room */
} FlowNode;

/* Nodes go by their places in the search's queue here. */
typedef struct Step
{
	int32 toward;  /* the next node on the way to the sink */
	int32 branch;  /* the last one before the sink */
	bool is_spent; /* as a branch, has brought its unit */
} Step;

struct Preflow
{
	const Graph *graph;
	CutNode *nodes;
	int32 k;
	FlowNode *state;

	Inflow *inflows;
	int64 inflow_count;
	int64 inflow_room;
	int64 first_unused;

	int32 *carriers;
	int32 carrier_count;
	int32 carriers_reported;

	int32 *reached; /* the search's queue, sink first */
	Step *steps;    /* how each was reached */
	int32 reached_count;
	int64 work;
};

Preflow *
preflow_create(const Graph *graph, CutNode *nodes, int32 k)
{
	Preflow *flow = NEW_ARRAY(Preflow, 1);

	*flow = (Preflow){.graph = graph,
					  .nodes = nodes,
					  .k = k,
					  .state = NEW_ZEROED(FlowNode, graph->node_count),
					  .inflow_count = NO_ENTRY + 1,
					  .carriers = NEW_ARRAY(int32, graph->node_count),
					  .reached = NEW_ARRAY(int32, graph->node_count),
					  .steps = NEW_ARRAY(Step, graph->node_count)};
	return flow;
}

void
preflow_free(Preflow *flow)
{
	smcs_free(flow->state);
	smcs_free(flow->inflows);
	smcs_free(flow->carriers);
	smcs_free(flow->reached);
	smcs_free(flow->steps);
	smcs_free(flow);
}

static inline int64
excess(const Preflow *flow, int32 node)
{
	const CutNode *state = &flow->nodes[node];

	return (int64) state->attachment + (state->is_carrier ? flow->state[node].balance : 0);
}

static void
add_inflow(Preflow *flow, int32 node, int32 from, int32 units)
{
	FlowNode *state = &flow->state[node];
	int64 entry = state->first_inflow;

	while (entry != NO_ENTRY && flow->inflows[entry].from != from)
		entry = flow->inflows[entry].next;
	if (entry == NO_ENTRY)
	{
		entry = flow->first_unused;
		if (entry != NO_ENTRY)
			flow->first_unused = flow->inflows[entry].next;
		else
		{
			RESERVE(flow->inflows, flow->inflow_room, flow->inflow_count + 1);
			entry = flow->inflow_count++;
		}
		flow->inflows[entry] = (Inflow){from, 0, state->first_inflow};
		state->first_inflow = entry;
	}
	flow->inflows[entry].units += units;
	state->balance += units;
	if (!flow->nodes[node].is_carrier)
		flow->carriers[flow->carrier_count++] = node;
	flow->nodes[node].is_carrier = true;
}

/* Sends a unit to the sink from the node that was reached last. */
static void
send_unit(Preflow *flow)
{
	int32 place = flow->reached_count - 1;

	flow->steps[flow->steps[place].branch].is_spent = true;
	for (; place > 0; place = flow->steps[place].toward)
	{
		int32 from = flow->reached[place];
		int32 to = flow->reached[flow->steps[place].toward];

		check_interrupts_at(place);
		add_inflow(flow, to, from, 1);
		add_inflow(flow, from, to, -1);
	}
}

static inline void
mark_full_edges(Preflow *flow, int32 node, bool marked)
{
	if (!flow->nodes[node].is_carrier)
		return;
	for (int64 entry = flow->state[node].first_inflow; entry != NO_ENTRY;
		 entry = flow->inflows[entry].next)
		flow->state[flow->inflows[entry].from].full = marked ? flow->inflows[entry].units : 0;
}

static inline void
reach(Preflow *flow, int32 node, int32 toward)
{
	int32 place = flow->reached_count++;

	flow->nodes[node].is_reached = true;
	flow->reached[place] = node;
	flow->steps[place] = (Step){toward, toward == 0 ? place : flow->steps[toward].branch, false};
}

/* Reaches the neighbours in `list` that can send to the node at `place`.  Says if flow came. */
static bool
expand(Preflow *flow, int32 place, NodeList list)
{
	int32 node = flow->reached[place];
	bool brought = false;

	flow->work += list.count;
	mark_full_edges(flow, node, true);
	for (int32 i = 0; i < list.count; i++)
	{
		int32 neighbor = list.nodes[i];
		const CutNode *state = &flow->nodes[neighbor];

		if (state->standing != STANDING_OPEN || state->is_reached)
			continue;
		if (state->is_carrier && flow->state[neighbor].full > 0)
		{
			flow->state[neighbor].full--;
			continue;
		}
		reach(flow, neighbor, place);
		if (excess(flow, neighbor) > 0)
		{
			send_unit(flow);
			brought = true;
			if (place > 0 || excess(flow, node) >= flow->k)
				break;
		}
	}
	mark_full_edges(flow, node, false);
	return brought;
}

/* One search.  PULL_ENOUGH here means only that it brought some flow. */
static PullResult
search(Preflow *flow, int32 sink, int64 budget)
{
	int64 work = 0;
	int64 limit = budget;
	bool brought = false;

	for (int32 place = 0; place < flow->reached_count; place++)
		flow->nodes[flow->reached[place]].is_reached = false;
	flow->reached_count = 0;
	reach(flow, sink, 0);
	for (int32 place = 0; place < flow->reached_count; place++)
	{
		NodeList list;

		if (flow->steps[flow->steps[place].branch].is_spent)
			continue;
		smcs_check_interrupts();
		prefetch_neighbors(flow->graph, flow->reached + place, flow->reached_count - place,
						   flow->nodes, sizeof(CutNode));
		list = graph_neighbors(flow->graph, flow->reached[place]);
		work += list.count;
		if (work > limit)
			list.count -= (int32) (work - limit);
		if (expand(flow, place, list))
		{
			/* Spent branches may wall in the others: a new search is soon the better bet. */
			brought = true;
			limit = Min(2 * work, budget);
			if (excess(flow, sink) >= flow->k)
				break;
		}
		if (work > limit)
			return brought ? PULL_ENOUGH : PULL_GAVE_UP;
	}
	return brought ? PULL_ENOUGH : PULL_CUT;
}

PullResult
preflow_pull(Preflow *flow, int32 sink, int64 budget)
{
	PullResult result = PULL_ENOUGH;

	while (result == PULL_ENOUGH && excess(flow, sink) < flow->k)
		result = search(flow, sink, budget);
	return result;
}

/*
 * The farthest node that a search reaches is likely outside any small set.  Each unit sent from
 * there fills one of the set's edges, until a search stays inside.
 */
bool
preflow_find_local_cut(Preflow *flow, int32 node, int64 budget)
{
	bool found = false;

	for (int32 units = 0; units < flow->k && !found; units++)
	{
		found = search(flow, node, budget) == PULL_CUT;
		if (!found)
			send_unit(flow);
	}
	preflow_clear(flow);
	return found;
}

int64
preflow_work(const Preflow *flow)
{
	return flow->work;
}

NodeList
preflow_reached(const Preflow *flow)
{
	return (NodeList){flow->reached, flow->reached_count};
}

NodeList
preflow_new_carriers(Preflow *flow)
{
	int32 start = flow->carriers_reported;

	flow->carriers_reported = flow->carrier_count;
	return (NodeList){flow->carriers + start, flow->carrier_count - start};
}

bool
preflow_feeds_others(const Preflow *flow, int32 node)
{
	for (int64 entry = flow->state[node].first_inflow; entry != NO_ENTRY;
		 entry = flow->inflows[entry].next)
		if (flow->inflows[entry].units < 0 &&
			flow->nodes[flow->inflows[entry].from].standing == STANDING_OPEN)
			return true;
	return false;
}

/*
 * The entries at the other ends stay, and are passed over since they name a node that isn't open.
 */
void
preflow_detach(Preflow *flow, int32 node)
{
	FlowNode *state = &flow->state[node];

	while (state->first_inflow != NO_ENTRY)
	{
		int64 entry = state->first_inflow;
		Inflow *inflow = &flow->inflows[entry];

		flow->state[inflow->from].balance += inflow->units;
		state->first_inflow = inflow->next;
		inflow->next = flow->first_unused;
		flow->first_unused = entry;
	}
}

void
preflow_clear(Preflow *flow)
{
	for (int32 i = 0; i < flow->carrier_count; i++)
	{
		FlowNode *state = &flow->state[flow->carriers[i]];

		check_interrupts_at(i);
		state->first_inflow = NO_ENTRY;
		state->balance = 0;
		flow->nodes[flow->carriers[i]].is_carrier = false;
	}
	flow->carrier_count = flow->carriers_reported = 0;
	flow->inflow_count = NO_ENTRY + 1;
	flow->first_unused = NO_ENTRY;
}
