/*
 * module.c
 *		Loading the library.  It needs no preloading.
 */
#include "server/epoch.h"
#include "server/settings.h"
#include "track/capture.h"

PG_MODULE_MAGIC;

extern PGDLLEXPORT void _PG_init(void);

void
_PG_init(void)
{
	settings_define();
	epoch_start_counting();
	capture_register_callbacks();
}
