/*
 * edge_query.c
 *		The SELECT that gives the edges: of a relation's two columns, or a caller's own.
 *
 * A relation goes into the query by its OID.  Its name would need USAGE on the schema, which its
 * owner may lack, and could mean another relation by the time that it is looked up.
 */
#include "source/edge_query.h"

#include "columns/ids.h"

#include "access/relation.h"
#include "parser/parse_relation.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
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

static NodeKind
describe_column(Form_pg_attribute column, Oid *base_type)
{
	NodeKind kind;

	*base_type = getBaseType(column->atttypid);
	if (!id_kind_of_type(*base_type, &kind))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("column \"%s\" of edges_sql has type %s, which cannot hold node ids",
					   NameStr(column->attname), format_type_be(*base_type)),
				errhint("Node ids are integers, text, varchar, char or uuid.  Cast the column."));
	if (OidIsValid(column->attcollation) && !get_collation_isdeterministic(column->attcollation))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("column \"%s\" of edges_sql has the nondeterministic collation \"%s\"",
					   NameStr(column->attname), get_collation_name(column->attcollation)),
				errhint("Node ids are compared byte by byte.  Normalize them, as with lower(id) "
						"COLLATE \"C\"."));
	return kind;
}

SPIPlanPtr
edge_query_of_text(const char *sql, EdgeColumns *columns)
{
	SPIPlanPtr plan = prepare(sql, NULL, NULL);
	List *statements = SPI_plan_get_plan_sources(plan);
	CachedPlanSource *source;
	Query *query;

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

	*columns = (EdgeColumns){0};
	columns->kind = describe_column(TupleDescAttr(source->resultDesc, 0), &columns->types[0]);
	if (describe_column(TupleDescAttr(source->resultDesc, 1), &columns->types[1]) != columns->kind)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("the first two columns of edges_sql hold different kinds of node id"),
				errdetail("Their types are %s and %s.", format_type_be(columns->types[0]),
						  format_type_be(columns->types[1])),
				errhint("Cast one of them."));
	return plan;
}
