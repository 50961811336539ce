/*
 * ids.h
 *		Node ids as SQL values.
 */
#ifndef SMCS_IDS_H
#define SMCS_IDS_H

#include "graph/node_key.h"

/* The kind of id that a base type holds; false if it can't hold ids. */
extern bool id_kind_of_type(Oid base_type, NodeKind *kind);

/* The type in which ids of a kind are returned. */
extern Oid id_type_of_kind(NodeKind kind);

/*
 * The key of a value, not NULL, of such a type.  It may point into the value or into memory of the
 * current context.  The first function returns false for a numeric that is no bigint; the second
 * raises an error.
 */
extern bool id_try_key(Datum value, Oid base_type, NodeKey *key);
extern NodeKey id_key(Datum value, Oid base_type);

/* A value of id_type_of_kind(kind); a string is copied into the current context. */
extern Datum id_datum(NodeKey key, NodeKind kind);

/* The id as SQL prints it. */
extern char *id_text(NodeKey key, NodeKind kind);

/* A string id without trailing spaces, which char(n) ignores. */
extern NodeKey id_trim(NodeKey key);

#endif
