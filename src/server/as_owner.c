/*
 * as_owner.c
 *		Running an owner's code in someone else's connection, as index maintenance does.
 */
#include "server/as_owner.h"

#include "utils/bytea.h"
#include "utils/float.h"
#include "utils/guc.h"

SavedIdentity
become_owner(Oid owner, int restrictions)
{
	SavedIdentity saved;

	GetUserIdAndSecContext(&saved.role, &saved.security);
	SetUserIdAndSecContext(owner, saved.security | SECURITY_RESTRICTED_OPERATION | restrictions);
	saved.settings = NewGUCNestLevel();
	return saved;
}

void
resume_identity(SavedIdentity saved)
{
	AtEOXact_GUC(false, saved.settings);
	SetUserIdAndSecContext(saved.role, saved.security);
}

static void
fix_setting(const char *name, const char *value)
{
	(void) set_config_option(name, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0,
							 false);
}

void
fix_settings(bool search_path)
{
	if (extra_float_digits < 1)
		fix_setting("extra_float_digits", "1");
	if (bytea_output != BYTEA_OUTPUT_HEX)
		fix_setting("bytea_output", "hex");
	if (search_path)
		fix_setting("search_path", "pg_catalog, pg_temp");
}
