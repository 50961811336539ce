/*
 * collector.h
 *		Turns rows of two node ids into a simple graph that doesn't depend on their order.
 */
#ifndef SMCS_COLLECTOR_H
#define SMCS_COLLECTOR_H

#include "graph/keyed_graph.h"

typedef struct Collector Collector;

extern Collector *collector_create(NodeKind kind);

/* Adds a row whose two ends differ.  Strings are copied. */
extern void collector_add(Collector *collector, const NodeKey *source, const NodeKey *target);

/* Frees the collector.  The same rows in any order and direction give the same result. */
extern KeyedGraph collector_finish(Collector *collector);

#endif
