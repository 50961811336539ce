/*
 * family.c
 *		A table's partitions or children, and its parents.
 *
 * PostgreSQL's find_all_inheritors consults the active snapshot about a pending detach, so its
 * result can't be kept for as long as the catalogs stay the same.  This one can, and has the same
 * order: level by level, and each table's children by OID.
 */
#include "views/family.h"

#include "server/locks.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_inherits.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

typedef enum Direction
{
	TO_CHILDREN,
	TO_PARENTS
} Direction;

/* With `detachers`, a link that is being detached is left out.  A NULL snapshot means now. */
static List *
linked_to(Oid table, Direction direction, Snapshot snapshot, List **detachers)
{
	Relation catalog = table_open(InheritsRelationId, AccessShareLock);
	bool down = direction == TO_CHILDREN;
	List *found = NIL;
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple tuple;

	ScanKeyInit(&key, down ? Anum_pg_inherits_inhparent : Anum_pg_inherits_inhrelid,
				BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(table));
	scan = systable_beginscan(catalog, down ? InheritsParentIndexId : InheritsRelidSeqnoIndexId,
							  true, snapshot, 1, &key);
	while (HeapTupleIsValid(tuple = systable_getnext(scan)))
	{
		Form_pg_inherits link = (Form_pg_inherits) GETSTRUCT(tuple);

		if (link->inhdetachpending && detachers != NULL)
			*detachers = lappend_oid(*detachers, HeapTupleHeaderGetXmin(tuple->t_data));
		else
			found = lappend_oid(found, down ? link->inhrelid : link->inhparent);
	}
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	list_sort(found, list_oid_cmp);
	return found;
}

List *
family_of(Oid table, LOCKMODE lock, List **detachers)
{
	List *family = list_make1_oid(table);
	List *ignored = NIL;
	ListCell *cell;

	lock_relation(table, lock);
	for (int i = 0; i < list_length(family); i++)
		foreach (cell, linked_to(list_nth_oid(family, i), TO_CHILDREN, NULL,
								 detachers != NULL ? detachers : &ignored))
		{
			Oid child = lfirst_oid(cell);

			CHECK_FOR_INTERRUPTS();
			lock_relation(child, lock);

			/* It may have been dropped meanwhile.  Only a partition has one parent for sure. */
			if (get_rel_relkind(child) != '\0' &&
				(get_rel_relispartition(child) || !list_member_oid(family, child)))
				family = lappend_oid(family, child);
		}
	return family;
}

bool
family_has_lost_child(Oid parent, Snapshot snapshot)
{
	return list_difference_oid(linked_to(parent, TO_CHILDREN, snapshot, NULL),
							   linked_to(parent, TO_CHILDREN, NULL, NULL)) != NIL;
}

List *
ancestors_of(Oid table)
{
	List *ancestors = linked_to(table, TO_PARENTS, NULL, NULL);

	for (int i = 0; i < list_length(ancestors); i++)
		ancestors = list_concat_unique_oid(
			ancestors, linked_to(list_nth_oid(ancestors, i), TO_PARENTS, NULL, NULL));
	return ancestors;
}
