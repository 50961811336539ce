/*
 * view_rules.h
 *		Whether a view gives everyone the same rows.
 */
#ifndef SMCS_VIEW_RULES_H
#define SMCS_VIEW_RULES_H

#include "graph/runtime.h"

#include "nodes/pg_list.h"

typedef struct ViewFacts
{
	bool varies;        /* its rows may depend on who asks, or on a setting */
	bool readable;      /* the caller has the privileges on all that lies beneath it */
	List *servers;      /* foreign servers that it reaches with the caller's user mapping */
	uint64 fingerprint; /* of its definition and of the views beneath it */
} ViewFacts;

/* Runs none of the view's code, as planning it would. */
extern ViewFacts view_inspect(Oid view);

#endif
