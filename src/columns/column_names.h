/*
 * column_names.h
 *		What the names of columns say about whether they hold an edge.
 */
#ifndef SMCS_COLUMN_NAMES_H
#define SMCS_COLUMN_NAMES_H

#include "columns/column_words.h"

/* What a name says by itself. */
typedef enum Topic
{
	TOPIC_OPEN,
	TOPIC_STAFF,      /* someone who may only have handled the row: owner_id, assigned_by */
	TOPIC_ATTRIBUTE,  /* something that is seldom a node: old_status_id, from_currency_id */
	TOPIC_TIME,       /* from_year, valid_to */
	TOPIC_BOOKKEEPING /* created_by, write_uid */
} Topic;

typedef struct ColumnName
{
	char *lower; /* the name in lower case */
	List *words;
	Topic topic;
	List *readings; /* private */
} ColumnName;

/* How well two names go together, from worst to best. */
typedef enum Likeness
{
	LIKENESS_NONE,
	LIKENESS_DETAIL, /* ends, unless better ones stand beside them: origin_city, sender_name */
	LIKENESS_USUAL,  /* ends in some field: payer and payee, src_ip and dst_ip */
	LIKENESS_PLAIN /* ends in any field, and spelled plainly: src and dst, user1_id and user2_id */
} Likeness;

typedef struct NameMatch
{
	Likeness likeness;
	int family;       /* equal for two matches by the same markers, and 0 if there are none */
	List *stem;       /* the words that the names share */
	bool is_movement; /* the markers are other words for "from" and "to" */
} NameMatch;

extern List *column_name_words(const char *name);
extern ColumnName column_name_read(const char *name);

/* Whether these could be the source and the target, in this order. */
extern NameMatch column_names_match(const ColumnName *source, const ColumnName *target);

/* Whether `name` is the third in the series that a match begins, as in item1, item2, item3. */
extern bool column_name_is_third(const ColumnName *name, const NameMatch *match);

/* Whether column_vocabulary.h has a word as a marker, and whether a name may be split at it. */
extern bool word_is_marker(const char *word);
extern bool word_is_known(const char *word);

/* The "invit" of inviter or invitee, if the word has one of these endings; else NULL. */
extern char *verb_of(const char *word, const char *endings);

#endif
