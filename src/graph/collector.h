/*
 * collector.h
 *		Turns rows of two node ids into a simple graph that doesn't depend on their order.
 */
#ifndef SMCS_COLLECTOR_H
#define SMCS_COLLECTOR_H

#include "graph/keyed_graph.h"

typedef struct Collector Collector;

extern Collector *collector_create(NodeKind kind);

/* An estimate of the number of rows, for the advice that a lack of memory comes with. */
extern void collector_expect(Collector *collector, int64 rows);

/* Adds a row whose two ends differ.  Strings are copied. */
extern void collector_add(Collector *collector, const NodeKey *source, const NodeKey *target);

/*
 * Frees the collector.  Nodes come in the order of their ids, so the same rows in any order and
 * direction give the same result.  Its spools are those of a Spill that is still to be ended.
 */
extern KeyedGraph collector_finish(Collector *collector);

#endif
