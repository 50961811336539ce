/*
 * column_rules.c
 *		Finding the two columns of an edge table when nobody has named them.
 *
 * The rules, in order: a usual pair of names, two foreign keys to one table, a table of two
 * columns.  A rule counts only if it gives exactly one pair.
 *
 * Two names are a usual pair if they differ only by a pair of markers, such as "from" and "to",
 * and what they share speaks of a node.  That admits from_user_id and to_user_id, and keeps out
 * from_year and to_year.
 */
#include "source/column_rules.h"

#include "access/relation.h"
#include "utils/builtins.h"
#include "utils/formatting.h"
#include "utils/rel.h"

typedef struct Markers
{
	const char *source;
	const char *target;
	bool stand_alone; /* the markers by themselves are a usual pair */
} Markers;

static const Markers markers[] = {
	{"source", "target", true}, {"source", "destination", true},
	{"source", "dest", true},   {"src", "dst", true},
	{"src", "dest", true},      {"src", "tgt", true},
	{"from", "to", true},       {"u", "v", true},
	{"start", "end", false},    {"1", "2", false},
	{"a", "b", false},
};

static const char *const node_words[] = {"id", "node", "nodeid", "vertex", "user", "userid"};

/* The distinct pairs that a rule has given: their number, if it is 0 or 1, and the last. */
typedef struct Matches
{
	int count;
	ColumnPair pair;
} Matches;

static void
add_match(Matches *matches, int source, int target)
{
	AttrNumber *ends = matches->pair.ends;

	if (source == target || (Min(ends[0], ends[1]) == Min(source, target) &&
							 Max(ends[0], ends[1]) == Max(source, target)))
		return;
	matches->count++;
	ends[0] = (AttrNumber) source;
	ends[1] = (AttrNumber) target;
}

/* Whether the last word of `before` and `after`, put together, is one of node_words. */
static bool
speaks_of_node(const char *before, const char *after)
{
	char shared[NAMEDATALEN];
	size_t length = snprintf(shared, sizeof(shared), "%s%s", before, after);
	const char *word;

	while (length > 0 && shared[length - 1] == '_')
		shared[--length] = '\0';
	word = strrchr(shared, '_');
	word = word != NULL ? word + 1 : shared;
	for (size_t i = 0; i < lengthof(node_words); i++)
		if (strcmp(word, node_words[i]) == 0)
			return true;
	return false;
}

/* Whether a marker stands in a name as a word of its own.  Only a single letter needs "_". */
static bool
is_word(const char *marker, const char *before, const char *after)
{
	bool starts = before[0] == '\0' || before[strlen(before) - 1] == '_';
	bool ends = after[0] == '\0' || after[0] == '_';

	if (marker[0] == '1')
		return ends;
	return starts && (ends || strlen(marker) > 1);
}

static void
match_markers(char **names, int count, int column, const Markers *pair, Matches *matches)
{
	const char *name = names[column];

	for (const char *at = strstr(name, pair->source); at; at = strstr(at + 1, pair->source))
	{
		char *before = pnstrdup(name, at - name);
		const char *after = at + strlen(pair->source);
		bool alone = before[0] == '\0' && after[0] == '\0';
		char *partner;

		if (alone ? !pair->stand_alone
				  : !is_word(pair->source, before, after) || !speaks_of_node(before, after))
			continue;
		partner = psprintf("%s%s%s", before, pair->target, after);
		for (int other = 0; other < count; other++)
			if (strcmp(names[other], partner) == 0)
				add_match(matches, column + 1, other + 1);
	}
}

static void
match_names(Relation relation, Matches *matches)
{
	TupleDesc columns = RelationGetDescr(relation);
	char **names = palloc(sizeof(char *) * (columns->natts + 1));

	for (int i = 0; i < columns->natts; i++)
	{
		Form_pg_attribute column = TupleDescAttr(columns, i);

		names[i] = column->attisdropped ? "" : asc_tolower(NameStr(column->attname), NAMEDATALEN);
	}
	for (int i = 0; i < columns->natts; i++)
		for (size_t m = 0; m < lengthof(markers); m++)
			match_markers(names, columns->natts, i, &markers[m], matches);
}

static void
match_foreign_keys(Relation relation, Matches *matches)
{
	List *keys = RelationGetFKeyList(relation);

	for (int i = 0; i < list_length(keys); i++)
		for (int j = 0; j < i; j++)
		{
			ForeignKeyCacheInfo *a = list_nth(keys, i);
			ForeignKeyCacheInfo *b = list_nth(keys, j);

			if (a->nkeys == 1 && b->nkeys == 1 && a->confrelid == b->confrelid &&
				a->confkey[0] == b->confkey[0])
				add_match(matches, Min(a->conkey[0], b->conkey[0]),
						  Max(a->conkey[0], b->conkey[0]));
		}
}

static void
match_width(Relation relation, Matches *matches)
{
	TupleDesc columns = RelationGetDescr(relation);
	int previous = 0;

	for (int i = 1; i <= columns->natts; i++)
		if (!TupleDescAttr(columns, i - 1)->attisdropped)
		{
			if (previous != 0)
				add_match(matches, previous, i);
			previous = i;
		}
}

ColumnPair
columns_by_rule(Oid table)
{
	static void (*const rules[])(Relation, Matches *) = {match_names, match_foreign_keys,
														 match_width};
	Relation relation = relation_open(table, AccessShareLock);
	Matches matches = {0};

	for (size_t i = 0; i < lengthof(rules) && matches.count != 1; i++)
	{
		matches = (Matches){.pair.table = table};
		rules[i](relation, &matches);
	}
	relation_close(relation, AccessShareLock);
	if (matches.count != 1)
		ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
				errmsg("cannot tell which two columns of \"%s\" hold the edges",
					   edge_table_name(table)),
				errdetail("Its columns are %s.", column_list(table)),
				errhint("Name them once with SELECT smcs_build(%s, source => '...', target => "
						"'...'), or use a view of just the two.",
						edge_table_literal(table)));
	return matches.pair;
}
