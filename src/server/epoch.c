/*
 * epoch.c
 *		Counters that tell when something remembered may have gone out of date.
 */
#include "server/epoch.h"

#include "access/xact.h"
#include "utils/inval.h"
#include "utils/memutils.h"
#include "utils/syscache.h"

uint64 catalog_epoch = 1;
uint64 transaction_epoch = 1;

static void
on_relation_change(Datum argument, Oid relation)
{
	catalog_epoch++;
}

static void
on_catalog_change(Datum argument, int cache, uint32 hash)
{
	catalog_epoch++;
}

static void
on_transaction_event(XactEvent event, void *argument)
{
	transaction_epoch++;
}

static void
on_subtransaction_event(SubXactEvent event, SubTransactionId own, SubTransactionId parent,
						void *argument)
{
	if (event == SUBXACT_EVENT_ABORT_SUB)
		transaction_epoch++;
}

void
epoch_start_counting(void)
{
	const int caches[] = {PROCOID,
						  TYPEOID,
						  CONSTROID,
						  CASTSOURCETARGET,
						  NAMESPACEOID,
						  TSCONFIGMAP,
						  TSDICTOID,
						  AUTHOID,
						  AUTHMEMROLEMEM,
						  DATABASEOID,
						  USERMAPPINGOID,
						  FOREIGNSERVEROID,
						  FOREIGNDATAWRAPPEROID};

	CacheRegisterRelcacheCallback(on_relation_change, 0);
	for (size_t i = 0; i < lengthof(caches); i++)
		CacheRegisterSyscacheCallback(caches[i], on_catalog_change, 0);
	RegisterXactCallback(on_transaction_event, NULL);
	RegisterSubXactCallback(on_subtransaction_event, NULL);
}

bool
catalog_cache_renew(CatalogCache *cache)
{
	if (cache->epoch == catalog_epoch)
		return false;
	if (cache->context == NULL)
		cache->context =
			AllocSetContextCreate(TopMemoryContext, "smcs catalog facts", ALLOCSET_SMALL_SIZES);
	MemoryContextReset(cache->context);
	cache->epoch = catalog_epoch;
	return true;
}
