/*
 * edge_query.c
 *		The SELECT that gives the edges: of a relation's two columns, or a caller's own.
 *
 * A relation goes into the query by its OID.  Its name would need USAGE on the schema, which its
 * owner may lack, and could mean another relation by the time that it is looked up.
 */
#include "source/edge_query.h"

#include "columns/query_columns.h"

#include "access/relation.h"
#include "parser/parse_relation.h"
#include "utils/plancache.h"

static SPIPlanPtr
prepare(const char *sql, ParserSetupHook setup, const void *argument)
{
	SPIPrepareOptions options = {.parserSetup = setup,
								 .parserSetupArg = unconstify(void *, argument),
								 .cursorOptions = CURSOR_OPT_PARALLEL_OK};
	MemoryContext caller = CurrentMemoryContext;
	SPIPlanPtr plan = SPI_prepare_extended(sql, &options);

	if (plan == NULL)
		elog(ERROR, "could not prepare to read edges: %s", SPI_result_code_string(SPI_result));
	MemoryContextSwitchTo(caller);
	return plan;
}

/* Takes the place of a FROM clause. */
static void
add_relation(ParseState *parser, void *table)
{
	Relation relation = relation_open(*(Oid *) table, AccessShareLock);

	addNSItemToQuery(
		parser, addRangeTableEntryForRelation(parser, relation, AccessShareLock, NULL, true, true),
		true, true, true);
	relation_close(relation, NoLock);
}

SPIPlanPtr
edge_query_of_table(const EdgeColumns *columns)
{
	return prepare(
		psprintf("SELECT %s, %s", columns_sql(columns->pair, 0), columns_sql(columns->pair, 1)),
		add_relation, &columns->pair.table);
}

static void __attribute__((noreturn)) reject_query(const char *requirement)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("edges_sql must %s", requirement),
			errhint("Pass one SELECT whose first two columns are the ends of an edge."));
}

/*
 * The statement as a subquery, of which only these two columns are selected.  They are renamed by
 * position, since names may repeat.  The line break ends any comment.
 */
static char *
narrow_to(const char *sql, const CachedPlanSource *source, const AttrNumber *ends)
{
	const RawStmt *statement = source->raw_parse_tree;
	const char *start = sql + statement->stmt_location;
	StringInfoData text;

	initStringInfo(&text);
	appendStringInfo(&text, "SELECT c%d AS source, c%d AS target FROM (%s\n) AS edges_sql(c1",
					 ends[0], ends[1],
					 statement->stmt_len > 0 ? pnstrdup(start, statement->stmt_len) : start);
	for (int column = 2; column <= source->resultDesc->natts; column++)
		appendStringInfo(&text, ", c%d", column);
	appendStringInfoChar(&text, ')');
	return text.data;
}

SPIPlanPtr
edge_query_of_text(const char *sql, EdgeColumns *columns)
{
	SPIPlanPtr plan = prepare(sql, NULL, NULL);
	List *statements = SPI_plan_get_plan_sources(plan);
	CachedPlanSource *source;
	Query *query;
	AttrNumber ends[2];

	if (list_length(statements) != 1)
		reject_query(psprintf("be one statement, not %d", list_length(statements)));
	source = linitial(statements);
	if (!IsA(source->raw_parse_tree->stmt, SelectStmt))
		reject_query(psprintf("be a SELECT, not %s", GetCommandTagName(source->commandTag)));
	query = llast(source->query_list);
	if (query->commandType != CMD_SELECT || query->hasModifyingCTE || query->rowMarks != NIL)
		reject_query("not write or lock rows");
	if (source->resultDesc->natts < 2)
		reject_query("have at least two columns");

	if (query_columns_follow_id(source->resultDesc, ends))
	{
		plan = prepare(narrow_to(sql, source, ends), NULL, NULL);
		source = linitial(SPI_plan_get_plan_sources(plan));
	}
	*columns = query_columns_describe(llast(source->query_list), source->resultDesc);
	return plan;
}
