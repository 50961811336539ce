/*
 * ids.h
 *		Node ids as SQL values.
 */
#ifndef SMCS_IDS_H
#define SMCS_IDS_H

#include "graph/node_key.h"

#include "catalog/pg_type_d.h"

/* The kind of id that a base type holds; false if it can't hold ids. */
extern bool id_kind_of_type(Oid base_type, NodeKind *kind);

/* The type in which ids of a kind are returned. */
extern Oid id_type_of_kind(NodeKind kind);

extern bool id_try_other_key(Datum value, Oid base_type, NodeKey *key);
extern void id_reject_numeric(Datum value) __attribute__((noreturn));

/*
 * The key of a value, not NULL, of such a type; false for a numeric that is no bigint.  The key
 * may point into the value or into memory of the current context.
 */
static inline bool
id_try_key(Datum value, Oid base_type, NodeKey *key)
{
	if (base_type != INT4OID && base_type != INT8OID)
		return id_try_other_key(value, base_type, key);
	*key = (NodeKey){.integer = base_type == INT4OID ? DatumGetInt32(value) : DatumGetInt64(value)};
	return true;
}

/* The same, with an error for such a numeric. */
static inline NodeKey
id_key(Datum value, Oid base_type)
{
	NodeKey key;

	if (!id_try_key(value, base_type, &key))
		id_reject_numeric(value);
	return key;
}

/* A value of id_type_of_kind(kind); a string is copied into the current context. */
extern Datum id_datum(NodeKey key, NodeKind kind);

/* The id as SQL prints it. */
extern char *id_text(NodeKey key, NodeKind kind);

/* Whether these bytes are a no-break space or a byte-order mark, in a UTF-8 database. */
extern bool is_unseen_space(const char *bytes, int length);

/* The id for a message: a text id is quoted, with escapes for what can't be seen, and cut short. */
extern char *id_quoted(NodeKey key, NodeKind kind);

/* A string id without trailing spaces, which char(n) ignores. */
extern NodeKey id_trim(NodeKey key);

#endif
