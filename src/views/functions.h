/*
 * functions.h
 *		What the catalogs say about the functions in a view.
 */
#ifndef SMCS_FUNCTIONS_H
#define SMCS_FUNCTIONS_H

#include "graph/runtime.h"

#include "nodes/pg_list.h"

/* The function and, if it is an aggregate, those that do its work and decide its volatility. */
extern List *functions_behind(Oid function);

/*
 * Changes with the function's definition, and with those of the functions that a standard SQL body
 * calls.  What a body in a string calls is not known.
 */
extern uint64 mix_function(uint64 fingerprint, Oid function);

/*
 * `text || x` is declared stable for the sake of some types of x.  For such a node this returns
 * `text || x::text`, whose volatility is that of the cast at hand; for any other, NULL.
 */
extern Node *concatenation_with_cast(Node *node);

/* Such as "it calls the function now(), which is not immutable". */
extern char *describe_mutable_call(Oid function);

#endif
