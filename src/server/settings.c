/*
 * settings.c
 *		The smcs.* settings.
 */
#include "server/settings.h"

#include <limits.h>

#include "utils/guc.h"

#define MEGABYTE 1024 /* in kB */
#define DEFAULT_CACHE_SIZE (256 * MEGABYTE)
#define DEFAULT_MAX_MEMORY (2048 * MEGABYTE)

int setting_freshness = FRESHNESS_EXACT;
int setting_cache_size = DEFAULT_CACHE_SIZE;
int setting_max_memory = DEFAULT_MAX_MEMORY;

static const struct config_enum_entry freshness_options[] = {
	{"exact", FRESHNESS_EXACT, false}, {"stored", FRESHNESS_STORED, false}, {NULL, 0, false}};

void
settings_define(void)
{
	DefineCustomEnumVariable("smcs.freshness", "Sets whether queries apply pending changes.",
							 "With \"stored\" they answer as of the last build or refresh.",
							 &setting_freshness, FRESHNESS_EXACT, freshness_options, PGC_USERSET, 0,
							 NULL, NULL, NULL);
	DefineCustomIntVariable("smcs.cache_size",
							"Sets the memory in which a connection keeps index pages.", NULL,
							&setting_cache_size, DEFAULT_CACHE_SIZE, 64, MAX_KILOBYTES, PGC_USERSET,
							GUC_UNIT_KB, NULL, NULL, NULL);
	DefineCustomIntVariable("smcs.max_memory", "Sets the most memory for one build or query.", NULL,
							&setting_max_memory, DEFAULT_MAX_MEMORY, MEGABYTE, MAX_KILOBYTES,
							PGC_USERSET, GUC_UNIT_KB, NULL, NULL, NULL);
	MarkGUCPrefixReserved("smcs");
}

int64
cache_limit(void)
{
	return (int64) Min(setting_cache_size, setting_max_memory / 4) * 1024;
}
