/*
 * row_changes.h
 *		From the values of written rows to changes of edges.
 */
#ifndef SMCS_ROW_CHANGES_H
#define SMCS_ROW_CHANGES_H

#include "track/feed.h"

#include "lib/stringinfo.h"

typedef enum RowEvent
{
	ROW_INSERTED,
	ROW_DELETED,
	ROW_UPDATED /* deleted, and the next row took its place */
} RowEvent;

/* Each row has a recipe's value_count values. */
typedef struct WrittenRows
{
	int32 count;
	uint8 *events;
	Datum *values;
	bool *nulls;
} WrittenRows;

typedef struct RowChanges
{
	StringInfoData batch; /* for the log; or, if broken, the cause in words or nothing */
	int32 count;
	bool is_broken;
} RowChanges;

/* Fails only on a cancel, whatever the recipe's expressions do. */
extern RowChanges row_changes(const Recipe *recipe, const WrittenRows *rows);

#endif
