/*
 * settings.c
 *		The smcs.* settings.
 */
#include "server/settings.h"

#include <limits.h>

#include "utils/guc.h"

#define MEGABYTE 1024 /* in kB */
#define DEFAULT_CACHE_SIZE (256 * MEGABYTE)
#define USUAL_IDLE_CACHE_SIZE (24 * MEGABYTE)
#define DEFAULT_MAX_MEMORY (2048 * MEGABYTE)

int setting_freshness = FRESHNESS_EXACT;
bool setting_auto_refresh = true;
int setting_cache_size = DEFAULT_CACHE_SIZE;
static int setting_idle_cache_size = -1;
int setting_max_memory = DEFAULT_MAX_MEMORY;
int setting_debug_backlog;

static const struct config_enum_entry freshness_options[] = {
	{"exact", FRESHNESS_EXACT, false}, {"stored", FRESHNESS_STORED, false}, {NULL, 0, false}};

void
settings_define(void)
{
	DefineCustomEnumVariable("smcs.freshness", "Sets whether queries apply pending changes.",
							 "With \"stored\" they answer as of the last build or refresh.",
							 &setting_freshness, FRESHNESS_EXACT, freshness_options, PGC_USERSET, 0,
							 NULL, NULL, NULL);
	DefineCustomBoolVariable("smcs.auto_refresh",
							 "Refreshes live indexes with a large backlog in the background.", NULL,
							 &setting_auto_refresh, true, PGC_USERSET, 0, NULL, NULL, NULL);
	DefineCustomIntVariable("smcs.cache_size",
							"Sets the memory in which a connection keeps index pages.", NULL,
							&setting_cache_size, DEFAULT_CACHE_SIZE, 64, MAX_KILOBYTES, PGC_USERSET,
							GUC_UNIT_KB, NULL, NULL, NULL);
	DefineCustomIntVariable("smcs.idle_cache_size",
							"Sets the memory in which a connection keeps index pages between "
							"transactions.",
							"-1 means 24MB, or smcs.cache_size if that is above its default.",
							&setting_idle_cache_size, -1, -1, MAX_KILOBYTES, PGC_USERSET,
							GUC_UNIT_KB, NULL, NULL, NULL);
	DefineCustomIntVariable("smcs.max_memory", "Sets the most memory for one build or query.", NULL,
							&setting_max_memory, DEFAULT_MAX_MEMORY, MEGABYTE, MAX_KILOBYTES,
							PGC_USERSET, GUC_UNIT_KB, NULL, NULL, NULL);
	DefineCustomIntVariable(
		"smcs.debug_backlog",
		"For tests: treats more than so many pending changes as a large backlog.", NULL,
		&setting_debug_backlog, 0, 0, INT_MAX / 2, PGC_SUSET, GUC_NO_SHOW_ALL | GUC_NOT_IN_SAMPLE,
		NULL, NULL, NULL);
	MarkGUCPrefixReserved("smcs");
}

/* After an error, the end of the transaction or subtransaction puts the setting back. */
void
run_with_max_memory(int limit, void (*step)(void *), void *argument)
{
	int level = NewGUCNestLevel();

	(void) set_config_option("smcs.max_memory", psprintf("%d", Min(limit, MAX_KILOBYTES)),
							 PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
	step(argument);
	AtEOXact_GUC(true, level);
}

int64
cache_limit(void)
{
	return (int64) Min(setting_cache_size, setting_max_memory / 4) * 1024;
}

int64
idle_cache_limit(void)
{
	if (setting_idle_cache_size >= 0)
		return Min((int64) setting_idle_cache_size * 1024, cache_limit());
	return setting_cache_size > DEFAULT_CACHE_SIZE
			   ? cache_limit()
			   : Min((int64) USUAL_IDLE_CACHE_SIZE * 1024, cache_limit());
}
