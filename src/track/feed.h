/*
 * feed.h
 *		How the rows of one table enter one index.
 */
#ifndef SMCS_FEED_H
#define SMCS_FEED_H

#include "store/head.h"
#include "views/branches.h"

#include "utils/relcache.h"

/* Turns some values of a row into edges.  Its Vars are numbered by their place among those. */
typedef struct Recipe
{
	int value_count;
	Oid types[2]; /* of the two ends, domains resolved */

	/* For each branch, a list of its source, its target and its filters; NIL if the values are the
	 * ends */
	List *branches;
	List *variables; /* a Var for each value */
	Oid owner;       /* whose rights they have */
	CodeKind code;
} Recipe;

typedef struct Feed
{
	uint64 id;          /* never used again */
	Oid table;          /* that is indexed */
	uint64 fingerprint; /* of its head */
	uint64 epoch;       /* of the catalogs, before that head was read */

	/* A statement that writes these rows ends with a tracking trigger, whichever table it names. */
	bool ends_with_trigger;

	/* If the rows can't be listed: true, with the cause in words or NULL */
	bool is_broken;
	const char *cause;

	AttrNumber *columns; /* of the recipe's values */
	Recipe recipe;
	int batch_hint; /* for capture.c */
} Feed;

/* The table's feeds, as of now.  Good until the next call.  Runs no user's code. */
extern List *feeds_of(Relation relation);

#endif
