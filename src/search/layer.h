/*
 * layer.h
 *		The part of the graph in which a query's answers of some connectivity lie.
 */
#ifndef SMCS_LAYER_H
#define SMCS_LAYER_H

#include "connectivity/gindex.h"

/*
 * A view of the k-edge-connected component around `component`, whose connectivity is at least k,
 * without the avoided nodes.  With none of those in it, it is k-edge-connected.
 */
typedef struct Layer
{
	GraphView *view;
	GraphView *whole; /* the same with the avoided nodes; equal to `view` if it has none */
} Layer;

extern Layer layer_open(GraphIndex *index, int32 component, int32 k, NodeList avoid);
extern void layer_close(Layer *layer);

#endif
