/*
 * snapshot_message.c
 *		Telling whoever builds an index that it is not live.
 */
#include "track/snapshot_message.h"

#define UPDATE_HINT                                                                                \
	"Run ALTER EXTENSION smcs UPDATE, and then SELECT smcs_build(%s, track => true)."

void
warn_cannot_be_live(const IndexState *state)
{
	Oid table = state->head.table;

	ereport(WARNING, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("the smcs index of \"%s\" cannot be live, since %s", edge_table_name(table),
				   state->shape.obstacle),
			index_why_unused(state) != NULL
				? errdetail("Queries will not use it, and read all rows instead.")
				: errdetail("It is a snapshot: it does not follow changes until it is refreshed."),
			state->shape.remedy != NULL ? errhint("%s  Then run SELECT smcs_refresh(%s).",
												  state->shape.remedy, edge_table_literal(table))
			: state->shape.is_doubted && state->shape.is_view
				? errhint("Take that out of the view, and of the bodies and default arguments of "
						  "its functions.  Then run SELECT smcs_refresh(%s).",
						  edge_table_literal(table))
				: errhint("Remove the obstacle, or accept a snapshot with SELECT smcs_build(%s, "
						  "track => false).",
						  edge_table_literal(table)));
}

void
tell_snapshot(const IndexState *state)
{
	const char *obstacle = state->shape.obstacle;
	char *literal = edge_table_literal(state->head.table);

	ereport(
		NOTICE,
		errmsg("the smcs index of \"%s\" is a snapshot, and will not follow changes until it is "
			   "refreshed",
			   edge_table_name(state->head.table)),
		obstacle != NULL ? errdetail("It cannot be live, since %s.", obstacle) : 0,
		obstacle != NULL ? errhint("Pass track => false if that is what you want.")
		: state->definition.format == 1
			? errhint(UPDATE_HINT, literal)
			: errhint("For a live index, run SELECT smcs_build(%s, track => true).", literal));
}

void
tell_unused(const IndexState *state)
{
	const char *varies = state->shape.dependencies.verdict.varies;

	ereport(NOTICE,
			errmsg("queries will not use this index, since the rows of \"%s\" may depend on the "
				   "caller",
				   edge_table_name(state->head.table)),
			varies != NULL ? errdetail("That is because %s.", varies) : 0,
			varies != NULL ? errhint("Index a materialized view instead.")
						   : errhint(UPDATE_HINT, edge_table_literal(state->head.table)));
}
