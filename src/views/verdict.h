/*
 * verdict.h
 *		What is known about the expressions of a view.
 */
#ifndef SMCS_VERDICT_H
#define SMCS_VERDICT_H

#include "graph/runtime.h"

#include "nodes/pg_list.h"

/* What the values may depend on besides the rows, as bits. */
#define USES_TIME_SETTINGS 1
#define USES_OUTPUT_SETTINGS 2 /* see unusual_settings */
#define USES_SEARCH_PATH 4
#define USES_TEMP_SCHEMA 8 /* a type of this connection's own takes the place of another */

/* Each reason is a clause for a message, or NULL.  The first one that is found stays. */
typedef struct Verdict
{
	Oid owner; /* whose rights the expressions would run with */

	/* Why writers can't compute the values for all readers, and a sentence on what to do */
	const char *doubt;
	const char *remedy;

	/* Why no index can serve everyone, not even a snapshot.  That is a doubt too. */
	const char *varies;

	/* Whether a role that lacks the owner's rights controls some of the code.  Then it varies. */
	bool borrows_rights;

	/* Whether it has a string body; one without a path of its own that keeps what it first found */
	bool has_string_body;
	bool keeps_names;

	int settings;
	List *functions; /* on which a SELECT needs EXECUTE */
	List *schemas;   /* without USAGE on which it would find other names */

	/* A hash of what else in the catalogs the values depend on; 0 if nothing does */
	uint64 facts;

	/* During the walk */
	Oid author;      /* of the view at hand */
	bool is_at_word; /* within a mutable function that a string body names */
	bool reads_clock;
	bool adds_interval;
	List *visited; /* the bodies and defaults that have been judged */
} Verdict;

static inline const char *
copy_reason(const char *reason)
{
	return reason != NULL ? pstrdup(reason) : NULL;
}

static inline void
note_doubt(Verdict *verdict, const char *doubt, const char *remedy)
{
	if (verdict->doubt != NULL)
		return;
	verdict->doubt = doubt;
	verdict->remedy = remedy;
}

#endif
