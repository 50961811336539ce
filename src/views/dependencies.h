/*
 * dependencies.h
 *		What a relation's rows depend on, as the catalogs have it now.
 */
#ifndef SMCS_DEPENDENCIES_H
#define SMCS_DEPENDENCIES_H

#include "views/verdict.h"

/* All lists are of OIDs or transaction ids. */
typedef struct Dependencies
{
	Oid relation;
	List *named;   /* the views and tables that its views name, in the order of a SELECT's locks */
	List *beneath; /* itself, and every view, table, partition and child that it reads */
	List *writers; /* for each of those, the transaction that wrote its row of pg_class */
	List *detachers; /* see family_of */

	Verdict verdict; /* on all of its views, with the columns that the edges don't use */

	/* What a SELECT checks, besides the caller's rights on the relation itself */
	List *reads;   /* relations that views name */
	List *readers; /* for each of those, the role that must read it; InvalidOid for the caller */
	List *foreign_tables; /* that are reached as the caller */

	uint64 fingerprint; /* of the definitions of views, functions and foreign tables */

	/* The verdict and the fingerprint of format 1, whose rules were others */
	bool format_1_varies;
	uint64 format_1_fingerprint;
} Dependencies;

/*
 * Locks all that lies beneath a relation, as a SELECT would, and runs none of its code.  The
 * relation is locked and exists.  The result is the caller's own.
 */
extern Dependencies dependencies_of(Oid relation);

/* Only takes the locks. */
extern void dependencies_lock(Oid relation);

/* Whether a SELECT of the current role gives the rows that one of the relation's owner does. */
extern bool dependencies_are_same_for_caller(const Dependencies *dependencies);

/* A hash of the present values of a verdict's settings; 0 for usual output settings. */
extern uint64 settings_fingerprint(int settings);

#endif
