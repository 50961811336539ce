/*
 * order.c
 *		Keeps the order in which a component can be peeled, so that most insertions need no search.
 *
 * This is the order-based core maintenance of Zhang, Yu, Zhang and Qin (2017), on units.  A rank is
 * the time at which a unit is peeled, with at most k edges left.  A new edge can spoil that only
 * for its earlier end, and the peeling is replayed from there, for the units that it affects:
 *
 * - A unit that has more than k edges at its time is raised: it stays, and so its later neighbours
 *   come due for a check, each at its own time.
 * - A raised unit that is down to k edges is lowered: it gets the next time as its rank.
 *
 * Ties count against both units, so no rank ever has to make room for another.  A unit that is
 * never lowered stays unranked, which is always true once its ranked neighbours have been checked.
 *
 * A short cycle on a long chain is never lowered, and would raise the whole chain.  So the replay
 * pauses now and then to see whether the raised units hold a set that can merge already.
 *
 * If both ends of the new edge stay unranked, the peeling goes on among the unranked units around
 * them.  It need not pass through the anchor: a part of a (k + 1)-edge-connected set that hung on
 * the anchor alone would have been that well connected to it before.
 */
#include "update/order.h"

/* Peeling a larger child early would not repay reading it again. */
#define LARGEST_RANKED_AFRESH 64

#define EVENT_WORK 3

/* The first pause comes after this many changes of rank, and each next after four times as many. */
#define FIRST_PAUSE 32

typedef enum Stage
{
	STAGE_UNSEEN, /* its rank has not been read */
	STAGE_IDLE,
	STAGE_DUE,     /* in the heap, and to be checked if it has a raised neighbour then */
	STAGE_SUSPECT, /* in the heap, and to be checked */
	STAGE_RAISED,
	STAGE_LOWERED, /* in the heap under its new rank */
	STAGE_PEELED
} Stage;

typedef struct Event
{
	int32 time;
	int32 unit;
} Event;

typedef struct Replay
{
	Region *region;
	int32 time;
	Event *heap;
	int32 event_count;
	int32 event_room;

	/* Each change of rank: the unit, and the rank that it had */
	IntList changed;
	IntList old_ranks;
} Replay;

static inline Unit *
ranked_unit(Region *region, int32 unit)
{
	Unit *found = &region->units[unit];

	if (found->stage == STAGE_UNSEEN)
	{
		found->rank = part_rank(region->index, found->part);
		found->stage = STAGE_IDLE;
	}
	return found;
}

static void
set_rank(Region *region, int32 unit, int32 rank, Stage stage)
{
	Unit *found = &region->units[unit];

	if (found->rank != rank)
		set_part_rank(region->index, found->part, rank);
	found->rank = rank;
	found->stage = stage;
}

static void
change_rank(Replay *replay, int32 unit, int32 rank, Stage stage)
{
	int_list_add(&replay->changed, unit);
	int_list_add(&replay->old_ranks, replay->region->units[unit].rank);
	set_rank(replay->region, unit, rank, stage);
}

static void
undo_changes(Replay *replay)
{
	for (int32 i = replay->changed.count - 1; i >= 0; i--)
	{
		check_interrupts_at(i);
		set_rank(replay->region, replay->changed.items[i], replay->old_ranks.items[i], STAGE_IDLE);
	}
}

static void
replay_free(Replay *replay)
{
	smcs_free(replay->heap);
	int_list_free(&replay->changed);
	int_list_free(&replay->old_ranks);
}

static void
schedule(Replay *replay, int32 unit)
{
	Event event = {replay->region->units[unit].rank, unit};
	int32 place = replay->event_count++;

	RESERVE(replay->heap, replay->event_room, replay->event_count);
	for (; place > 0 && replay->heap[(place - 1) / 2].time > event.time; place = (place - 1) / 2)
		replay->heap[place] = replay->heap[(place - 1) / 2];
	replay->heap[place] = event;
}

static Event
next_event(Replay *replay)
{
	Event *heap = replay->heap;
	Event first = heap[0];
	Event last = heap[--replay->event_count];
	int64 place = 0;

	for (int64 child = 1; child < replay->event_count; child = 2 * place + 1)
	{
		child += child + 1 < replay->event_count && heap[child + 1].time < heap[child].time;
		if (heap[child].time >= last.time)
			break;
		heap[place] = heap[child];
		place = child;
	}
	heap[place] = last;
	return first;
}

static void
lower_if_light(Replay *replay, int32 unit)
{
	Region *region = replay->region;

	if (region->units[unit].degree > region->k || replay->time >= UNRANKED - 1)
		return;
	change_rank(replay, unit, replay->time + 1, STAGE_LOWERED);
	schedule(replay, unit);
}

/*
 * The edges of a unit to those that are there at a time, peeled at that very time or not.  Time
 * only goes on, so its edges to the others never matter.
 */
static int32
edges_left_at(Region *region, int32 unit, int32 time)
{
	int32 count = 0;

	region->least_rank = time;
	region_expand(region, unit);
	FOR_EACH_ARC(arc, region, unit)
	{
		check_interrupts_at(arc);
		count += ranked_unit(region, region->arcs[arc].to)->rank >= time;
	}
	region->budget -= region->units[unit].arc_end - region->units[unit].first_arc;
	return count;
}

static void
raise_unit(Replay *replay, int32 unit)
{
	Region *region = replay->region;

	change_rank(replay, unit, UNRANKED, STAGE_RAISED);
	region->units[unit].degree = 0;
	FOR_EACH_ARC(arc, region, unit)
	{
		Unit *neighbor = &region->units[region->arcs[arc].to];

		if (neighbor->rank < replay->time || neighbor->stage == STAGE_PEELED)
			continue;
		region->units[unit].degree++;
		neighbor->raised_edges++;
		if (neighbor->stage == STAGE_IDLE && neighbor->rank != UNRANKED)
		{
			neighbor->stage = STAGE_DUE;
			schedule(replay, region->arcs[arc].to);
		}
	}
	lower_if_light(replay, unit);
}

static void
peel(Replay *replay, int32 unit)
{
	Region *region = replay->region;
	bool was_raised = region->units[unit].stage == STAGE_LOWERED;

	region->units[unit].stage = STAGE_PEELED;
	FOR_EACH_ARC(arc, region, unit)
	{
		Unit *neighbor = &region->units[region->arcs[arc].to];

		/* A neighbour of the same rank counts this unit whenever it goes. */
		if (was_raised && neighbor->rank > replay->time)
			neighbor->raised_edges--;
		if (neighbor->stage == STAGE_RAISED)
		{
			neighbor->degree--;
			lower_if_light(replay, region->arcs[arc].to);
		}
	}
}

/* The earlier end of a new edge needs a check, and on a tie both do. */
static void
suspect_ends(Replay *replay, const int32 *ends)
{
	Region *region = replay->region;

	for (int i = 0; i < 2; i++)
	{
		Unit *end = ranked_unit(region, ends[i]);

		if (end->stage == STAGE_IDLE && end->rank != UNRANKED &&
			end->rank <= ranked_unit(region, ends[!i])->rank)
		{
			end->stage = STAGE_SUSPECT;
			schedule(replay, ends[i]);
		}
	}
}

/*
 * Returns true if it pauses, after that many changes of rank.  A unit has at most two events: its
 * check, and its peeling after it was raised.
 */
static bool
replay_until(Replay *replay, int64 pause)
{
	Region *region = replay->region;

	while (replay->event_count > 0 && region->budget >= 0)
	{
		Event event;
		Unit *found;

		if (replay->changed.count >= pause)
			return true;
		smcs_check_interrupts();
		event = next_event(replay);
		found = &region->units[event.unit];
		region->budget -= EVENT_WORK;
		replay->time = event.time;
		if (found->stage == STAGE_DUE && found->raised_edges == 0)
			found->stage = STAGE_PEELED;
		else if (found->stage == STAGE_LOWERED ||
				 edges_left_at(region, event.unit, event.time) <= region->k)
			peel(replay, event.unit);
		else
			raise_unit(replay, event.unit);
	}
	return false;
}

static bool
is_raised(const Unit *unit)
{
	return unit->stage == STAGE_RAISED;
}

int32 *
order_replay(Region *region, const int32 *ends)
{
	Replay replay = {.region = region};
	int64 pause = ends[0] != ends[1] ? FIRST_PAUSE : PG_INT64_MAX;
	int32 *labels = NULL;

	suspect_ends(&replay, ends);
	region_charge(region, 2);
	for (; labels == NULL && replay_until(&replay, pause); pause *= 4)
		if (is_raised(&region->units[ends[0]]) && is_raised(&region->units[ends[1]]))
			labels = region_label_joining(region, is_raised, ends);
	if (labels != NULL)
		undo_changes(&replay);
	replay_free(&replay);
	return labels;
}

/* Ranks a raised unit after its ranked neighbours, if it has at most k edges to unranked ones. */
static void
rank_last_if_light(Region *region, int32 unit, IntList *peeled)
{
	int32 latest = region->highest_passed;

	if (region->units[unit].stage != STAGE_RAISED || region->units[unit].degree > region->k)
		return;
	FOR_EACH_ARC(arc, region, unit)
	{
		int32 rank = region->units[region->arcs[arc].to].rank;

		latest = rank == UNRANKED ? latest : Max(latest, rank);
	}
	if (latest >= UNRANKED - 1)
		return;
	set_rank(region, unit, latest + 1, STAGE_PEELED);
	int_list_add(peeled, unit);
}

/* Counts an unranked unit's edges to others, and peels what that allows. */
static void
examine(Region *region, int32 unit, IntList *peeled)
{
	int32 degree = edges_left_at(region, unit, UNRANKED);

	region->units[unit].degree = degree;
	region->units[unit].stage = STAGE_RAISED;
	FOR_EACH_ARC(arc, region, unit)
	{
		region->units[region->arcs[arc].to].raised_edges++;
	}
	peeled->count = 0;
	rank_last_if_light(region, unit, peeled);
	for (int32 next = 0; next < peeled->count; next++)
	{
		smcs_check_interrupts();
		FOR_EACH_ARC(arc, region, peeled->items[next])
		{
			int32 to = region->arcs[arc].to;

			region->units[to].raised_edges--;
			region->units[to].degree--;
		}
		FOR_EACH_ARC(arc, region, peeled->items[next])
		{
			rank_last_if_light(region, region->arcs[arc].to, peeled);
		}
	}
}

bool
is_unranked(const Unit *unit)
{
	return unit->stage != STAGE_UNSEEN && unit->rank == UNRANKED;
}

static void
enqueue(Region *region, int32 unit, IntList *queue)
{
	Unit *found = &region->units[unit];

	if ((unit != region->anchor || is_raised(found)) && is_unranked(found) && !found->is_queued)
	{
		found->is_queued = true;
		int_list_add(queue, unit);
	}
}

static bool
may_merge(const Region *region, const int32 *ends)
{
	return is_unranked(&region->units[ends[0]]) && is_unranked(&region->units[ends[1]]) &&
		   region->budget >= 0;
}

bool
order_peel_around(Region *region, const int32 *ends)
{
	IntList queue = {0};
	IntList peeled = {0};

	if (!may_merge(region, ends))
		return false;
	enqueue(region, ends[0], &queue);
	enqueue(region, ends[1], &queue);
	for (int32 next = 0; next < queue.count && may_merge(region, ends); next++)
	{
		int32 unit = queue.items[next];
		Unit *found = &region->units[unit];

		smcs_check_interrupts();
		if (found->stage == STAGE_IDLE)
		{
			/* Those that led here may have been peeled since. */
			found->is_queued = found->raised_edges > 0 || unit == ends[0] || unit == ends[1];
			if (found->is_queued)
				examine(region, unit, &peeled);
		}
		if (region->units[unit].stage != STAGE_RAISED)
			continue;
		FOR_EACH_ARC(arc, region, unit)
		{
			enqueue(region, region->arcs[arc].to, &queue);
		}
	}
	int_list_free(&queue);
	int_list_free(&peeled);
	return may_merge(region, ends);
}

/* The part has a new edge, of which it is then the earlier end, so it will be checked. */
void
order_enter(GraphIndex *index, Part part, int32 inherited)
{
	set_part_rank(index, part,
				  part_size(index, part) <= LARGEST_RANKED_AFRESH ? LOWEST_RANK : inherited);
}

void
order_note_edge(Region *region, Edge edge)
{
	RESERVE(region->new_edges, region->new_edge_room, region->new_edge_count + 1);
	region->new_edges[region->new_edge_count++] = edge;
}

static void
note_levels(Region *region, int32 connectivity)
{
	for (int32 i = 0; i < region->new_edge_count; i++)
	{
		check_interrupts_at(i);
		edge_levels_note(region->index, region->new_edges[i].u, connectivity);
		edge_levels_note(region->index, region->new_edges[i].v, connectivity);
	}
}

static void
replay_new_edges(Region *region)
{
	Replay replay = {.region = region};

	for (int32 i = 0; i < region->new_edge_count; i++)
	{
		Edge edge = region->new_edges[i];
		int32 ends[2] = {region_unit(region, edge.u), region_unit(region, edge.v)};

		check_interrupts_at(i);
		if (ends[0] != ends[1])
			suspect_ends(&replay, ends);
	}
	region_charge(region, 2 * (int64) region->new_edge_count);
	replay_until(&replay, PG_INT64_MAX);
	replay_free(&replay);
}

void
order_restore(Region *region, int32 component)
{
	if (region->index->has_ranks && component != NO_COMPONENT && region->budget >= 0)
	{
		region_open(region, component);
		note_levels(region, region->k);
		replay_new_edges(region);
	}
	region->new_edge_count = 0;
}

void
order_follow_removals(Region *region)
{
	for (int32 unit = 0; unit < region->unit_count; unit++)
	{
		const Unit *found = &region->units[unit];

		check_interrupts_at(unit);
		set_part_rank(region->index, found->part, found->is_removed ? found->rank : UNRANKED);
	}
	note_levels(region, region->k - 1);
	region->new_edge_count = 0;
}
