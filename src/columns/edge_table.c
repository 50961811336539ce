/*
 * edge_table.c
 *		The relation that holds the edges: its lock, its names and its owner.
 */
#include "columns/edge_table.h"

#include "server/locks.h"

#include "access/htup_details.h"
#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"
#include "utils/syscache.h"

void
edge_table_lock(Oid table)
{
	char kind;

	lock_relation(table, AccessShareLock);
	kind = get_rel_relkind(table);
	if (kind == '\0')
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
				errmsg("relation with OID %u does not exist", table));
	if (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE && kind != RELKIND_VIEW &&
		kind != RELKIND_MATVIEW && kind != RELKIND_FOREIGN_TABLE)
		ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
				errmsg("\"%s\" cannot hold edges", edge_table_name(table)),
				errhint("Name a table, view, materialized view or foreign table."));
	if (edge_table_is_foreign_temp(table))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("cannot access temporary tables of other sessions"));
}

char *
edge_table_name(Oid table)
{
	char *name = get_rel_name(table);

	return name != NULL ? name : psprintf("%u", table);
}

char *
edge_table_sql(Oid table)
{
	return quote_qualified_identifier(get_namespace_name(get_rel_namespace(table)),
									  edge_table_name(table));
}

char *
edge_table_literal(Oid table)
{
	return quote_literal_cstr(
		DatumGetCString(DirectFunctionCall1(regclassout, ObjectIdGetDatum(table))));
}

Oid
edge_table_owner(Oid table)
{
	HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
	Oid owner;

	if (!HeapTupleIsValid(tuple))
		return InvalidOid;
	owner = ((Form_pg_class) GETSTRUCT(tuple))->relowner;
	ReleaseSysCache(tuple);
	return owner;
}

bool
edge_table_is_owned(Oid table)
{
	Oid owner = edge_table_owner(table);

	return OidIsValid(owner) && has_privs_of_role(GetUserId(), owner);
}

bool
edge_table_may_be_refreshed(Oid table)
{
#if PG_VERSION_NUM >= 170000
	bool is_gone = false;

	if (pg_class_aclcheck_ext(table, GetUserId(), ACL_MAINTAIN, &is_gone) == ACLCHECK_OK)
		return true;
#endif
	return edge_table_is_owned(table);
}

bool
edge_table_is_foreign_temp(Oid table)
{
	Oid schema = get_rel_namespace(table);

	return OidIsValid(schema) && isOtherTempNamespace(schema);
}

bool
edge_table_is_filtered(Oid table)
{
	return check_enable_rls(table, InvalidOid, true) == RLS_ENABLED;
}

bool
edge_table_is_plain(Oid table)
{
	char kind = get_rel_relkind(table);

	return (kind == RELKIND_RELATION || kind == RELKIND_MATVIEW) && !edge_table_is_filtered(table);
}
