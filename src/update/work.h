/*
 * work.h
 *		What each step costs in the budget, whose unit is about the time to look up one neighbour.
 */
#ifndef SMCS_WORK_H
#define SMCS_WORK_H

/* A change of an edge's rows, and shifting the lists if the edge comes or goes */
#define CHANGE_WORK 120
#define SHIFT_WORK 120
#define ARCS_SHIFTED_PER_WORK 64

/* Reading.  A list far from the last one misses the processor's cache many times. */
#define FETCH_WORK 800
#define LIST_WORK 4
#define FAR_LIST_WORK 64
#define RANGE_WORK 16
#define ARCS_SKIPPED_PER_WORK 16
#define NODES_SKIPPED_PER_WORK 16

/* The hierarchy: an edge's component, a step up, and moving one part */
#define LOOKUP_WORK 32
#define ANCESTOR_WORK 4
#define MOVE_WORK 24

/* Searching a region */
#define OPEN_WORK 64
#define UNIT_WORK 2
#define EVENT_WORK 3
#define LABEL_WORK_PER_EDGE 16
#define LABEL_WORK_PER_UNIT 2

/* A rebuild, to compare with */
#define REBUILD_WORK_PER_ROW 8
#define REBUILD_WORK_PER_EDGE 14
#define REBUILD_WORK_PER_NODE 24

#endif
