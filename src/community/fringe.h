/*
 * fringe.h
 *		The outsiders that have an edge into a group.
 */
#ifndef SMCS_FRINGE_H
#define SMCS_FRINGE_H

#include "graph/int_list.h"
#include "graph/view.h"

typedef struct Fringe
{
	IntList nodes; /* in no fixed order */
	IntList links; /* of each, into the group */
} Fringe;

/* The group's nodes are distinct. */
extern Fringe find_fringe(GraphView *view, NodeList group);

#endif
