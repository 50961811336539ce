/*
 * neighbors_function.c
 *		Neighbours from a user's function.
 *
 * The function is called by SELECT * FROM f($1), so privileges, snapshots, errors and cancellation
 * are as in any query of the caller's.  The parameter has the function's own argument type, which
 * singles it out among its overloads.
 */
#include "source/neighbors.h"

#include "columns/ids.h"
#include "source/lookup_query.h"

#include "access/htup_details.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/regproc.h"
#include "utils/syscache.h"

typedef struct FunctionSource
{
	NeighborSource source;
	Oid function;
	NodeKind kind;
	LookupQuery query;
	Oid node_type;   /* of the result, domains resolved */
	Oid degree_type; /* InvalidOid without that column */
	NeighborList *result;
} FunctionSource;

/* InvalidOid unless this is a plain function that can be called with one argument. */
static Oid
argument_type(Oid function)
{
	HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
	Form_pg_proc row;
	Oid type = InvalidOid;

	if (!HeapTupleIsValid(tuple))
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
				errmsg("function with OID %u does not exist", function));
	row = (Form_pg_proc) GETSTRUCT(tuple);
	if (row->prokind == PROKIND_FUNCTION && row->pronargs >= 1 &&
		row->pronargs - row->pronargdefaults <= 1)
		type = row->proargtypes.values[0];
	ReleaseSysCache(tuple);
	return type;
}

NodeKind
neighbor_function_kind(Oid function)
{
	Oid type = argument_type(function);
	NodeKind kind;

	if (!OidIsValid(type) || !id_kind_of_type(getBaseType(type), &kind))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("neighbors must be a function of one node id, not %s",
					   format_procedure(function)),
				errhint("Node ids are integers, text, varchar, char or uuid."));
	return kind;
}

bool
neighbor_function_pads(Oid function)
{
	return getBaseType(argument_type(function)) == BPCHAROID;
}

static bool
holds_ids_of(Oid type, NodeKind wanted)
{
	NodeKind kind;

	return id_kind_of_type(type, &kind) && kind == wanted;
}

static void
check_columns(LookupQuery *query, TupleDesc row)
{
	FunctionSource *self = query->context;

	self->node_type = row->natts > 0 ? getBaseType(TupleDescAttr(row, 0)->atttypid) : InvalidOid;
	self->degree_type = row->natts > 1 ? getBaseType(TupleDescAttr(row, 1)->atttypid) : InvalidOid;
	if (row->natts > 2 || !holds_ids_of(self->node_type, self->kind) ||
		(row->natts == 2 && !holds_ids_of(self->degree_type, NODE_INTEGER)))
	{
		char *type = format_type_be(id_type_of_kind(self->kind));

		ereport(
			ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg("function %s must return node ids like its argument, with or without degrees",
				   format_procedure(self->function)),
			errhint("Declare it RETURNS SETOF %s or RETURNS TABLE (node %s, degree integer).", type,
					type));
	}
}

static void
visit_row(LookupQuery *query, const Datum *values, const bool *nulls)
{
	FunctionSource *self = query->context;
	NodeKey degree = {0};
	NodeKey node;

	if (nulls[0])
		return;
	node = id_key(values[0], self->node_type);
	if (OidIsValid(self->degree_type) && !nulls[1] &&
		(!id_try_key(values[1], self->degree_type, &degree) || degree.integer < 0))
		ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
				errmsg("function %s gave node %s a degree that is negative or not a whole number",
					   format_procedure(self->function), id_text(node, self->kind)),
				errhint("Return NULL for a degree that is not known."));
	MemoryContextSwitchTo(query->caller);
	neighbor_list_add(self->result, node, (int32) Min(degree.integer, PG_INT32_MAX));
}

/* By way of text, so that an id that doesn't fit the type is an error and is never cut short. */
static Datum
argument_of(const FunctionSource *self, NodeKey node)
{
	Oid input;
	Oid input_parameter;

	getTypeInputInfo(self->query.parameter_types[0], &input, &input_parameter);
	return OidInputFunctionCall(input, id_text(node, self->kind), input_parameter, -1);
}

static void
look_up(NeighborSource *source, NodeKey node, NeighborList *result)
{
	FunctionSource *self = (FunctionSource *) source;
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "smcs look-up", ALLOCSET_SMALL_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Datum argument = argument_of(self, node);

	MemoryContextSwitchTo(caller);
	self->result = result;
	lookup_run(&self->query, &argument);
	MemoryContextDelete(scratch);
}

NeighborSource *
neighbors_by_function(Oid function)
{
	FunctionSource *self = NEW_ZEROED(FunctionSource, 1);

	self->source.look_up = look_up;
	self->function = function;
	self->kind = neighbor_function_kind(function);
	self->query = (LookupQuery){.parameter_count = 1,
								.parameter_types = {argument_type(function)},
								.read_only = func_volatile(function) != PROVOLATILE_VOLATILE,
								.check_columns = check_columns,
								.visit = visit_row,
								.context = self};
	lookup_prepare(
		&self->query,
		psprintf("SELECT * FROM %s($1)",
				 quote_qualified_identifier(get_namespace_name(get_func_namespace(function)),
											get_func_name(function))),
		CURSOR_OPT_GENERIC_PLAN);
	return &self->source;
}
