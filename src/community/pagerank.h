/*
 * pagerank.h
 *		Personalized PageRank, approximated by pushes.
 */
#ifndef SMCS_PAGERANK_H
#define SMCS_PAGERANK_H

#include "community/area.h"

/*
 * Sets the mass of the nodes around the sources, which are slots.  A node passes on what it has
 * received only while that is more than 1 / resolution of the whole for each of its edges, so no
 * list longer than `resolution` is read.
 */
extern void spread_pagerank(Area *area, NodeList sources, int32 resolution);

#endif
