/*
 * as_owner.h
 *		Running an owner's code in someone else's connection.
 */
#ifndef SMCS_AS_OWNER_H
#define SMCS_AS_OWNER_H

#include "graph/runtime.h"

typedef struct SavedIdentity
{
	Oid role;
	int security;
	int settings;
} SavedIdentity;

/*
 * Becomes the owner, in a security-restricted operation, with these further SECURITY_ flags.  An
 * error ends that along with its transaction or subtransaction.
 */
extern SavedIdentity become_owner(Oid owner, int restrictions);
extern void resume_identity(SavedIdentity saved);

/*
 * Until then, fixes the settings that immutable code can still feel, so that it gives the same
 * values in every connection: how floats and bytea print and, if asked, where names are looked up.
 */
extern void fix_settings(bool search_path);

#endif
