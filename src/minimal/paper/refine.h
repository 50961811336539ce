/*
 * refine.h
 *		Shrinks a candidate to a minimal answer, as Hu et al. do.
 */
#ifndef SMCS_REFINE_H
#define SMCS_REFINE_H

#include "minimal/options.h"
#include "exact/vicinity.h"

/* The candidate is k-edge-connected.  Follows the options' algorithm, ratio and seed. */
extern void paper_refine(Vicinity *vicinity, int32 k, const MinimalOptions *options,
						 IntList *candidate);

#endif
