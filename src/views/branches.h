/*
 * branches.h
 *		A view as expressions on the rows of single tables, which triggers can follow.
 */
#ifndef SMCS_BRANCHES_H
#define SMCS_BRANCHES_H

#include "columns/columns.h"

#include "nodes/pg_list.h"

/*
 * A branch gives one row of the view for each row of a table that passes its filters.  Its Vars are
 * columns of that table.
 */
typedef struct Branch
{
	Oid table;
	bool with_children;
	List *filters; /* the innermost view's first */
	List *ends;    /* source and target */
} Branch;

typedef enum CodeKind
{
	CODE_BUILT_IN,
	CODE_OF_USERS,
	CODE_IN_STRINGS /* some of it has a string for a body */
} CodeKind;

typedef struct Branches
{
	const char *obstacle; /* why the view is no UNION ALL of branches; or NULL, and then: */
	List *list;
	uint64 fingerprint; /* of the branches, their functions and the view's owner */
	CodeKind code;

	/* Why their values aren't known to be the same for all, though the view itself shows no fault
	 */
	const char *doubt;
	const char *remedy;
} Branches;

/*
 * Takes no lock and runs none of the view's code, so that a writer can ask without waiting.  Fails
 * if a part of the view is dropped meanwhile.
 */
extern Branches branches_of(ColumnPair view);

/* Why the view's owner may not have its expressions run on a table's rows, or NULL. */
extern const char *branch_owner_obstacle(Oid view, Oid table);

/* The numbers of the table's columns that the branch uses, in order of first use. */
extern List *branch_columns(const Branch *branch);

/* The number of such a column in one of the table's partitions or children, or 0. */
extern AttrNumber branch_column_in(const Branch *branch, AttrNumber column, Oid member);

#endif
