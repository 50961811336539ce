/*
 * cache.h
 *		The graphs that a connection has in memory.
 *
 * Only the graph that was opened last is in use: any other may be dropped at any time.
 */
#ifndef SMCS_CACHE_H
#define SMCS_CACHE_H

#include "server/statement.h"
#include "store/change_log.h"
#include "store/claims.h"
#include "store/page_file.h"

#include "lib/ilist.h"

typedef enum GraphSource
{
	SOURCE_TABLE,  /* read from the table, for one statement */
	SOURCE_STORED, /* the stored pages as they are */
	SOURCE_LIVE    /* the stored pages and the change log */
} GraphSource;

/* The circumstances in which a graph was last found to be right. */
typedef struct Stamp
{
	uint64 scope;
	SnapshotId snapshot;
	Oid role;
	int freshness;
} Stamp;

typedef struct CachedGraph
{
	EdgeColumns columns;
	GraphSource source;
	GraphIndex *index;
	int64 version; /* of the stored index */
	LogPosition position;
	PageFile *file;       /* what the index was opened on, if not on the stored pages alone */
	Hold *hold;           /* on that file */
	TimestampTz asked_at; /* for a refresh */
	Stamp stamp;
	uint64 settings; /* all_settings_hash at the stamp, or 0 if no setting matters */
	char *query;     /* the text that it was read by, if it has no table */

	MemoryContext context; /* holds all of this */
	MemoryContextCallback callback;
	dlist_node link;
	bool linked;
} CachedGraph;

/*
 * A graph that is being made or changed is checked out: it belongs to the current memory context
 * and goes with it after an error.  A new one is checked out, and has no index yet.
 */
extern CachedGraph *cache_create(const EdgeColumns *columns, GraphSource source);
extern void cache_check_out(CachedGraph *graph);

/*
 * Keeps the graph until `parent` goes or room is needed, in place of any of its table and source.
 */
extern void cache_check_in(CachedGraph *graph, MemoryContext parent);

extern CachedGraph *cache_find(Oid table, GraphSource source);

/* The graph of a table, or of a query with InvalidOid, that is known to be right in these
 * circumstances. */
extern CachedGraph *cache_find_stamped(Oid table, const char *query, const Stamp *stamp);

/* Makes this the graph in use, and drops others and clean pages to fit smcs.cache_size. */
extern void cache_use(CachedGraph *graph);

/* Has clean pages given back when a transaction ends, and at DISCARD ALL. */
extern void cache_register_callbacks(void);

/* False if the graph holds more memory than smcs.cache_size allows. */
extern bool cache_fits(CachedGraph *graph);

extern void cache_drop(CachedGraph *graph);
extern void cache_forget_table(Oid table);

#endif
