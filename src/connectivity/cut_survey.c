/*
 * cut_survey.c
 *		Finds where a graph that is nearly k-edge-connected falls short.
 *
 * One group grows over the whole graph (grower.h).  Where kecc.c cuts a side off, which opens
 * further cuts and may take the whole graph apart, this notes the side and takes it in.
 */
#include "connectivity/cut_survey.h"

#include "connectivity/grower.h"

typedef struct Survey
{
	Grower grower;
	bool *behind;
	int32 count; /* of those */
	int32 limit;
} Survey;

static void
note_side(Survey *survey, NodeList nodes)
{
	for (int32 i = 0; i < nodes.count; i++)
	{
		survey->count += !survey->behind[nodes.nodes[i]];
		survey->behind[nodes.nodes[i]] = true;
	}
}

/* Grows until fewer than k edges leave the group, or too many nodes are behind cuts. */
static void
grow_past_cuts(Survey *survey)
{
	Progress progress;

	while (survey->count <= survey->limit &&
		   (progress = grower_grow(&survey->grower)) != PROGRESS_COMPLETE)
	{
		NodeList reached = preflow_reached(survey->grower.cutter.flow);

		if (progress == PROGRESS_SLOW)
		{
			grower_branch(&survey->grower);
			continue;
		}
		note_side(survey, reached);
		for (int32 i = 0; i < reached.count; i++)
			grower_join(&survey->grower, reached.nodes[i]);
	}
}

/* Costs about one pass of kecc_label. */
int32
survey_cuts(const Graph *graph, int32 k, int32 limit, bool *behind)
{
	Survey survey = {.behind = behind, .limit = limit};
	Grower *grower = &survey.grower;
	Cutter *cutter = &grower->cutter;

	memset(behind, false, graph->node_count * sizeof(bool));
	grower_begin(grower, graph, k);
	grower_open_piece(grower);
	for (int32 i = 0; i < cutter->piece.size && survey.count <= limit; i++)
	{
		int32 node = cutter->piece_nodes[i];
		int32 first = grower->member_count;

		check_interrupts_at(i);
		if (cutter->nodes[node].standing != STANDING_OPEN)
			continue;

		/* Few edges leave the group, so either it or all the rest is behind a cut. */
		if (first > limit)
		{
			note_side(&survey, (NodeList){&node, 1});
			continue;
		}
		if (first == 0)
			grower_seed(grower, node);
		else
			grower_join(grower, node);
		grow_past_cuts(&survey);
		if (grower->member_count <= limit)
			note_side(&survey, (NodeList){grower->members + first, grower->member_count - first});
	}
	grower_end(grower);
	return survey.count;
}
