/*
 * foreign.h
 *		Who gets the same rows from a foreign table.
 */
#ifndef SMCS_FOREIGN_H
#define SMCS_FOREIGN_H

#include "graph/runtime.h"

/* Changes with all that decides which rows a role gets: table, server and user mapping. */
extern uint64 mix_foreign_table(uint64 fingerprint, Oid table, Oid role);

/* What format 1 kept in its place. */
extern uint64 format_1_mapping_stamp(Oid server, Oid role);

/* True only if the server is known to take the current role as it takes `builder`. */
extern bool foreign_table_is_same_for_caller(Oid table, Oid builder);

#endif
