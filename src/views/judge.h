/*
 * judge.h
 *		Whether an expression has the same value for everyone, and whose code it is.
 *
 * Nothing here takes a lock on a user's relation, or evaluates anything.
 */
#ifndef SMCS_JUDGE_H
#define SMCS_JUDGE_H

#include "views/verdict.h"

/* Judges one node with the bodies and defaults of the functions that it calls, but no operand. */
extern void judge_node(Verdict *verdict, Node *node);

/* Judges a whole expression.  A table in it makes it vary. */
extern void judge_expression(Verdict *verdict, Node *expression);

/* For what the caller finds itself.  `author` is the role that controls it. */
extern void note_variation(Verdict *verdict, Oid author, const char *reason);

/* After the last node. */
extern void judge_finish(Verdict *verdict);

#endif
