/*
 * edge_table.h
 *		The relation that holds the edges: its lock, its names and its owner.
 */
#ifndef SMCS_EDGE_TABLE_H
#define SMCS_EDGE_TABLE_H

#include "graph/runtime.h"

/* Locks a relation as a query does, and fails unless it is one that can hold edges. */
extern void edge_table_lock(Oid table);

/* Its name, for messages; quoted and with its schema, for SQL; and as a literal, for hints. */
extern char *edge_table_name(Oid table);
extern char *edge_table_sql(Oid table);
extern char *edge_table_literal(Oid table);

extern Oid edge_table_owner(Oid table);

/* Whether the current role has the rights of its owner. */
extern bool edge_table_is_owned(Oid table);

/* Whether it has those or, from PostgreSQL 17 on, the MAINTAIN privilege. */
extern bool edge_table_may_be_refreshed(Oid table);

extern bool edge_table_is_foreign_temp(Oid table);

/* Whether the snapshot alone decides the rows that the current role gets, and no setting does. */
extern bool edge_table_is_plain(Oid table);

/* Whether row-level security filters the table for the current role. */
extern bool edge_table_is_filtered(Oid table);

#endif
