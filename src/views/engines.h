/*
 * engines.h
 *		Tables whose rows another extension keeps or moves.
 */
#ifndef SMCS_ENGINES_H
#define SMCS_ENGINES_H

#include "graph/runtime.h"

#include "nodes/pg_list.h"
#include "utils/snapshot.h"

/*
 * Such as "\"edges\" is managed by Citus"; NULL if the table's rows are in its own heap and every
 * write passes its triggers, or if it is no table.
 */
extern const char *engine_obstacle(Oid table);

/* Whether a trigger on the table would make another extension refuse DDL, now or later. */
extern bool engine_refuses_triggers(Oid table);

/*
 * TimescaleDB plans a chunk's scan by the chunk's latest status, which a compression changes as it
 * moves rows.  So a plan that is newer than its snapshot may miss rows.  This returns one of the
 * planned relations to which that may have happened, or InvalidOid.
 */
extern bool timescaledb_is_installed(void);
extern Oid chunk_changed_since(List *relations, Snapshot snapshot);

#endif
