/*
 * contraction.h
 *		Contracts the small k-edge-connected parts of a piece that short paths reveal.
 */
#ifndef SMCS_CONTRACTION_H
#define SMCS_CONTRACTION_H

#include "connectivity/grower.h"

/* Each part is one node or is k-edge-connected, so the graph's components are the piece's. */
typedef struct Contraction
{
	Graph graph;       /* a node for each part, with parallel edges */
	int32 *nodes;      /* of the piece, one part's after another's */
	int32 *part_start; /* by part, and one more */
} Contraction;

/*
 * Contracts the open nodes of the piece at hand and sets them aside.  If that would save too few
 * edges, leaves them open and returns false, as a rule after reading a small share of them.
 */
extern bool contract_piece(Grower *grower, Contraction *contraction);
extern void contraction_free(Contraction *contraction);

#endif
