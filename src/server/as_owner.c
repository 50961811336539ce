/*
 * as_owner.c
 *		Running an owner's code in someone else's connection, as index maintenance does.
 *
 * What a view is seen to call is judged beforehand.  But the planner also evaluates parts of index
 * expressions and constraints, and a function can call any other by name.  So each function is
 * checked once more here, when the executor is about to call it.
 */
#include "server/as_owner.h"

#include "access/htup_details.h"
#include "catalog/objectaccess.h"
#include "catalog/pg_authid.h"
#include "catalog/pg_database.h"
#include "catalog/pg_language.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_proc.h"
#include "common/hashfn.h"
#include "parser/parse_expr.h"
#include "parser/parser.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/bytea.h"
#include "utils/float.h"
#include "utils/guc.h"
#include "utils/regproc.h"
#include "utils/syscache.h"

static Oid guarded_role;
static object_access_hook_type next_hook;

bool
role_has_rights_of(Oid role, Oid owner)
{
	if (role == ROLE_PG_DATABASE_OWNER)
		role =
			GetSysCacheOid1(DATABASEOID, Anum_pg_database_datdba, ObjectIdGetDatum(MyDatabaseId));
	return has_privs_of_role(role, owner);
}

bool
may_use_schema(Oid role, Oid schema)
{
#if PG_VERSION_NUM >= 160000
	return object_aclcheck(NamespaceRelationId, schema, role, ACL_USAGE) == ACLCHECK_OK;
#else
	return pg_namespace_aclcheck(schema, role, ACL_USAGE) == ACLCHECK_OK;
#endif
}

/* Only a superuser can write a function in C. */
bool
function_borrows_rights(Oid function, Oid owner)
{
	HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
	Form_pg_proc row;
	bool borrows;

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for function %u", function);
	row = (Form_pg_proc) GETSTRUCT(tuple);
	borrows = (row->prokind == PROKIND_AGGREGATE ||
			   (row->prolang != INTERNALlanguageId && row->prolang != ClanguageId)) &&
			  !role_has_rights_of(row->proowner, owner);
	ReleaseSysCache(tuple);
	return borrows;
}

static void
guard_call(ObjectAccessType access, Oid catalog, Oid object, int part, void *argument)
{
	if (access == OAT_FUNCTION_EXECUTE && GetUserId() == guarded_role &&
		function_borrows_rights(object, guarded_role))
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("smcs does not run function %s as \"%s\", whose rights its owner lacks",
					   format_procedure(object), GetUserNameFromId(guarded_role, false)),
				errhint("If you trust the function, give it to that role or to a superuser."));
	if (next_hook != NULL)
		next_hook(access, catalog, object, part, argument);
}

/* A library that is loaded during a step may put its own hook in front, so ours stays in place. */
void
run_as_owner(Oid owner, int restrictions, void (*step)(void *), void *argument)
{
	static bool is_hooked;
	Oid outer_role = guarded_role;
	Oid caller;
	int security;
	int settings;

	if (!is_hooked)
	{
		next_hook = object_access_hook;
		object_access_hook = guard_call;
		is_hooked = true;
	}
	GetUserIdAndSecContext(&caller, &security);
	SetUserIdAndSecContext(owner, security | SECURITY_RESTRICTED_OPERATION | restrictions);
	settings = NewGUCNestLevel();
	PG_TRY();
	{
		guarded_role = owner;
		step(argument);
	}
	PG_FINALLY();
	{
		guarded_role = outer_role;
	}
	PG_END_TRY();
	AtEOXact_GUC(false, settings);
	SetUserIdAndSecContext(caller, security);
}

uint64
unusual_settings(void)
{
	uint64 format = bytea_output | quote_all_identifiers << 1 | Transform_null_equals << 2 |
					!standard_conforming_strings << 3 | !Array_nulls << 4;

	if (extra_float_digits >= 1 && format == BYTEA_OUTPUT_HEX)
		return 0;
	return hash_bytes_extended((const unsigned char *) &format, sizeof(format),
							   Min(extra_float_digits, 1));
}

static void
set_for_step(const char *name, const char *value)
{
	(void) set_config_option(name, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0,
							 false);
}

void
use_usual_settings(bool has_string_body)
{
	if (has_string_body && (Transform_null_equals || !standard_conforming_strings || !Array_nulls))
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("the functions of a live view need the default values of "
					   "standard_conforming_strings, transform_null_equals and array_nulls"));
	if (unusual_settings() == 0)
		return;
	set_for_step("extra_float_digits", "1");
	set_for_step("bytea_output", "hex");
	set_for_step("quote_all_identifiers", "off");
}

void
use_system_search_path(void)
{
	set_for_step("search_path", "pg_catalog, pg_temp");
}
