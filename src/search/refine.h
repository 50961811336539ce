/*
 * refine.h
 *		Shrinks a candidate to a minimal answer, as Hu et al. do.
 */
#ifndef SMCS_REFINE_H
#define SMCS_REFINE_H

#include "search/minimal.h"
#include "search/vicinity.h"

/* The candidate is k-edge-connected.  Follows the options' algorithm, ratio and seed. */
extern void refine(Vicinity *vicinity, int32 k, const MinimalOptions *options, NodeSet *candidate);

#endif
