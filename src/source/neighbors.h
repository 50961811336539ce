/*
 * neighbors.h
 *		Neighbour look-ups by SQL, as the current role.
 *
 * A source is made and used between lookup_connect and lookup_disconnect.  It can run users' code:
 * hold no open graph meanwhile.
 */
#ifndef SMCS_NEIGHBORS_H
#define SMCS_NEIGHBORS_H

#include "columns/columns.h"
#include "graph/neighbor_source.h"

/* One parameterised query per look-up, and one per batch of degrees, under the active snapshot. */
extern NeighborSource *neighbors_in_table(const EdgeColumns *columns);

/* The kind of id that a function takes; an error unless it takes one id. */
extern NodeKind neighbor_function_kind(Oid function);

/* Whether it takes char(n), in which trailing spaces do not count. */
extern bool neighbor_function_pads(Oid function);

/* One call per look-up. */
extern NeighborSource *neighbors_by_function(Oid function);

#endif
