/*
 * types.h
 *		What the catalogs say about the types in a view.
 */
#ifndef SMCS_TYPES_H
#define SMCS_TYPES_H

#include "views/verdict.h"

/* Notes what can be altered in the type of the node's value, and so change what the value means. */
extern void judge_type(Verdict *verdict, Node *node);

/* Whether it is a date, a time or an interval, or is made of one. */
extern bool type_holds_time(Oid type);

extern Oid type_owner(Oid type);

/* The type that a domain is directly over, and whether the domain adds a constraint to it. */
extern Oid domain_parent(Oid domain);
extern bool domain_has_own_constraints(Oid domain);

#endif
