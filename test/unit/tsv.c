/*
 * tsv.c
 *		Reads a text file of edges, two integer ids a line, for the oracle and benchmark programs.
 */
#include "tsv.h"

Collector *
tsv_collect(FILE *file)
{
	Collector *collector = collector_create(NODE_INTEGER);
	char line[1024];

	while (fgets(line, sizeof(line), file) != NULL)
	{
		char *middle;
		char *end;
		NodeKey source = {.integer = strtoll(line, &middle, 10)};
		NodeKey target = {.integer = strtoll(middle, &end, 10)};

		if (end != middle && source.integer != target.integer)
			collector_add(collector, &source, &target);
	}
	return collector;
}
