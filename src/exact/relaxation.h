/*
 * relaxation.h
 *		The linear relaxation of the search for a smallest k-edge-connected group.
 *
 * Each node of the vicinity is a column, whose value is its share in the group.  The query nodes'
 * are fixed at 1.  Rows are added only when a solution breaks them.
 */
#ifndef SMCS_RELAXATION_H
#define SMCS_RELAXATION_H

#include "exact/simplex.h"
#include "exact/vicinity.h"

#include "common/pg_prng.h"

typedef struct Relaxation
{
	Vicinity *vicinity;
	int32 k;
	pg_prng_state *random;
	Simplex *simplex;
	IntList support;   /* the nodes with a share in the last solution, the query nodes first */
	bool cuts_matter;  /* a solution has had all its degrees, but not its connectivity */
	bool full;         /* a row has found no room */
	int64 other_bytes; /* what the caller holds, which counts against that room */

	/* The row being made */
	struct Tally *tallies; /* by node */
	int32 tally_room;
	IntList side;
	IntList counted;
	IntList hub_list;
	Term *terms;
	int32 term_room;
} Relaxation;

extern Relaxation relaxation_create(Vicinity *vicinity, int32 k, pg_prng_state *random);
extern void relaxation_free(Relaxation *relaxation);

/*
 * Sets the support from the simplex's solution, adds rows that this breaks, and says whether it
 * added any.  Until cuts matter, it looks for them only if `thorough` and no degree is too low.  It
 * may add fewer rows once the budget is spent.
 */
extern bool relaxation_tighten(Relaxation *relaxation, bool thorough);

/*
 * The node's free neighbours, among those that have been read, whose other neighbours it has too.
 * The list is good until the next call.
 */
extern NodeList relaxation_dominated(Relaxation *relaxation, int32 node);

#endif
