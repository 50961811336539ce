/*
 * replay.c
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
 * A due unit whose raised neighbours have all gone by its time is not read; reading it would make
 * SSCA take 1.3 times as long.
 *
 * A short cycle on a long chain is never lowered, and would raise the whole chain.  So the replay
 * pauses now and then to see whether the raised units hold a set that can merge already.  That
 * saves a chord on a long path over nine tenths of its work.
 */
#include "update/order.h"

#include "update/labels.h"

/* The first pause comes after this many changes of rank, and each next after four times as many. */
#define FIRST_PAUSE 32

typedef enum Stage
{
	STAGE_IDLE,
	STAGE_DUE,     /* in the heap, to be checked at its time */
	STAGE_RAISED,  /* had too many edges then, and is unranked for now */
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

static void
change_rank(Replay *replay, int32 unit, int32 rank, Stage stage)
{
	int_list_add(&replay->changed, unit);
	int_list_add(&replay->old_ranks, replay->region->units[unit].rank);
	region_set_rank(replay->region, unit, rank);
	replay->region->units[unit].stage = stage;
}

static void
undo_changes(Replay *replay)
{
	for (int32 i = replay->changed.count - 1; i >= 0; i--)
	{
		check_interrupts_at(i);
		region_set_rank(replay->region, replay->changed.items[i], replay->old_ranks.items[i]);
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

	if (region->units[unit].edges_left > region->k || replay->time >= UNRANKED - 1)
		return;
	change_rank(replay, unit, replay->time + 1, STAGE_LOWERED);
	schedule(replay, unit);
}

/* One more of a unit's edges may outlast it. */
static void
doubt(Replay *replay, int32 unit)
{
	Unit *found = &replay->region->units[unit];

	found->doubtful_edges++;
	if (found->stage == STAGE_IDLE && found->rank != UNRANKED)
	{
		found->stage = STAGE_DUE;
		schedule(replay, unit);
	}
}

static void
raise_unit(Replay *replay, int32 unit)
{
	Region *region = replay->region;

	change_rank(replay, unit, UNRANKED, STAGE_RAISED);
	region->units[unit].edges_left = 0;
	FOR_EACH_ARC(arc, region, unit)
	{
		Unit *neighbor = &region->units[region->arcs[arc].to];

		if (neighbor->rank < replay->time || neighbor->stage == STAGE_PEELED)
			continue;
		region->units[unit].edges_left++;
		doubt(replay, region->arcs[arc].to);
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
			neighbor->doubtful_edges--;
		if (neighbor->stage == STAGE_RAISED)
		{
			neighbor->edges_left--;
			lower_if_light(replay, region->arcs[arc].to);
		}
	}
}

/* On a tie, both ends of a new edge are the earlier. */
static void
doubt_earlier_end(Replay *replay, const int32 *ends)
{
	for (int i = 0; i < 2; i++)
		if (region_rank(replay->region, ends[i]) <= region_rank(replay->region, ends[!i]))
			doubt(replay, ends[i]);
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
		if (found->stage == STAGE_DUE && found->doubtful_edges == 0)
			found->stage = STAGE_PEELED;
		else if (found->stage == STAGE_LOWERED ||
				 region_count_edges_from(region, event.unit, event.time) <= region->k)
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

	doubt_earlier_end(&replay, ends);
	region_charge(region, 2);
	for (; labels == NULL && replay_until(&replay, pause); pause *= 4)
		if (is_raised(&region->units[ends[0]]) && is_raised(&region->units[ends[1]]))
			labels = region_label_joining(region, is_raised, ends);
	if (labels != NULL)
		undo_changes(&replay);
	replay_free(&replay);
	return labels;
}

void
order_replay_edges(Region *region, const Edge *edges, int32 count)
{
	Replay replay = {.region = region};

	for (int32 i = 0; i < count; i++)
	{
		int32 ends[2] = {region_unit(region, edges[i].u), region_unit(region, edges[i].v)};

		check_interrupts_at(i);
		if (ends[0] != ends[1])
			doubt_earlier_end(&replay, ends);
	}
	region_charge(region, 2 * (int64) count);
	replay_until(&replay, PG_INT64_MAX);
	replay_free(&replay);
}
