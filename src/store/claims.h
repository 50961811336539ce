/*
 * claims.h
 *		One connection at a time does heavy work on a table's graph, and others use its result.
 *
 * The one at work has the table's claim.  It may leave a file, which it lists for others to find.
 * A file lasts as long as any connection holds it.
 */
#ifndef SMCS_CLAIMS_H
#define SMCS_CLAIMS_H

#include "graph/runtime.h"

#include "nodes/pg_list.h"
#include "storage/fd.h"

/* A hold on a claim, or on the file that a claim has left.  It ends with its memory context. */
typedef struct Hold Hold;

/* The listed files that a connection could use. */
typedef struct FileWanted
{
	int64 version; /* of the stored index */
	List *tried;   /* those that it has been given */
} FileWanted;

/*
 * Returns a hold on such a file as soon as there is one, or else the claim as soon as that is free;
 * only the latter if `wanted` is NULL.  Returns NULL if the server has no room to note the claim.
 */
extern Hold *claim_await(Oid table, FileWanted *wanted);

extern bool hold_is_claim(const Hold *hold);

/* Whether its file has had to make room for another, and must not be used for a new statement. */
extern bool hold_is_lost(const Hold *hold);

/* Whether another connection is waiting for this claim. */
extern bool claim_is_awaited(const Hold *hold);

/* The hold's file, which the claimant's first call makes.  It closes with the hold. */
extern File hold_file(Hold *hold);

/* Ends the claim, and lists its file for one role, or for all with InvalidOid. */
extern void claim_list_file(Hold *hold, int64 version, Oid role);

/* Ends the claim, and keeps its file from others. */
extern void claim_end(Hold *hold);

/* Makes the hold last as long as another context. */
extern void hold_move(Hold *hold, MemoryContext parent);

/* Takes NULL. */
extern void hold_release(Hold *hold);

#endif
