/*
 * shape.c
 *		What the catalogs say about an edge table now, as far as an index depends on it.
 *
 * Triggers see rows change, but not a partition come or go, a type change, or their own removal.
 * A fingerprint of these facts is stored with the index and compared at every statement.  It is
 * computed anew only after the catalogs have changed, and never depends on a snapshot.
 */
#include "track/shape.h"

#include "server/epoch.h"
#include "track/triggers.h"
#include "views/branches.h"
#include "views/engines.h"
#include "views/family.h"
#include "views/fingerprint.h"
#include "views/foreign.h"

#include "catalog/pg_attrdef.h"
#include "catalog/pg_class.h"
#include "foreign/fdwapi.h"
#include "utils/lsyscache.h"

/* A shape whose members are being listed. */
typedef struct Survey
{
	Shape shape;
	int room;
	uint64 fingerprint;
	bool triggers_work;
} Survey;

static CatalogCache shape_cache;
static List *shapes;

static uint64
mix_column(uint64 fingerprint, Oid table, AttrNumber column)
{
	Oid type;
	int32 modifier;
	Oid collation;

	get_atttypetypmodcoll(table, column, &type, &modifier, &collation);
	fingerprint = mix(mix(mix(fingerprint, column), type), collation);
#if PG_VERSION_NUM >= 170000
	/* SET EXPRESSION changes every value, and makes a new row of pg_attrdef. */
	if (get_attgenerated(table, column) != '\0')
		fingerprint = mix(fingerprint, GetAttrDefaultOid(table, column));
#endif
	return fingerprint;
}

static uint64
mix_pair(uint64 fingerprint, ColumnPair pair)
{
	fingerprint = mix(fingerprint, pair.table);
	return mix_column(mix_column(fingerprint, pair.table, pair.ends[0]), pair.table, pair.ends[1]);
}

static void
note_obstacle(Survey *survey, const char *obstacle)
{
	if (survey->shape.obstacle == NULL)
		survey->shape.obstacle = obstacle;
}

static void
note_doubt_if_alone(Survey *survey, const char *doubt, const char *remedy)
{
	if (survey->shape.obstacle != NULL || doubt == NULL)
		return;
	survey->shape.obstacle = doubt;
	survey->shape.is_doubted = true;
	survey->shape.remedy = remedy;
}

static void
add_member(Survey *survey, ColumnPair member)
{
	Members *members = &survey->shape.members;

	CHECK_FOR_INTERRUPTS();
	RESERVE(members->pairs, survey->room, members->count + 1);
	members->pairs[members->count++] = member;
}

/* Adds a member whose triggers must feed the index. */
static void
add_table(Survey *survey, ColumnPair member)
{
	char kind = get_rel_relkind(member.table);
	char persistence = get_rel_persistence(member.table);
	uint64 stamp = triggers_stamp(member.table);

	add_member(survey, member);
	if (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE)
		note_obstacle(survey, psprintf("\"%s\" is %s", edge_table_name(member.table),
									   kind == RELKIND_MATVIEW         ? "a materialized view"
									   : kind == RELKIND_FOREIGN_TABLE ? "a foreign table"
																	   : "not a table"));
	else if (survey->shape.obstacle == NULL)
		note_obstacle(survey, engine_obstacle(member.table));
	survey->shape.has_unlogged |= persistence == RELPERSISTENCE_UNLOGGED;
	survey->triggers_work &= stamp != 0;
	survey->fingerprint = mix(mix(survey->fingerprint, persistence), stamp);
}

static void
survey_table(Survey *survey, ColumnPair pair)
{
	char *source = get_attname(pair.table, pair.ends[0], false);
	char *target = get_attname(pair.table, pair.ends[1], false);
	ListCell *cell;

	foreach (cell, survey->shape.dependencies.beneath)
	{
		Oid table = lfirst_oid(cell);
		ColumnPair member = {table, {get_attnum(table, source), get_attnum(table, target)}};

		survey->fingerprint = mix_pair(survey->fingerprint, member);
		add_table(survey, member);
	}
}

static void
survey_branch(Survey *survey, Oid view, const Branch *branch, int number)
{
	List *columns = branch_columns(branch);
	ListCell *cell;
	ListCell *column;

	foreach (cell, branch->with_children ? family_of(branch->table, AccessShareLock, NULL)
										 : list_make1_oid(branch->table))
	{
		Oid table = lfirst_oid(cell);

		survey->fingerprint = mix(mix(survey->fingerprint, number), table);
		foreach (column, columns)
			survey->fingerprint =
				mix_column(survey->fingerprint, table,
						   branch_column_in(branch, (AttrNumber) lfirst_int(column), table));
		add_table(survey, (ColumnPair){table, {(AttrNumber) number}});
		note_obstacle(survey, branch_owner_obstacle(view, table));

		/* Other connections would be left with the triggers when this one ends. */
		if (get_rel_persistence(view) == RELPERSISTENCE_TEMP &&
			get_rel_persistence(table) != RELPERSISTENCE_TEMP)
			note_obstacle(survey,
						  psprintf("it is temporary and \"%s\" is not", edge_table_name(table)));
	}
}

static void
survey_view(Survey *survey, ColumnPair pair)
{
	Branches branches = branches_of(pair);
	ListCell *cell;

	add_member(survey, pair);
	note_obstacle(survey, branches.obstacle);
	if (branches.obstacle != NULL)
		return;
	survey->fingerprint = survey->shape.branches = branches.fingerprint;
	foreach (cell, branches.list)
		survey_branch(survey, pair.table, lfirst(cell), foreach_current_index(cell));
	note_doubt_if_alone(survey, branches.doubt, branches.remedy);
}

static uint64
format_1_fingerprint(const Shape *shape, uint64 columns)
{
	const Dependencies *dependencies = &shape->dependencies;
	uint64 fingerprint =
		shape->is_view ? mix(columns, dependencies->format_1_fingerprint) : columns;
	Oid owner = edge_table_owner(dependencies->relation);
	List *servers = NIL;
	ListCell *cell;

	fingerprint = mix(fingerprint, dependencies->format_1_varies) | 1;
	foreach (cell, dependencies->foreign_tables)
		servers = list_append_unique_oid(servers, GetForeignServerIdByRelId(lfirst_oid(cell)));
	foreach (cell, servers)
		fingerprint = mix(fingerprint, format_1_mapping_stamp(lfirst_oid(cell), owner)) | 1;
	return fingerprint;
}

static Shape
compute_shape(ColumnPair pair, Dependencies dependencies)
{
	Survey survey = {.shape = {dependencies, get_rel_relkind(pair.table) == RELKIND_VIEW},
					 .triggers_work = true};
	uint64 columns = mix(mix_pair(0, pair), get_rel_type_id(pair.table));
	Shape *shape = &survey.shape;

	if (shape->is_view)
		survey_view(&survey, pair);
	else
		survey_table(&survey, pair);
	note_doubt_if_alone(&survey, dependencies.verdict.varies, NULL);
	if (survey.triggers_work && shape->obstacle == NULL)
		shape->tracked_fingerprint = survey.fingerprint | 1;
	shape->snapshot_fingerprint =
		mix(mix(columns, dependencies.fingerprint), dependencies.verdict.varies != NULL) | 1;
	shape->format_1_snapshot_fingerprint = format_1_fingerprint(shape, columns);
	return *shape;
}

static Shape
copy_shape(Shape shape, Dependencies dependencies)
{
	size_t bytes = shape.members.count * sizeof(ColumnPair);

	shape.dependencies = dependencies;
	shape.members.pairs = memcpy(palloc(bytes), shape.members.pairs, bytes);
	shape.obstacle = copy_reason(shape.obstacle);
	shape.remedy = copy_reason(shape.remedy);
	return shape;
}

Shape
shape_of(ColumnPair pair)
{
	uint64 epoch = catalog_epoch;
	Dependencies dependencies = dependencies_of(pair.table);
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
			return copy_shape(*kept, dependencies);
	}

	shape = compute_shape(pair, dependencies);
	if (epoch != catalog_epoch)
		return shape;
	caller = MemoryContextSwitchTo(shape_cache.context);
	kept = palloc(sizeof(Shape));
	*kept = copy_shape(shape, (Dependencies){0});
	shapes = lappend(shapes, kept);
	MemoryContextSwitchTo(caller);
	return shape;
}
