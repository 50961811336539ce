/*
 * id_faults.h
 *		Ids that suggest that a table was loaded or read wrongly.
 */
#ifndef SMCS_ID_FAULTS_H
#define SMCS_ID_FAULTS_H

#include "columns/columns.h"
#include "index/graph_index.h"

/* Reports them for a newly built index, with examples, so the role must be able to read the ids. */
extern void report_id_faults(const EdgeColumns *columns, GraphIndex *index,
							 bool columns_were_found);

#endif
