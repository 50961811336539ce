/*
 * family.h
 *		A table's partitions or children, and its parents.
 */
#ifndef SMCS_FAMILY_H
#define SMCS_FAMILY_H

#include "graph/runtime.h"

#include "nodes/pg_list.h"
#include "storage/lockdefs.h"
#include "utils/snapshot.h"

/*
 * Locks and lists the table and its descendants, as of now and whatever the snapshot.  It leaves
 * out a partition whose concurrent detach has begun, and adds the transaction that began it to
 * *detachers, unless that is NULL: a snapshot that doesn't see that one still reads the partition.
 */
extern List *family_of(Oid table, LOCKMODE lock, List **detachers);

/* Whether a child that the snapshot knows of has since been dropped or detached. */
extern bool family_has_lost_child(Oid parent, Snapshot snapshot);

/* Its parents, theirs and so on, as of now.  Takes no lock. */
extern List *ancestors_of(Oid table);

#endif
