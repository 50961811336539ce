/*
 * call_graph.h
 *		Opening a call's graph, and finding its ids there.
 */
#ifndef SMCS_CALL_GRAPH_H
#define SMCS_CALL_GRAPH_H

#include "api/arguments.h"

/*
 * Sets call->columns and call->index to the table or query of argument 0 as the caller sees it. Run
 * no SQL while the index is needed.
 */
extern void call_open(Call *call);

/* What smcs_build would have said of two kinds of id, if the table has no index. */
extern void call_warn_of_mixed_ids(const Call *call, const EdgeColumns *columns);

/* The nodes, ascending, of those ids that have an edge; and the other ids, if asked for. */
extern NodeList call_find_nodes(const Call *call, KeyList ids, KeyList *isolated);

/*
 * The same for ids that need not all be known, with a NOTICE if some aren't: once a statement for
 * each `argument`, which is "query_nodes", "avoid", "nodes" or "highlight".
 */
extern NodeList call_find_listed(const Call *call, KeyList ids, const char *argument,
								 KeyList *isolated);

/* The nodes of all the ids, or false after a NOTICE that one is isolated. */
extern bool call_find_query(const Call *call, KeyList ids, NodeList *query);

/* The same, and the deepest component around them; NO_COMPONENT after a NOTICE if there is none. */
extern int32 call_find_component(const Call *call, KeyList ids, NodeList *query);

#define NOT_JOINED "no path joins all the query nodes"

#endif
