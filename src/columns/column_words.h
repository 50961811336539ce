/*
 * column_words.h
 *		A column's name as a list of words, whatever its case style.
 */
#ifndef SMCS_COLUMN_WORDS_H
#define SMCS_COLUMN_WORDS_H

#include "graph/runtime.h"

#include "nodes/pg_list.h"

/* A vocabulary is a string of words with one space between them. */
extern bool word_in(const char *word, const char *vocabulary);

/* Whether any of the words is in the vocabulary, and a list of those that aren't. */
extern bool words_meet(const List *words, const char *vocabulary);
extern List *words_without(const List *words, const char *vocabulary);

/* Those of `words` that `others` lacks. */
extern List *words_not_among(const List *words, const List *others);

extern bool words_equal(const List *a, const List *b);

extern const char *skip_byte_order_mark(const char *name);

/* In lower case: "user1Id", "USER_1_ID" and "User 1 (id)" all give user, 1, id. */
extern List *words_of_name(const char *name);

/* Also splits words that are run together, as in "fromuserid", where `is_known` has each part. */
extern List *words_split_further(const List *words, bool (*is_known)(const char *word));

#endif
