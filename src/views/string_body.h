/*
 * string_body.h
 *		What can be known about a function whose body is a string.
 */
#ifndef SMCS_STRING_BODY_H
#define SMCS_STRING_BODY_H

#include "views/verdict.h"

#include "access/htup.h"

/* Takes its row of pg_proc.  Returns the users' functions that it may call, yet to be judged. */
extern List *judge_string_body(Verdict *verdict, HeapTuple function);

/* Notes that the values depend on quote_all_identifiers. */
extern void note_quoting(Verdict *verdict);

#endif
