/*
 * head.h
 *		The row of smcs_internal.indexes that heads a stored index.
 */
#ifndef SMCS_HEAD_H
#define SMCS_HEAD_H

#include "index/graph_index.h"
#include "source/columns.h"

#include "datatype/timestamp.h"
#include "nodes/pg_list.h"
#include "utils/snapshot.h"

/* Of the header, the pages and the change log. */
#define FORMAT_VERSION 1

/* The edge table first, then its partitions or children, each with its own column numbers. */
typedef struct Members
{
	int count;
	ColumnPair *pairs;
} Members;

typedef struct IndexHead
{
	Oid table;
	int32 format;

	/* Random, so never reused after a rollback or a drop.  The second changes at each refresh. */
	int64 build_id;
	int64 version;

	bool tracked;
	uint64 fingerprint;   /* of the table's shape at the build */
	Members members;      /* only the edge table itself, unless tracked */
	IndexSummary summary; /* without the two limits */
	TimestampTz built_at;
	TimestampTz refreshed_at;
	bytea *header;
	bool intact; /* the row's checksum is right */
} IndexHead;

extern bool head_read(Oid table, Snapshot snapshot, IndexHead *stored);

/* The tracked indexes that have the relation as a member, as of now. */
extern List *head_tracking(Oid relation);

/* Gives `stored` a new version and the index's header, and puts it in place of the table's row. */
extern void head_write(IndexHead *stored, GraphIndex *index, Snapshot snapshot);

/* Whether this version of smcs can read the index, and an error that says to rebuild if not. */
extern bool head_is_readable(const IndexHead *stored);
extern void head_require_readable(const IndexHead *stored);

extern void report_damage(Oid table, const char *what) __attribute__((noreturn));

extern int64 random_id(void);

/* The relation's entry, or NULL. */
extern const ColumnPair *members_find(Members members, Oid relation);

#endif
