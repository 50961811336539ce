/*
 * id_faults.c
 *		Ids that suggest that a table was loaded or read wrongly.
 *
 * Text ids are compared byte by byte, so "ann" and " ann" are two nodes, as are "7" and "7.0".  An
 * id's bare form is without such padding.  Each padded id is looked up by its bare form, among the
 * nodes and among the padded ids before it.  Ids are never changed: the padding may be meant.
 */
#include "columns/id_faults.h"

#include "columns/column_words.h"
#include "columns/ids.h"
#include "graph/node_map.h"

#include "common/hashfn.h"
#include "mb/pg_wchar.h"
#include "utils/lsyscache.h"

#define FIRST_YEAR 1800
#define LAST_YEAR 2100
#define OPEN_YEAR 9999

/* Pairs of ids with one bare form. */
typedef struct Twins
{
	int32 count;
	char *example[2];
} Twins;

/* The length of the space, if any, with which a key starts or ends. */
static int32
space_at(NodeKey key, bool at_end)
{
	char c;

	if (key.length == 0)
		return 0;
	c = key.bytes[at_end ? key.length - 1 : 0];
	if (c == ' ' || (c >= '\t' && c <= '\r'))
		return 1;
	for (int32 length = 2; IS_HIGHBIT_SET(c) && length <= Min(key.length, 3); length++)
		if (is_unseen_space(key.bytes + (at_end ? key.length - length : 0), length))
			return length;
	return 0;
}

static NodeKey
without_spaces(NodeKey key)
{
	for (int32 length; (length = space_at(key, false)) > 0; key.length -= length)
		key.bytes += length;
	for (int32 length; (length = space_at(key, true)) > 0;)
		key.length -= length;
	return key;
}

static NodeKey
bare_form(NodeKey key)
{
	int32 end;

	key = without_spaces(key);
	end = key.length;
	while (end > 0 && key.bytes[end - 1] == '0')
		end--;
	if (end > 1 && end < key.length && key.bytes[end - 1] == '.')
		key.length = end - 1;
	return key;
}

/* Another node with this bare form, or NO_NODE.  `padded` has nodes by the hash of theirs. */
static int32
find_twin(GraphIndex *index, NodeMap *padded, int32 node, NodeKey bare)
{
	int32 twin = graph_index_find(index, bare);
	int32 *earlier;

	if (twin != NO_NODE)
		return twin;
	earlier =
		node_map_slot(padded, (int32) (hash_bytes((const uint8 *) bare.bytes, bare.length) >> 1));
	if (*earlier == NOT_MAPPED)
		*earlier = node;
	else if (node_key_compare(bare_form(graph_index_key(index, *earlier)), bare) == 0)
		return *earlier;
	return NO_NODE;
}

static void
report_twins(ColumnPair pair, const Twins *twins, const char *difference, const char *cure)
{
	if (twins->count > 0)
		ereport(
			NOTICE,
			errmsg("some ids of %s differ only by %s, and are different nodes",
				   columns_origin(pair), difference),
			errdetail_plural("There is %d such pair: %s and %s.",
							 "There are %d such pairs, such as %s and %s.", twins->count,
							 twins->count, twins->example[0], twins->example[1]),
			errhint("If they are one node, apply %s to both columns, in the table or in a view.",
					cure));
}

static void
report_padding(ColumnPair pair, GraphIndex *index)
{
	int32 node_limit = graph_index_summary(index).node_limit;
	NodeMap padded = {0};
	Twins by_spaces = {0};
	Twins by_zeros = {0};
	bool has_empty = false;

	for (int32 node = 0; node < node_limit; node++)
	{
		NodeKey key = graph_index_key(index, node);
		NodeKey bare = bare_form(key);
		NodeKey other;
		Twins *twins;
		int32 twin;
		char *copy;

		check_interrupts_at(node);
		has_empty |= bare.length == 0;
		if (bare.length == key.length || bare.length == 0)
			continue;
		copy = pnstrdup(key.bytes, key.length);
		key.bytes = copy;
		twin = find_twin(index, &padded, node, bare_form(key));
		if (twin != NO_NODE)
		{
			other = graph_index_key(index, twin);
			twins =
				without_spaces(other).length == without_spaces(key).length ? &by_spaces : &by_zeros;
			if (twins->count++ == 0)
			{
				twins->example[0] = id_quoted(other, NODE_TEXT);
				twins->example[1] = id_quoted(key, NODE_TEXT);
			}
		}
		pfree(copy);
	}
	node_map_free(&padded);

	if (has_empty)
		ereport(NOTICE, errmsg("some ids of %s are empty", columns_origin(pair)),
				errdetail(
					"An empty id is a node like any other, and joins all that have it as an end."),
				errhint("If it means no node, apply nullif(btrim(id), '') to both columns, in the "
						"table or in a view."));
	report_twins(pair, &by_spaces, "surrounding spaces",
				 GetDatabaseEncoding() == PG_UTF8 ? "btrim(id, E' \\t\\r\\n\\u00A0\\uFEFF')"
												  : "btrim(id, E' \\t\\r\\n')");
	report_twins(pair, &by_zeros, "a trailing \".0\"", "regexp_replace(id, '\\.0+$', '')");
}

static bool
is_year(int64 number)
{
	return (number >= FIRST_YEAR && number <= LAST_YEAR) || number == OPEN_YEAR;
}

/* A year, a date as in 20200131 or 2020-01-31, or a time of day as in 09:30. */
static bool
looks_like_time(NodeKey key)
{
	int64 number = key.integer;
	int32 digits = 0;

	if (key.bytes != NULL)
	{
		while (digits < Min(key.length, 8) && key.bytes[digits] >= '0' && key.bytes[digits] <= '9')
			number = number * 10 + (key.bytes[digits++] - '0');
		if (digits < key.length)
			return digits == 4 ? is_year(number) && strchr("-/", key.bytes[digits]) != NULL
							   : digits > 0 && digits <= 2 && key.bytes[digits] == ':';
	}
	return is_year(number) || (is_year(number / 10000) && number / 100 % 100 <= 12 &&
							   number / 100 % 100 > 0 && number % 100 > 0 && number % 100 <= 31);
}

/* With no rival pair beside them, only the rows can show that "from" and "to" are a period. */
static void
report_period(ColumnPair pair, GraphIndex *index)
{
	int32 node_limit = graph_index_summary(index).node_limit;
	List *words = words_of_name(get_attname(pair.table, pair.ends[0], false));

	if (node_limit == 0 || list_length(words) != 1 || !words_meet(words, "from start begin"))
		return;
	for (int32 node = 0; node < node_limit; node++)
	{
		check_interrupts_at(node);
		if (!looks_like_time(graph_index_key(index, node)))
			return;
	}
	ereport(WARNING,
			errmsg("the columns %s and %s of %s seem to hold a period, not an edge",
				   columns_sql(pair, 0), columns_sql(pair, 1), columns_origin(pair)),
			errdetail("Every id in them looks like a year, a date or a time."),
			errhint("Name the right columns with smcs_build(%s, source => '...', target => '...').",
					edge_table_literal(pair.table)));
}

void
report_id_faults(const EdgeColumns *columns, GraphIndex *index, bool columns_were_found)
{
	if (columns->kind == NODE_TEXT)
		report_padding(columns->pair, index);
	if (columns->kind != NODE_UUID && columns_were_found)
		report_period(columns->pair, index);
}
