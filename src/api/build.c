/*
 * build.c
 *		smcs_build.
 */
#include "api/named_columns.h"

#include "track/maintain.h"

static void
emit_build(Call *call, BuildResult result)
{
	Datum values[] = {Int64GetDatum(result.summary.node_count),
					  Int64GetDatum(result.summary.edge_count),
					  Int32GetDatum(result.summary.max_connectivity),
					  Int64GetDatum(result.skipped_rows), Int64GetDatum(result.summary.bytes)};

	call_emit(call, values, NULL);
}

static void
build(Call *call)
{
	TrackRequest track = arg_is_null(call, 3)               ? TRACK_UNSAID
						 : DatumGetBool(arg_datum(call, 3)) ? TRACK_YES
															: TRACK_NO;
	ColumnNames names;

	if (arg_is_null(call, 0))
		return;
	names = arg_column_names(call, 1, "");
	require_writable("smcs_build()");
	emit_build(call, maintain_build(DatumGetObjectId(arg_datum(call, 0)), names.source,
									names.target, track));
}
SQL_FUNCTION(smcs_build, build);
