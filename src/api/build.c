/*
 * build.c
 *		smcs_build, which also says what may have been misread.
 */
#include "api/named_columns.h"

#include "columns/id_faults.h"
#include "columns/mixed_ids.h"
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

/* An earlier build may have chosen them, and they may have been renamed since. */
static void
report_columns(ColumnPair pair)
{
	if (!columns_are_obvious(pair))
		ereport(NOTICE,
				errmsg("taking the edges of %s from the columns %s and %s", columns_origin(pair),
					   columns_sql(pair, 0), columns_sql(pair, 1)),
				errhint("To take others, call smcs_build(%s, source => '...', target => '...').",
						edge_table_literal(pair.table)));
}

static void
build(Call *call)
{
	TrackRequest track = arg_is_null(call, 3)               ? TRACK_UNSAID
						 : DatumGetBool(arg_datum(call, 3)) ? TRACK_YES
															: TRACK_NO;
	ColumnNames names;
	BuildResult result;

	if (arg_is_null(call, 0))
		return;
	names = arg_column_names(call, 1, "");
	require_writable("smcs_build()");
	result =
		maintain_build(DatumGetObjectId(arg_datum(call, 0)), names.source, names.target, track);
	if (names.source == NULL)
		report_columns(result.columns.pair);
	if (columns_readable(result.columns.pair))
	{
		mixed_ids_warn(&result.columns);
		report_id_faults(&result.columns, result.index, names.source == NULL);
	}
	emit_build(call, result);
}
SQL_FUNCTION(smcs_build, build);
