/*
 * known_functions.h
 *		What is known about the functions of PostgreSQL and of extensions in C.
 */
#ifndef SMCS_KNOWN_FUNCTIONS_H
#define SMCS_KNOWN_FUNCTIONS_H

#include "graph/runtime.h"

#include "access/htup.h"
#include "nodes/pg_list.h"

typedef enum Behavior
{
	/* Declared immutable */
	BEHAVIOR_FIXED,
	BEHAVIOR_PRINTS,     /* a float or a bytea, by the connection's settings */
	BEHAVIOR_QUOTES,     /* a name, likewise */
	BEHAVIOR_LOCAL_TIME, /* may look up a zone's abbreviation, or print a date */

	/* PostgreSQL's stable date and time functions, which are what a snapshot is for */
	BEHAVIOR_CLOCK,
	BEHAVIOR_INTERVAL, /* adds one to a timestamptz */
	BEHAVIOR_TIME,

	BEHAVIOR_VARIES
} Behavior;

/* As far as its declaration tells.  `arguments` are those of the call, or NIL if not known. */
extern Behavior function_behavior(Oid function, List *arguments);

/* Whether the declaration tells all, so that the body needs no judging. */
extern bool function_is_known(HeapTuple function);

#endif
