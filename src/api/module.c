/*
 * module.c
 *		Loading the library.  It needs no preloading.
 */
#include "server/epoch.h"
#include "server/settings.h"
#include "store/cache.h"
#include "track/capture.h"
#include "track/refresh_queue.h"

PG_MODULE_MAGIC;

extern PGDLLEXPORT void _PG_init(void);

void
_PG_init(void)
{
	settings_define();
	epoch_start_counting();
	cache_register_callbacks();
	capture_register_callbacks();
	refresh_register_callbacks();
}
