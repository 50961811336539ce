/*
 * joining_tree.h
 *		A Steiner tree that depends on the graph and its ids alone.
 */
#ifndef SMCS_JOINING_TREE_H
#define SMCS_JOINING_TREE_H

#include "community/area.h"

/* The slots of a small tree that holds these, which come first; none if nothing joins them. */
extern IntList joining_tree(Area *area, NodeList query);

#endif
