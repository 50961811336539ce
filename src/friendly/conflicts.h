/*
 * conflicts.h
 *		Who dislikes whom, by id, and the same in a graph's node numbers.
 */
#ifndef SMCS_CONFLICTS_H
#define SMCS_CONFLICTS_H

#include "graph/graph.h"
#include "graph/node_key.h"

typedef enum ConflictSide
{
	DISLIKES,
	DISLIKED_BY
} ConflictSide;

typedef struct ConflictView ConflictView;

struct ConflictView
{
	/* Other nodes that a node dislikes or is disliked by, ascending; good until the next call. */
	NodeList (*opponents)(ConflictView *view, int32 node, ConflictSide side);
};

typedef struct ConflictTable ConflictTable;

extern ConflictTable *conflict_table_create(void);

/* The two ids differ.  Repeats do no harm, and strings are copied. */
extern void conflict_table_add(ConflictTable *table, NodeKey disliker, NodeKey disliked);

/* Ends the adding.  Linear time. */
extern void conflict_table_finish(ConflictTable *table);

/* Between a graph's numbers and ids; `find` gives NO_NODE for an id that is not in the graph. */
typedef struct NodeNames
{
	NodeKey (*key)(void *context, int32 node);
	int32 (*find)(void *context, NodeKey key);
	void *context;
} NodeNames;

/* The conflicts among a graph's nodes.  Constant time; the table is only read. */
extern ConflictView *conflict_view(const ConflictTable *table, NodeNames names);

#endif
