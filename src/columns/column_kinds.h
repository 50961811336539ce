/*
 * column_kinds.h
 *		What the names of columns say about the kinds of node that they hold.
 */
#ifndef SMCS_COLUMN_KINDS_H
#define SMCS_COLUMN_KINDS_H

#include "columns/column_words.h"

/* Whether a name's words say what `id` stands for, as those of source_type do for source_id. */
extern bool column_name_is_type_of(const List *name, const List *id);

/* The same for where it comes from, as with dataset_l for unique_id_l, beside unique_id_r. */
extern bool column_name_is_dataset_of(const List *name, const List *id, const List *other_id);

/* True of customer_id and device_id, but not of user_id and friend_id, or of x and y. */
extern bool column_names_differ_in_kind(const char *first, const char *second);

#endif
