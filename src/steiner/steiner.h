/*
 * steiner.h
 *		A small tree that joins given nodes.
 */
#ifndef SMCS_STEINER_H
#define SMCS_STEINER_H

#include "graph/view.h"

typedef struct Tree
{
	int32 size; /* 0 if no tree joins the nodes */
	int32 *nodes;
	int32 *parents; /* node numbers; NO_NODE for nodes[0], which is the first terminal */
} Tree;

/*
 * A tree that holds the terminals, which are distinct, and has no other leaves.  It has at most
 * twice the edges of the smallest such tree.  Its nodes begin with the terminals, in their order.
 */
extern Tree steiner_tree(GraphView *view, NodeList terminals);
typedef struct TreeSearch
{
	int32 longest; /* a path of more edges is of no use, unless it is quickly found */
	bool gave_up;  /* as two terminals are further apart than that */
	int64 entries; /* of lists, that were read */
} TreeSearch;

/* The same, but it may give up with no tree.  Start from {longest}. */
extern Tree steiner_tree_within(GraphView *view, NodeList terminals, TreeSearch *search);

extern void tree_free(Tree *tree);

#endif
