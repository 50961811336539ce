/*
 * read_rows.c
 *		Reading a relation for its index, without lending its owner's rights to anyone.
 *
 * No query uses the index of a view that has another role's code, so nothing is lost by leaving it
 * empty.  Only the view's owner has it read, with smcs_build, which is no more than a SELECT.
 *
 * A scheduler's connection runs the code of one owner after another.  The first could call a
 * PL/pgSQL function of the next, and so choose the types that it keeps, and with them a domain's
 * constraint.  So such a function is not run after the code of a role with fewer rights.
 */
#include "track/read_rows.h"

#include "server/as_owner.h"

#include "utils/memutils.h"

static List *earlier_owners;

void
note_owners_code(const Verdict *verdict)
{
	MemoryContext caller = MemoryContextSwitchTo(TopMemoryContext);

	if (verdict->has_string_body || verdict->varies != NULL)
		earlier_owners = list_append_unique_oid(earlier_owners, verdict->owner);
	MemoryContextSwitchTo(caller);
}

static bool
connection_is_owners(Oid table)
{
	ListCell *cell;

	foreach (cell, earlier_owners)
		if (!role_has_rights_of(lfirst_oid(cell), edge_table_owner(table)))
			return false;
	return edge_table_is_owned(table);
}

GraphIndex *
read_rows(const EdgeColumns *columns, const Shape *shape, bool is_live, bool is_build,
		  ScanCounts *counts)
{
	const Verdict *verdict = &shape->dependencies.verdict;
	Oid table = columns->pair.table;
	bool is_own_select = is_build && GetUserId() == verdict->owner;

	*counts = (ScanCounts){0};
	if (verdict->borrows_rights)
		return is_own_select ? scan_into_index(columns, SCAN_AS_READER, counts)
							 : scan_nothing(columns);
	if (verdict->keeps_names && !is_own_select && !connection_is_owners(table))
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("cannot read \"%s\" as its owner in a connection that has run another "
					   "role's code",
					   edge_table_name(table)),
				errdetail("The view calls a function that declares variables and has no "
						  "search_path of its own."),
				errhint("Give the function a search_path that ends in pg_temp, or refresh this "
						"index in a connection of its own, as the view's owner."));
	note_owners_code(verdict);
	return scan_into_index(columns, is_live && shape->is_view ? SCAN_LIVE_VIEW : SCAN_AS_OWNER,
						   counts);
}
