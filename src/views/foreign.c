/*
 * foreign.c
 *		Who gets the same rows from a foreign table.
 *
 * A wrapper may do anything with the caller's identity, so another role than the builder is trusted
 * to get the same rows only from the wrappers whose rules are written down here.
 */
#include "views/foreign.h"

#include "views/fingerprint.h"

#include "access/htup_details.h"
#include "catalog/pg_user_mapping.h"
#include "commands/defrem.h"
#include "foreign/foreign.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

static bool
has_mapping(Oid role, Oid server)
{
	return SearchSysCacheExists2(USERMAPPINGUSERSERVER, ObjectIdGetDatum(role),
								 ObjectIdGetDatum(server));
}

uint64
mix_foreign_table(uint64 fingerprint, Oid table, Oid role)
{
	ForeignTable *foreign = GetForeignTable(table);
	ForeignServer *server = GetForeignServer(foreign->serverid);

	fingerprint = mix(mix(fingerprint, role), superuser_arg(role));
	fingerprint = mix_node(mix_node(fingerprint, foreign->options), server->options);
	fingerprint = mix(fingerprint, GetForeignDataWrapper(server->fdwid)->fdwhandler);
	for (AttrNumber column = 1;
		 SearchSysCacheExists2(ATTNUM, ObjectIdGetDatum(table), Int16GetDatum(column)); column++)
		fingerprint = mix_node(fingerprint, GetForeignColumnOptions(table, column));
	if (has_mapping(role, server->serverid) || has_mapping(InvalidOid, server->serverid))
	{
		UserMapping *mapping = GetUserMapping(role, server->serverid);

		fingerprint = mix_node(mix(fingerprint, mapping->umid), mapping->options);
	}
	return fingerprint;
}

uint64
format_1_mapping_stamp(Oid server, Oid role)
{
	HeapTuple mapping = SearchSysCache2(
		USERMAPPINGUSERSERVER, ObjectIdGetDatum(has_mapping(role, server) ? role : InvalidOid),
		ObjectIdGetDatum(server));
	uint64 stamp = role;

	if (HeapTupleIsValid(mapping))
	{
		stamp = mix(mix(stamp, HeapTupleHeaderGetRawXmin(mapping->t_data)),
					((Form_pg_user_mapping) GETSTRUCT(mapping))->oid);
		ReleaseSysCache(mapping);
	}
	return stamp;
}

static DefElem *
find_option(List *options, const char *name)
{
	ListCell *cell;

	foreach (cell, options)
		if (strcmp(lfirst_node(DefElem, cell)->defname, name) == 0)
			return lfirst(cell);
	return NULL;
}

/* It may pass on a connection's own credentials, and wants a password of all but superusers. */
static bool
postgres_fdw_takes_caller(const ForeignServer *server, Oid builder)
{
	List *options;
	DefElem *required;

	if (!has_mapping(InvalidOid, server->serverid))
		return false;
	options = list_concat_copy(GetUserMapping(builder, server->serverid)->options, server->options);
	if (find_option(options, "gssdelegation") || find_option(options, "use_scram_passthrough"))
		return false;
	required = find_option(options, "password_required");
	return superuser() || !superuser_arg(builder) || (required != NULL && !defGetBoolean(required));
}

bool
foreign_table_is_same_for_caller(Oid table, Oid builder)
{
	ForeignServer *server;
	const char *handler;

	if (GetUserId() == builder)
		return true;
	server = GetForeignServer(GetForeignTable(table)->serverid);
	handler = get_func_name(GetForeignDataWrapper(server->fdwid)->fdwhandler);
	if (handler == NULL || has_mapping(builder, server->serverid) ||
		has_mapping(GetUserId(), server->serverid))
		return false;
	return strcmp(handler, "file_fdw_handler") == 0 ||
		   (strcmp(handler, "postgres_fdw_handler") == 0 &&
			postgres_fdw_takes_caller(server, builder));
}
