/*
 * community.h
 *		What smcs_minimal and smcs_smallest share: avoided nodes in, a group's members out.
 */
#ifndef SMCS_COMMUNITY_H
#define SMCS_COMMUNITY_H

#include "api/call_graph.h"
#include "minimal/minimal.h"

#define DEFAULT_EFFORT 1

/* After call_open.  False after a NOTICE that a query node is isolated. */
extern bool find_query_and_avoided(const Call *call, KeyList query_ids, KeyList avoid_ids,
								   NodeList *query, NodeList *avoid);

/* The NOTICE for a connectivity of 0 or below k.  It is an upper bound unless `exact`. */
extern void explain_low_connectivity(const Call *call, int32 connectivity, bool exact, int32 k,
									 NodeList avoid);

/* A row for each member, in order of id.  The bounds go in if the result has columns for them. */
extern void emit_community(Call *call, const Community *community, NodeList query, int32 size_bound,
						   int32 connectivity_bound);

#endif
