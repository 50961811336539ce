/*
 * tsv.h
 *		Reads a text file of edges, two integer ids a line, for the oracle and benchmark programs.
 */
#ifndef SMCS_TSV_H
#define SMCS_TSV_H

#include "graph/collector.h"

/* Skips further columns, self-loops and lines that don't begin with two integers. */
extern Collector *tsv_collect(FILE *file);

#endif
