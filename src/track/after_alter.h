/*
 * after_alter.h
 *		What smcs puts right at the end of an ALTER command.
 */
#ifndef SMCS_AFTER_ALTER_H
#define SMCS_AFTER_ALTER_H

#include "graph/runtime.h"

#include "nodes/parsenodes.h"

/* Keeps the column names in a definition's trigger current. */
extern void follow_rename(const RenameStmt *command);

/*
 * Undoes what a restore with --disable-triggers does to the table of definitions, and takes the
 * triggers off a table that is no heap any more.
 */
extern void follow_alteration(const AlterTableStmt *command);

#endif
