/*
 * removal.h
 *		Dropping stored indexes.
 */
#ifndef SMCS_REMOVAL_H
#define SMCS_REMOVAL_H

#include "graph/runtime.h"

/* False if the table had no index. */
extern bool maintain_drop(Oid table);

/* Removes, whoever owns them, the indexes whose table or column has been dropped. */
extern void maintain_sweep(void);

/* Clears up what the drop of a live view had to leave, since its tables were in use. */
extern void maintain_sweep_leftovers(void);

#endif
