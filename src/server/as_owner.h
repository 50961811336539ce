/*
 * as_owner.h
 *		Running an owner's code in someone else's connection.
 */
#ifndef SMCS_AS_OWNER_H
#define SMCS_AS_OWNER_H

#include "graph/runtime.h"

/*
 * Runs the step as the owner, in a security-restricted operation with these further SECURITY_
 * flags, and then undoes its settings.  It fails before it would call a function that borrows the
 * owner's rights.  After an error, the caller must end the transaction or subtransaction.
 */
extern void run_as_owner(Oid owner, int restrictions, void (*step)(void *), void *argument);

/* Whether it would run with the owner's rights, and a role that lacks them can replace it. */
extern bool function_borrows_rights(Oid function, Oid owner);

/* Whether the role, or for pg_database_owner the database's owner, has the owner's rights. */
extern bool role_has_rights_of(Oid role, Oid owner);

/* Whether the role, which may be ACL_ID_PUBLIC, has USAGE on it. */
extern bool may_use_schema(Oid role, Oid schema);

/*
 * 0 if the settings that decide how values print and how SQL is parsed are as by default, and else
 * a hash of them.  It is stored.
 */
extern uint64 unusual_settings(void);

/*
 * Within such a step, makes values print as by default.  If string bodies are to run, fails unless
 * SQL is parsed so: PL/pgSQL may have parsed them already.
 */
extern void use_usual_settings(bool has_string_body);

/* Within such a step, looks names up in pg_catalog alone. */
extern void use_system_search_path(void);

#endif
