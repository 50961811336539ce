/*
 * removals.c
 *		Removes many edges from an index, one by one or together, whichever is less work.
 *
 * Alone, a deletion only joins its own two ends by paths, which in a mesh is a local matter.
 * Together, a component's deletions join all their ends, however far apart, but they share one
 * search tree.  In an expander that makes t deletions cost about the square root of t times one.
 *
 * So a component's deletions go one by one.  If they prove dear, the rest are tried together, for
 * at most the work that they would take at that rate.  A trial that fails is undone, and the next
 * waits until as much work has gone by.
 *
 * One by one, 1,000 changes take 5 times as long in a random graph, and twice in a small world.
 */
#include "update/removals.h"

#include "update/hierarchy_change.h"

/* Together, a deletion still costs this much for each path. */
#define SHARED_WORK_PER_PATH 768

#define FEWEST_TOGETHER 4

typedef struct Removal
{
	int32 component; /* before any of them */
	int32 position;
} Removal;

#define ST_SORT sort_removals
#define ST_ELEMENT_TYPE Removal
#define ST_COMPARE(a, b)                                                                           \
	((a)->component != (b)->component ? ((a)->component > (b)->component ? 1 : -1)                 \
									  : (a)->position - (b)->position)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* Removes edges of one component, or leaves all as it was if that takes more than the allowance. */
static bool
try_removing(Region *region, const Edge *edges, int32 count, int64 allowance)
{
	GraphIndex *index = region->index;
	Edge *lost = NEW_ARRAY(Edge, count);
	uint32 *rows = NEW_ARRAY(uint32, count);
	bool done;

	for (int32 i = 0; i < count; i++)
	{
		smcs_check_interrupts();
		lost[i] = edges[i];
		rows[i] = edges_stored_rows(index, edges[i].u, edges[i].v);
		region_set_rows(region, edges[i], rows[i], 0);
	}
	done = maintain_deletion(region, lost, count, allowance);
	for (int32 i = 0; i < count && !done && region->budget >= 0; i++)
	{
		smcs_check_interrupts();
		region_set_rows(region, edges[i], 0, rows[i]);
	}
	smcs_free(lost);
	smcs_free(rows);
	return done;
}

/* Some of the edges may have come to lie in other components. */
static void
remove_from_component(Region *region, int32 component, Edge *edges, int32 count)
{
	int64 least_rate =
		SHARED_WORK_PER_PATH * (int64) read_record(region->index, component).connectivity;
	int64 total = 0;
	int64 dearest = 0;
	int64 next_trial = 0; /* the total from which one is allowed */

	for (int32 done = 0; done < count && region->budget >= 0; done++)
	{
		int64 budget = region->budget;
		int32 left = count - done - 1;
		int64 rate;

		try_removing(region, edges + done, 1, PG_INT64_MAX);
		total += budget - region->budget;
		dearest = Max(dearest, budget - region->budget);

		/* One dear deletion says nothing of the others. */
		rate = (total - dearest) / (done + 1);
		if (left >= FEWEST_TOGETHER && rate > least_rate && total >= next_trial &&
			region->budget >= 0)
		{
			int64 allowance = Min(rate, region->budget / 4 * 3 / left) * left;
			int32 together = gather_edges_of(region->index, component, edges + done + 1, left);

			budget = region->budget;
			if (together > 0 && try_removing(region, edges + done + 1, together, allowance))
				done += together;
			next_trial = 2 * total + (budget - region->budget) + (int64) left * LOOKUP_WORK;
		}
	}
}

void
remove_edges(Region *region, const Edge *edges, int32 count)
{
	Removal *removals = NEW_ARRAY(Removal, count);
	Edge *sorted = NEW_ARRAY(Edge, count);

	for (int32 i = 0; i < count; i++)
	{
		smcs_check_interrupts();
		removals[i] = (Removal){component_of_edge(region->index, edges[i]), i};
	}
	sort_removals(removals, count);
	for (int32 first = 0, i = 0; i < count; i++)
	{
		sorted[i] = edges[removals[i].position];
		if (i + 1 < count && removals[i + 1].component == removals[i].component)
			continue;
		remove_from_component(region, removals[i].component, sorted + first, i + 1 - first);
		first = i + 1;
	}
	smcs_free(removals);
	smcs_free(sorted);
}
