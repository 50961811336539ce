/*
 * column_rules.c
 *		Finding the two columns of an edge table when nobody has named them.
 *
 * A candidate is a pair of columns whose names match (column_names.h) or that are foreign keys to
 * one column.  Bookkeeping and times are never candidates, and some candidates give way to others:
 * see gives_way.  Of the rest, the table's only plain pair wins, or else the only pair of foreign
 * keys, or else the one that no other equals.  A table of two columns needs no candidate.
 *
 * Only the catalog is consulted, so the choice doesn't change with the rows.  Queries on tables
 * without an index rely on it, so a new word may settle what was refused, but must not displace a
 * plain pair or a pair of foreign keys.  test/sql/headers.tsv holds them to that.
 */
#include "columns/column_rules.h"

#include "columns/column_names.h"
#include "columns/ids.h"
#include "server/epoch.h"

#include "access/relation.h"
#include "catalog/pg_type.h"
#include "parser/parse_coerce.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"

/* Past this many candidates, more pairs of foreign keys would only add to the tie. */
#define ENOUGH_CANDIDATES 1000

typedef struct Column
{
	AttrNumber number;
	ColumnName name;
	char category; /* of its type */
	bool holds_ids;
	List *keys; /* the foreign keys of this column alone */
} Column;

typedef struct Candidate
{
	const Column *ends[2];
	NameMatch match;
	bool is_keyed; /* foreign keys to one column */
} Candidate;

/* Whether `candidate` is out because `rival` is there. */
typedef bool (*Preference)(const Candidate *candidate, const Candidate *rival);

static List *
read_columns(TupleDesc row, const List *keys)
{
	List *columns = NIL;

	for (int i = 0; i < row->natts; i++)
	{
		Form_pg_attribute attribute = TupleDescAttr(row, i);
		Column *column;
		NodeKind kind;

		if (attribute->attisdropped)
			continue;
		column = palloc(sizeof(Column));
		*column = (Column){attribute->attnum, column_name_read(NameStr(attribute->attname)),
						   TypeCategory(attribute->atttypid),
						   id_kind_of_type(getBaseType(attribute->atttypid), &kind)};
		if (column->category == TYPCATEGORY_DATETIME || column->category == TYPCATEGORY_TIMESPAN)
			column->name.topic = TOPIC_TIME;
		for (int k = 0; k < list_length(keys); k++)
		{
			ForeignKeyCacheInfo *key = list_nth(keys, k);

			if (key->nkeys == 1 && key->conkey[0] == column->number)
				column->keys = lappend(column->keys, key);
		}
		columns = lappend(columns, column);
	}
	return columns;
}

static bool
share_key(const Column *a, const Column *b)
{
	for (int i = 0; i < list_length(a->keys); i++)
		for (int j = 0; j < list_length(b->keys); j++)
		{
			const ForeignKeyCacheInfo *first = list_nth(a->keys, i);
			const ForeignKeyCacheInfo *second = list_nth(b->keys, j);

			if (first->confrelid == second->confrelid && first->confkey[0] == second->confkey[0])
				return true;
		}
	return false;
}

static int
ends_about(const Candidate *candidate, Topic topic)
{
	return (candidate->ends[0]->name.topic == topic) + (candidate->ends[1]->name.topic == topic);
}

static bool
has_third(const List *columns, const NameMatch *match)
{
	for (int i = 0; i < list_length(columns); i++)
		if (column_name_is_third(&((Column *) list_nth(columns, i))->name, match))
			return true;
	return false;
}

/* The names decide which is the source, or else `a` is. */
static Candidate
pair_up(const List *columns, const Column *a, const Column *b)
{
	Candidate pair = {{a, b}, column_names_match(&a->name, &b->name), share_key(a, b)};
	NameMatch reverse = column_names_match(&b->name, &a->name);

	if (reverse.likeness > pair.match.likeness)
		pair = (Candidate){{b, a}, reverse, pair.is_keyed};
	if (pair.match.likeness != LIKENESS_NONE && pair.match.likeness != LIKENESS_PLAIN &&
		(a->category != b->category || a->category == TYPCATEGORY_BOOLEAN ||
		 has_third(columns, &pair.match)))
		pair.match = (NameMatch){LIKENESS_NONE};
	return pair;
}

/* 0 for an id, 1 for markers alone, and 2 for any other stem. */
static int
wordiness(const Candidate *candidate)
{
	const List *stem = candidate->match.stem;

	if (candidate->match.family == 0)
		return 2;
	return stem == NIL ? 1 : list_length(stem) == 1 && words_meet(stem, "id") ? 0 : 2;
}

/* One bookkeeping name may be in a match, as creator_id is with subscriber_id. */
static bool
is_candidate(const Candidate *pair)
{
	bool is_named = pair->match.likeness != LIKENESS_NONE;

	return (is_named || pair->is_keyed) && ends_about(pair, TOPIC_TIME) == 0 &&
		   ends_about(pair, TOPIC_BOOKKEEPING) <= (is_named && wordiness(pair) < 2 ? 1 : 0);
}

static List *
with_candidate(List *candidates, Candidate pair)
{
	return lappend(candidates, memcpy(palloc(sizeof(pair)), &pair, sizeof(pair)));
}

/* Also counts the plain pairs, candidates or not. */
static List *
find_candidates(const List *columns, int *plain_count)
{
	List *candidates = NIL;

	for (int j = 0; j < list_length(columns); j++)
		for (int i = 0; i < j; i++)
		{
			Candidate pair = pair_up(columns, list_nth(columns, i), list_nth(columns, j));

			CHECK_FOR_INTERRUPTS();
			*plain_count += pair.match.likeness == LIKENESS_PLAIN;
			if (is_candidate(&pair) && (pair.match.likeness != LIKENESS_NONE ||
										list_length(candidates) < ENOUGH_CANDIDATES))
				candidates = with_candidate(candidates, pair);
		}
	return candidates;
}

static bool
is_called(const Candidate *candidate, const char *source, const char *target)
{
	const List *first = candidate->ends[0]->name.words;
	const List *second = candidate->ends[1]->name.words;

	return list_length(first) == 1 && list_length(second) == 1 && words_meet(first, source) &&
		   words_meet(second, target);
}

/*
 * Whether a bare "from" and "to" say when the rival's tie held.  Text may repeat the ends of a
 * movement, as a mail's addresses do its sender and recipient.  Ends mostly stand before details.
 */
static bool
is_period_of(const Candidate *candidate, const Candidate *rival)
{
	bool is_tie = rival->match.likeness >= LIKENESS_USUAL && !rival->match.is_movement;
	bool is_later = candidate->ends[0]->number > rival->ends[0]->number;

	if (!is_called(candidate, "from", "to") || candidate->is_keyed)
		return false;
	if (candidate->ends[0]->category == TYPCATEGORY_NUMERIC)
		return rival->is_keyed || is_later;
	return candidate->ends[0]->category == TYPCATEGORY_STRING && is_later &&
		   (is_tie || rival->match.likeness == LIKENESS_PLAIN);
}

static bool
overlap(const Candidate *a, const Candidate *b)
{
	return a->ends[0] == b->ends[0] || a->ends[0] == b->ends[1] || a->ends[1] == b->ends[0] ||
		   a->ends[1] == b->ends[1];
}

static bool
is_staff(const Candidate *candidate)
{
	return candidate->match.likeness == LIKENESS_NONE && ends_about(candidate, TOPIC_STAFF) > 0;
}

/* Pairs that would be taken for the edge if they were alone, but that describe the rival's. */
static bool
gives_way(const Candidate *candidate, const Candidate *rival)
{
	bool is_well_named = rival->match.likeness >= LIKENESS_USUAL;

	if (ends_about(rival, TOPIC_ATTRIBUTE) > 0 || is_staff(rival) ||
		!(is_well_named || rival->is_keyed))
		return false;
	return ends_about(candidate, TOPIC_ATTRIBUTE) > 0 ||
		   (is_staff(candidate) && is_well_named &&
			(ends_about(candidate, TOPIC_STAFF) == 2 || overlap(candidate, rival))) ||
		   (!candidate->ends[0]->holds_ids && !candidate->is_keyed && rival->is_keyed) ||
		   is_period_of(candidate, rival);
}

static bool
has_less_evidence(const Candidate *candidate, const Candidate *rival)
{
	bool is_twice_shown = candidate->is_keyed && candidate->match.likeness != LIKENESS_NONE;
	bool rival_is_twice_shown = rival->is_keyed && rival->match.likeness != LIKENESS_NONE;

	if (is_twice_shown != rival_is_twice_shown)
		return rival_is_twice_shown;
	return rival->match.likeness > candidate->match.likeness &&
		   (rival->match.likeness >= LIKENESS_USUAL || rival->is_keyed);
}

/* Whether a stem has all of another, and at least two words more. */
static bool
is_elaboration(const List *stem, const List *other)
{
	return other != NIL && list_length(stem) >= list_length(other) + 2 &&
		   words_not_among(other, stem) == NIL;
}

static bool
is_unique_id(const Candidate *candidate)
{
	return words_equal(candidate->match.stem, list_make2("unique", "id"));
}

/*
 * source and target beat osm_source_id and osm_target_id, sender_id beats sender_bank_id, and that
 * beats sender_bank.  unique_id_l beats company_id_l, and node1 beats node1_string_id.
 */
static bool
is_wordier(const Candidate *candidate, const Candidate *rival)
{
	if (rival->match.likeness != candidate->match.likeness ||
		is_called(candidate, "source", "target"))
		return false;
	if (is_called(rival, "source", "target"))
		return wordiness(candidate) != 1 || overlap(candidate, rival);
	return rival->match.family == candidate->match.family && rival->match.family != 0 &&
		   (wordiness(rival) < wordiness(candidate) ||
			is_elaboration(candidate->match.stem, rival->match.stem) ||
			(is_unique_id(rival) && !is_unique_id(candidate) && wordiness(candidate) == 2) ||
			(words_meet(rival->match.stem, "id") &&
			 words_equal(words_without(rival->match.stem, "id"), candidate->match.stem)));
}

static List *
prefer(const List *candidates, Preference loses)
{
	List *kept = NIL;

	for (int i = 0; i < list_length(candidates); i++)
	{
		bool lost = false;

		CHECK_FOR_INTERRUPTS();
		for (int j = 0; j < list_length(candidates) && !lost; j++)
			lost = i != j && loses(list_nth(candidates, i), list_nth(candidates, j));
		if (!lost)
			kept = lappend(kept, list_nth(candidates, i));
	}
	return kept;
}

/* Where the names were not needed to find a pair, the earlier column is the source. */
static Candidate
in_table_order(Candidate pair)
{
	if (pair.match.likeness == LIKENESS_PLAIN || pair.ends[0]->number < pair.ends[1]->number)
		return pair;
	return (Candidate){{pair.ends[1], pair.ends[0]}};
}

/* The likeliest pair, or all that tie. */
static List *
likeliest(const List *columns)
{
	List *candidates;
	List *plain = NIL;
	List *keyed = NIL;
	int plain_count = 0;

	if (list_length(columns) == 2)
	{
		Candidate pair = pair_up(columns, linitial(columns), lsecond(columns));

		return ends_about(&pair, TOPIC_TIME) < 2 && ends_about(&pair, TOPIC_BOOKKEEPING) < 2
				   ? with_candidate(NIL, in_table_order(pair))
				   : NIL;
	}
	candidates = prefer(find_candidates(columns, &plain_count), gives_way);
	for (int i = 0; i < list_length(candidates); i++)
	{
		Candidate *candidate = list_nth(candidates, i);

		if (candidate->match.likeness == LIKENESS_PLAIN)
			plain = lappend(plain, candidate);
		if (candidate->is_keyed)
			keyed = lappend(keyed, candidate);
	}
	if (list_length(plain) == 1 || list_length(keyed) == 1)
	{
		bool by_name = list_length(keyed) != 1 || (list_length(plain) == 1 && plain_count == 1);

		return with_candidate(NIL,
							  in_table_order(*(Candidate *) linitial(by_name ? plain : keyed)));
	}
	return prefer(prefer(candidates, has_less_evidence), is_wordier);
}

static ColumnPair
apply_rules(Oid table)
{
	MemoryContext work =
		AllocSetContextCreate(CurrentMemoryContext, "smcs column rules", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(work);
	Relation relation = relation_open(table, AccessShareLock);
	List *columns =
		read_columns(RelationGetDescr(relation), copyObjectImpl(RelationGetFKeyList(relation)));
	List *pairs;
	const Candidate *chosen;
	ColumnPair pair;

	relation_close(relation, AccessShareLock);
	pairs = likeliest(columns);
	if (list_length(pairs) != 1)
	{
		const char *names = columns_list_readable(table);

		ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
				errmsg("cannot tell which two columns of \"%s\" hold the edges",
					   edge_table_name(table)),
				errdetail("Its columns are %s.", names),
				errhint("Name them once with SELECT smcs_build(%s, source => '...', target => "
						"'...'), or use a view of just the two.",
						edge_table_literal(table)));
	}
	chosen = linitial(pairs);
	pair = (ColumnPair){table, {chosen->ends[0]->number, chosen->ends[1]->number}};
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(work);
	return pair;
}

/* Reading the names takes about as long as a small query, so the last answer is kept. */
ColumnPair
columns_by_rule(Oid table)
{
	static ColumnPair last;
	static uint64 last_epoch;
	uint64 epoch = catalog_epoch;

	if (last.table != table || last_epoch != epoch)
	{
		last = apply_rules(table);
		last_epoch = epoch;
	}
	return last;
}

bool
columns_pair_behind(TupleDesc row, AttrNumber *ends)
{
	List *pairs = likeliest(read_columns(row, NIL));
	bool found = false;

	for (int i = list_length(pairs) - 1; i >= 0; i--)
	{
		const Candidate *pair = list_nth(pairs, i);

		if (Max(pair->ends[0]->number, pair->ends[1]->number) == 2)
			return false;
		if (pair->ends[0]->holds_ids && pair->ends[1]->holds_ids)
		{
			ends[0] = pair->ends[0]->number;
			ends[1] = pair->ends[1]->number;
			found = true;
		}
	}
	return found;
}
