/*
 * head.h
 *		The row of smcs_internal.indexes that heads a stored index.
 */
#ifndef SMCS_HEAD_H
#define SMCS_HEAD_H

#include "index/graph_index.h"
#include "server/statement.h"
#include "store/definition.h"

#include "datatype/timestamp.h"
#include "nodes/pg_list.h"
#include "utils/snapshot.h"

/* Of the head, the pages and the change log.  Older ones are read, and a refresh converts them. */
#define FORMAT_VERSION 3

#define MAX_STORED_ARRAYS 20
#define MAX_PAGES_LISTED_IN_HEAD 128
#define CHECKSUMS_PER_PAGE (PAGE_BYTES / (int) sizeof(int32))

/* A page's name.  Keys are in order of array and number. */
static inline int64
page_key(int32 array, int32 page_number)
{
	return (int64) array << 32 | (uint32) page_number;
}

/*
 * The indexed relation first, and then the tables whose triggers feed the index.  For a table those
 * are its partitions or children, each with its own column numbers.  For a view they are the tables
 * of each branch, with the branch's number in place of the source column's.
 */
typedef struct Members
{
	int count;
	ColumnPair *pairs;
} Members;

/* What format 2 adds.  Stored as it is, and without padding. */
typedef struct HeadFacts
{
	uint64 branches; /* a live view's Branches.fingerprint */
	uint64 settings; /* the settings_fingerprint under which the rows were read */

	/* The SnapshotId under which they were, and the transaction that wrote the head */
	uint64 running;
	TransactionId xmax;
	TransactionId writer;

	int32 definition_format;
	int32 definition_track;
	int32 page_counts[MAX_STORED_ARRAYS];
} HeadFacts;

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
	HeadFacts facts;
	const int32 *directory; /* checksums: of the directory's pages, or of all if it has none */
	const char *header;     /* for graph_index_open */
	int32 header_length;

	/* About the row itself */
	bool intact; /* its checksum is right */
	bool is_own; /* this transaction wrote it */
	TransactionId xmin;
} IndexHead;

/* Of two, as an old snapshot can see after its own transaction's build, reads that one's. */
extern bool head_read(Oid table, Snapshot snapshot, IndexHead *head);

/* The same as of now, whatever the transaction's snapshot. */
extern bool head_read_latest(Oid table, IndexHead *head);

/* The tracked indexes that have the relation as a member, as of now. */
extern List *head_tracking(Oid relation);

/* Gives the head a new version and the index's header, and puts it in place of the table's row. */
extern void head_write(IndexHead *head, GraphIndex *index, Snapshot snapshot);

/* The OIDs of the relations among them. */
extern List *member_tables(Members members);

extern bool head_has_member(const IndexHead *head, Oid relation);
extern Definition head_definition(const IndexHead *head);

/* How many pages it takes to list the checksums of all others; 0 if the head can. */
extern int64 head_directory_pages(const HeadFacts *facts);
extern int64 head_checksum_count(const HeadFacts *facts);

/* Whether this version of smcs can read the index, and an error that says to rebuild if not. */
extern bool head_is_readable(const IndexHead *head);
extern void head_require_readable(const IndexHead *head);

extern void report_damage(Oid table, const char *what) __attribute__((noreturn));

extern int64 random_id(void);

#endif
