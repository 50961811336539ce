/*
 * agenda.h
 *		The order in which nodes are tried for removal: those of least use to needed nodes first.
 */
#ifndef SMCS_AGENDA_H
#define SMCS_AGENDA_H

#include "search/cascade.h"
#include "search/ranking.h"
#include "search/search.h"

typedef struct Agenda
{
	Search *search;
	Cascade *cascade;
	int32 favored; /* nodes below this come last */
	RankedItem *items;
	int32 count;
	int32 fixed;  /* the order of the items from here on may still change */
	float *worth; /* by node */
	float *offer; /* by node: what it passes to each neighbour */
} Agenda;

/* Lists the nodes that are present and not known to be needed. */
extern Agenda agenda_create(Search *search, Cascade *cascade, int32 favored);
extern void agenda_free(Agenda *agenda);

extern void agenda_extend(Agenda *agenda);

/* Positions are first asked for in ascending order.  The node may have been settled meanwhile. */
static inline int32
agenda_node(Agenda *agenda, int32 position)
{
	if (position == agenda->fixed)
		agenda_extend(agenda);
	return agenda->items[position].item;
}

#endif
