/*
 * shape.c
 *		What the catalogs say about an edge table now, as far as an index depends on it.
 *
 * Triggers see rows change, but not a partition come or go, a type change, or their own removal.
 * A fingerprint of these facts is stored with the index and compared at every statement.  It is
 * computed anew only after the catalogs have changed.
 */
#include "track/shape.h"

#include "server/epoch.h"
#include "track/triggers.h"
#include "source/view_rules.h"

#include "access/htup_details.h"
#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_user_mapping.h"
#include "common/hashfn.h"
#include "foreign/fdwapi.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

static CatalogCache shape_cache;
static List *shapes;

static uint64
mix(uint64 fingerprint, uint64 fact)
{
	return hash_bytes_extended((const unsigned char *) &fact, sizeof(fact), fingerprint);
}

static uint64
mix_columns(uint64 fingerprint, ColumnPair pair)
{
	fingerprint = mix(fingerprint, pair.table);
	for (int end = 0; end < 2; end++)
	{
		Oid type;
		int32 modifier;
		Oid collation;

		get_atttypetypmodcoll(pair.table, pair.ends[end], &type, &modifier, &collation);
		fingerprint = mix(mix(mix(fingerprint, pair.ends[end]), type), collation);
	}
	return fingerprint;
}

/* Changes with the user mapping through which a role reaches a server. */
static uint64
mapping_stamp(Oid role, Oid server)
{
	HeapTuple mapping =
		SearchSysCache2(USERMAPPINGUSERSERVER, ObjectIdGetDatum(role), ObjectIdGetDatum(server));
	uint64 stamp = role;

	if (!HeapTupleIsValid(mapping))
		mapping = SearchSysCache2(USERMAPPINGUSERSERVER, ObjectIdGetDatum(InvalidOid),
								  ObjectIdGetDatum(server));
	if (HeapTupleIsValid(mapping))
	{
		stamp = mix(mix(stamp, HeapTupleHeaderGetRawXmin(mapping->t_data)),
					((Form_pg_user_mapping) GETSTRUCT(mapping))->oid);
		ReleaseSysCache(mapping);
	}
	return stamp;
}

static Members
list_members(ColumnPair pair)
{
	List *relations = find_all_inheritors(pair.table, AccessShareLock, NULL);
	Members members = {0, palloc(list_length(relations) * sizeof(ColumnPair))};
	char *source = get_attname(pair.table, pair.ends[0], false);
	char *target = get_attname(pair.table, pair.ends[1], false);
	ListCell *cell;

	foreach (cell, relations)
		members.pairs[members.count++] = columns_named(lfirst_oid(cell), source, target);
	return members;
}

static Shape
compute_shape(ColumnPair pair)
{
	Shape shape = {.members = list_members(pair), .trackable = true};
	char persistence = get_rel_persistence(pair.table);
	uint64 tracked = 0;
	bool triggers_work = true;
	ListCell *cell;

	shape.snapshot_fingerprint = mix(mix_columns(0, pair), get_rel_type_id(pair.table));
	for (int i = 0; i < shape.members.count; i++)
	{
		Oid member = shape.members.pairs[i].table;
		char kind = get_rel_relkind(member);
		char own_persistence = get_rel_persistence(member);
		uint64 stamp = triggers_stamp(member);

		CHECK_FOR_INTERRUPTS();
		if (kind == RELKIND_FOREIGN_TABLE)
			shape.servers =
				list_append_unique_oid(shape.servers, GetForeignServerIdByRelId(member));
		if (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE)
			shape.trackable = false;

		/* A temporary child's rows are its own connection's alone. */
		shape.varies |= own_persistence == RELPERSISTENCE_TEMP && persistence != own_persistence;
		shape.has_unlogged |= own_persistence == RELPERSISTENCE_UNLOGGED;
		triggers_work &= stamp != 0;
		tracked = mix(mix(mix_columns(tracked, shape.members.pairs[i]), own_persistence), stamp);
	}
	if (triggers_work && shape.trackable)
		shape.tracked_fingerprint = tracked | 1;

	shape.is_view = get_rel_relkind(pair.table) == RELKIND_VIEW;
	if (shape.is_view)
	{
		ViewFacts view = view_inspect(pair.table);

		shape.varies = view.varies;
		shape.servers = view.servers;
		shape.snapshot_fingerprint = mix(shape.snapshot_fingerprint, view.fingerprint);
	}
	shape.snapshot_fingerprint = mix(shape.snapshot_fingerprint, shape.varies) | 1;
	foreach (cell, shape.servers)
		shape.snapshot_fingerprint =
			mix(shape.snapshot_fingerprint,
				mapping_stamp(edge_table_owner(pair.table), lfirst_oid(cell))) |
			1;
	return shape;
}

static Shape
copy_shape(Shape shape)
{
	size_t bytes = shape.members.count * sizeof(ColumnPair);

	shape.members.pairs = memcpy(palloc(bytes), shape.members.pairs, bytes);
	shape.servers = list_copy(shape.servers);
	return shape;
}

Shape
shape_of(ColumnPair pair)
{
	MemoryContext caller;
	Shape shape;
	Shape *kept;
	ListCell *cell;

	if (catalog_cache_renew(&shape_cache))
		shapes = NIL;
	foreach (cell, shapes)
	{
		kept = lfirst(cell);
		if (memcmp(kept->members.pairs, &pair, sizeof(pair)) == 0)
			return copy_shape(*kept);
	}

	/* If the catalogs change meanwhile, the next call throws this one away. */
	shape = compute_shape(pair);
	caller = MemoryContextSwitchTo(shape_cache.context);
	kept = palloc(sizeof(Shape));
	*kept = copy_shape(shape);
	shapes = lappend(shapes, kept);
	MemoryContextSwitchTo(caller);
	return shape;
}

static bool
has_own_mapping(Oid role, Oid server)
{
	return SearchSysCacheExists2(USERMAPPINGUSERSERVER, ObjectIdGetDatum(role),
								 ObjectIdGetDatum(server));
}

bool
shape_is_same_for_caller(const Shape *shape)
{
	Oid table = shape->members.pairs[0].table;
	ListCell *cell;

	if (shape->varies || edge_table_is_filtered(table) ||
		(shape->is_view && !view_inspect(table).readable))
		return false;
	foreach (cell, shape->servers)
	{
		Oid owner = edge_table_owner(table);

		if (GetUserId() != owner && (has_own_mapping(owner, lfirst_oid(cell)) ||
									 has_own_mapping(GetUserId(), lfirst_oid(cell))))
			return false;
	}
	return true;
}
