/*
 * functions.c
 *		What the catalogs say about the functions in a view.
 *
 * A definition is hashed by its contents.  The id of the transaction that wrote it would stay the
 * same when that transaction replaces it again.
 */
#include "views/functions.h"

#include "views/fingerprint.h"

#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/pg_aggregate.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/regproc.h"
#include "utils/syscache.h"

typedef struct FunctionHash
{
	uint64 fingerprint;
	List *visited;
} FunctionHash;

List *
functions_behind(Oid function)
{
	HeapTuple tuple = SearchSysCache1(AGGFNOID, ObjectIdGetDatum(function));
	List *functions = list_make1_oid(function);

	if (HeapTupleIsValid(tuple))
	{
		Form_pg_aggregate row = (Form_pg_aggregate) GETSTRUCT(tuple);
		const Oid parts[] = {row->aggtransfn,     row->aggfinalfn,    row->aggcombinefn,
							 row->aggserialfn,    row->aggdeserialfn, row->aggmtransfn,
							 row->aggminvtransfn, row->aggmfinalfn};

		for (size_t i = 0; i < lengthof(parts); i++)
			if (OidIsValid(parts[i]))
				functions = lappend_oid(functions, parts[i]);
		ReleaseSysCache(tuple);
	}
	return functions;
}

static void
hash_column(FunctionHash *hash, int cache, HeapTuple tuple, AttrNumber column)
{
	bool is_null;
	Datum datum = SysCacheGetAttr(cache, tuple, column, &is_null);
	const bytea *value = is_null ? NULL : DatumGetByteaPP(datum);

	hash->fingerprint =
		value == NULL ? mix(hash->fingerprint, column)
					  : hash_bytes_extended((const unsigned char *) VARDATA_ANY(value),
											(int) VARSIZE_ANY_EXHDR(value), hash->fingerprint);
}

static bool hash_function(Oid function, void *context);

static bool
hash_calls(Node *node, void *context)
{
	if (node == NULL)
		return false;
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, hash_calls, context, 0);
	(void) check_functions_in_node(node, hash_function, context);
	return expression_tree_walker(node, hash_calls, context);
}

static void
hash_tree(FunctionHash *hash, HeapTuple tuple, AttrNumber column)
{
	bool is_null;
	Datum tree = SysCacheGetAttr(PROCOID, tuple, column, &is_null);

	hash_column(hash, PROCOID, tuple, column);
	if (!is_null)
		(void) hash_calls(stringToNode(TextDatumGetCString(tree)), hash);
}

static bool
hash_function(Oid function, void *context)
{
	FunctionHash *hash = context;
	HeapTuple tuple;
	Form_pg_proc row;
	ListCell *cell;

	hash->fingerprint = mix(hash->fingerprint, function);
	if (function < FirstNormalObjectId || list_member_oid(hash->visited, function))
		return false;
	hash->visited = lappend_oid(hash->visited, function);

	tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for function %u", function);
	row = (Form_pg_proc) GETSTRUCT(tuple);
	hash->fingerprint =
		mix(mix(mix(mix(hash->fingerprint, row->prolang), row->provolatile), row->proisstrict),
			row->prosecdef ? row->proowner : InvalidOid);
	hash_column(hash, PROCOID, tuple, Anum_pg_proc_prosrc);
	hash_column(hash, PROCOID, tuple, Anum_pg_proc_probin);
	hash_column(hash, PROCOID, tuple, Anum_pg_proc_proconfig);
	hash_tree(hash, tuple, Anum_pg_proc_prosqlbody);
	hash_tree(hash, tuple, Anum_pg_proc_proargdefaults);
	ReleaseSysCache(tuple);

	tuple = SearchSysCache1(AGGFNOID, ObjectIdGetDatum(function));
	if (HeapTupleIsValid(tuple))
	{
		hash_column(hash, AGGFNOID, tuple, Anum_pg_aggregate_agginitval);
		hash_column(hash, AGGFNOID, tuple, Anum_pg_aggregate_aggminitval);
		ReleaseSysCache(tuple);
		foreach (cell, functions_behind(function))
			(void) hash_function(lfirst_oid(cell), hash);
	}
	return false;
}

uint64
mix_function(uint64 fingerprint, Oid function)
{
	FunctionHash hash = {fingerprint, NIL};

	(void) hash_function(function, &hash);
	return hash.fingerprint;
}

Node *
concatenation_with_cast(Node *node)
{
	OpExpr *operator=(OpExpr *) node;
	List *texts = NIL;
	ListCell *cell;

	if (!IsA(node, OpExpr) ||
		(operator->opfuncid != F_ANYTEXTCAT && operator->opfuncid != F_TEXTANYCAT))
		return NULL;
	foreach (cell, operator->args)
	{
		Node *text = coerce_to_target_type(NULL, lfirst(cell), exprType(lfirst(cell)), TEXTOID, -1,
										   COERCION_EXPLICIT, COERCE_EXPLICIT_CAST, -1);

		if (text == NULL)
			return NULL;
		texts = lappend(texts, text);
	}
	return (Node *) makeFuncExpr(
		F_TEXTCAT, TEXTOID, texts, operator->opcollid, operator->inputcollid, COERCE_EXPLICIT_CALL);
}

char *
describe_mutable_call(Oid function)
{
	return psprintf("it calls the function %s, which is not immutable", format_procedure(function));
}
